//! What most programs need. It leaves out [`Result`](crate::Result), [`Error`](crate::Error) and
//! the [models](crate::model), whose names a program is likely to use itself.
//!
//! A name that you define or import hides the one from here. If you need both, as with
//! `anyhow::Context` or `axum::extract::Query`, or if another glob has it too, as `chrono::prelude`
//! has `DateTime`, import ours under another name:
//!
//! ```
//! use scim_runtime::prelude::{Context as ScimContext, *};
//! ```

#[cfg(feature = "memory")]
pub use crate::MemoryStore;
pub use crate::model::Meta;
pub use crate::query::{Page, Query};
pub use crate::service::{
    BearerToken, Context, Endpoint, Features, Handler, Open, PatchTransaction, Proposal, Service,
    Validator, Visitor,
};
pub use crate::{
    Binary, Change, ComplexChange, DateTime, ExtensionChange, FieldReport, Filter, ListChange,
    Outcome, Password, Patch, Projection, Report, Rules, ScimComplex, ScimEnum, ScimExtension,
    ScimResource, ScimType, ScimValue,
};
#[cfg(feature = "store")]
pub use crate::{Store as _, events::ChangeLog};
