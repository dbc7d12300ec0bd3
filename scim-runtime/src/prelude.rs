//! What most programs need. It leaves out [`Result`](crate::Result), [`Error`](crate::Error) and
//! the [models](crate::model), whose names a program is likely to use itself.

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
