//! The switches of a service and of its types.

mod capabilities;
mod features;
mod features_document;
mod live;

pub use capabilities::{Capabilities, ReturnResources};
pub use features::{Action, Features};
pub(super) use features_document::FEATURES_URN;
pub(super) use live::{Live, Settings};
