//! The traits that an application implements, and what they are told.

mod auth;
mod configurations;
mod context;
mod identity;
mod mount_path;
mod observer;
mod redact;
mod registration;
mod storage;
mod validator;
mod visitor;

pub(super) use auth::AnyAuthenticator;
pub use auth::{AuthenticationScheme, Authenticator, BearerToken, Open};
pub(super) use configurations::AnyConfigurations;
pub use configurations::Configurations;
pub(super) use context::Caller;
pub use context::Context;
pub use identity::Identity;
pub use mount_path::MountPath;
pub(super) use observer::{AnyObserver, Sent};
pub use observer::{Observation, Observer};
pub use registration::Registration;
pub use storage::Handler;
pub(super) use validator::AnyValidator;
pub use validator::{Proposal, Validator};
pub use visitor::{OperationVisitor, PatchTransaction, Visitor};
