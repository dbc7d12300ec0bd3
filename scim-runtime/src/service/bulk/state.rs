//! What the operations of a bulk request so far have left to the later ones.

use std::collections::HashMap;

use super::budget::Budget;
use crate::bulk::{BulkOperation, BulkRequest, Step};
use crate::codec::Naming;
use crate::message::BulkResult;
use crate::projection::Requested;

pub(super) struct Run<'a> {
    pub request: &'a BulkRequest,
    /// The parameters of the request's own URL, for operations whose path has none.
    pub requested: &'a Requested,
    /// The id for each bulkId whose operation has succeeded.
    pub ids: HashMap<&'a str, Defined>,
    pub budget: Budget<'a>,
    /// The run ends when this is 0.
    pub failures_left: usize,
    pub results: Vec<BulkResult>,
}

impl<'a> Run<'a> {
    pub fn operation(&self, step: &Step) -> &'a BulkOperation {
        &self.request.operations()[step.index()]
    }

    pub fn resolve<'b>(&'b self, id: &'b str) -> &'b str {
        id.strip_prefix("bulkId:")
            .and_then(|bulk_id| self.ids.get(bulk_id))
            .map_or(id, |defined| &defined.id)
    }

    /// A bulkId that the step refers to, and whose operation has not succeeded.
    pub fn unresolved(&self, step: &Step) -> Option<&'a str> {
        let operations = self.request.operations();
        let mut referenced = step.references().iter().filter_map(|at| operations[*at].bulk_id());
        referenced.find(|bulk_id| !self.ids.contains_key(bulk_id))
    }
}

/// The resource that a bulkId stands for.
pub(super) struct Defined {
    pub id: String,
    pub location: String,
}

impl Defined {
    pub fn by(&self, naming: Naming) -> String {
        if naming == Naming::Id { &self.id } else { &self.location }.clone()
    }
}
