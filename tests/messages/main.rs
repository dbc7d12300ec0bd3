//! The messages as a client uses them: requests built and written, replies read.

mod bulk;
mod replies;
mod resources;

use serde_json::Value;

fn bytes(json: Value) -> Vec<u8> {
    json.to_string().into_bytes()
}
