//! The switches of a service and of its types.

pub(super) mod base_url;
mod capabilities;
mod features;
mod features_document;
mod live;
mod overrides;

pub use capabilities::{Capabilities, ReturnResources};
pub use features::{Action, Features};
pub(super) use features_document::{FEATURES_URN, ResourceTypeDocument};
pub(super) use live::{Live, Settings};
pub(super) use overrides::Overrides;
