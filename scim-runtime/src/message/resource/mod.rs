//! Resources as a client reads and writes them.

mod complete;
mod normalize;
mod raw;
mod request;
mod tally;

pub use raw::RawResource;

use crate::error::Result;
use crate::resource::ScimResource;

/// Reads a resource that a service sent. See [`RawResource::read`].
pub fn from_reply<R: ScimResource>(body: &[u8]) -> Result<R> {
    RawResource::from_json(body)?.read()
}

/// The body of a POST or PUT. See [`RawResource::into_request`].
pub fn to_request<R: ScimResource>(resource: &R) -> Vec<u8> {
    RawResource::of(resource).into_request(R::descriptor()).to_json()
}
