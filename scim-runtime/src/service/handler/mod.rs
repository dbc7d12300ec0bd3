//! The traits that an application implements, and what they are told.

mod auth;
mod context;
mod identity;
mod registration;
mod storage;
mod validator;
mod visitor;

pub(super) use auth::AnyAuthenticator;
pub use auth::{AuthenticationScheme, Authenticator, BearerToken, Open};
pub(super) use context::Caller;
pub use context::Context;
pub use identity::Identity;
pub use registration::Registration;
pub use storage::Handler;
pub(super) use validator::AnyValidator;
pub use validator::{Proposal, Validator};
pub use visitor::{OperationVisitor, PatchTransaction, Visitor};
