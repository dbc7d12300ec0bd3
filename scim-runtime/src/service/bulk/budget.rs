//! How much a bulk reply may hold. A small request can ask for one large resource many times.

use crate::error::{Error, Result};
use crate::limits::Limits;
use crate::service::operation::Found;

pub(crate) struct Budget<'a> {
    limits: &'a Limits,
    resources: usize,
    bytes: usize,
}

impl<'a> Budget<'a> {
    pub fn new(limits: &'a Limits) -> Self {
        Self { limits, resources: 0, bytes: 0 }
    }

    /// Counts resources that Bulk-Get is about to fetch.
    pub fn reserve(&mut self, resources: usize) -> Result<()> {
        let limit = self.limits.bulk_get_resources;
        if self.resources + resources > limit {
            return Err(Error::too_large(format!(
                "Bulk-Get exceeds the limit of {limit} resources"
            )));
        }
        self.resources += resources;
        Ok(())
    }

    /// Fails once the reply is full.
    pub fn check_room(&self) -> Result<()> {
        let limit = self.limits.bulk_reply_bytes;
        if self.bytes >= limit {
            return Err(Error::too_large(format!("the reply exceeds the limit of {limit} bytes")));
        }
        Ok(())
    }

    /// The resource's JSON, counted.
    pub fn write(&mut self, found: &Found) -> Vec<u8> {
        let json = found.to_json();
        self.bytes += json.len();
        json
    }
}
