//! Running a bulk request.

use std::collections::HashMap;
use std::sync::Arc;

use http::{Method, StatusCode};
use tracing::Instrument;

use super::budget::Budget;
use super::get::check_returnable;
use crate::address::location;
use crate::bulk::{BulkOperation, BulkRequest, Plan, Step};
use crate::error::{Error, Quoted, Result};
use crate::message::{BulkResponse, BulkResult};
use crate::projection::Requested;
use crate::query::SearchRequest;
use crate::service::config::{Action, ReturnResources};
use crate::service::handler::Sent;
use crate::service::operation::{
    Mount, Precondition, Session, Target, Watch, contain, no_endpoint, requested, success,
};

/// What the operations so far have left to the later ones.
struct Run<'a> {
    request: &'a BulkRequest,
    /// The parameters of the request's own URL, for operations whose path has none.
    requested: &'a Requested,
    /// The id for each bulkId whose operation has succeeded.
    ids: HashMap<&'a str, String>,
    budget: Budget<'a>,
}

impl Session {
    pub async fn bulk(&self, body: &[u8], requested: &Requested) -> Result<Vec<u8>> {
        let (rules, capabilities) = (&self.rules, &self.capabilities);
        if !capabilities.bulk {
            return Err(Error::not_implemented("bulk requests are not supported"));
        }
        let request = BulkRequest::from_json(body, rules)?;
        let served = |mount: &Mount| {
            (mount.descriptor, self.settings(mount, &Watch::NONE).features.is_singleton())
        };
        let types: Vec<_> = self.provider.mounts.iter().map(served).collect();
        let plan = Plan::with_singletons(&request, &types, rules);
        let mut run = Run {
            request: &request,
            requested,
            ids: HashMap::new(),
            budget: Budget::new(rules.limits()),
        };
        let (mut results, mut failures) = (Vec::new(), 0);
        for step in plan.steps() {
            let operation = &request.operations()[step.index()];
            let span = tracing::info_span!("bulk_operation", index = step.index());
            let watch = self.provider.watch();
            let outcome =
                contain(self.run_step(step, operation, &mut run, &watch)).instrument(span).await;
            self.observe(
                watch,
                sent(step, operation),
                outcome.as_ref().and_then(BulkResult::outcome),
            )
            .await;
            failures += usize::from(outcome.is_err());
            let mut result = outcome.unwrap_or_else(|error| self.failure(operation, error, &run));
            if let (Some(bulk_id), Some(id)) = (operation.bulk_id(), &result.id) {
                run.ids.insert(bulk_id, id.clone());
            }
            result
                .id
                .take_if(|_| !rules.switches().extra_members.shown(capabilities.has_bulk_extras()));
            results.push(result);
            if request.fail_on_errors().is_some_and(|limit| failures >= limit.max(1)) {
                break;
            }
        }
        Ok(BulkResponse::from_iter(results).to_json(rules))
    }

    async fn run_step(
        &self,
        step: &Step,
        operation: &BulkOperation,
        run: &mut Run<'_>,
        watch: &Watch,
    ) -> Result<BulkResult> {
        if let Some(refusal) = step.refusal() {
            return Err(refusal.clone());
        }
        let mut referenced =
            step.references().iter().filter_map(|index| run.request.operations()[*index].bulk_id());
        if let Some(failed) = referenced.find(|bulk_id| !run.ids.contains_key(bulk_id)) {
            let detail = format!(
                "the operation refers to the bulkId {}, whose operation failed",
                Quoted(failed)
            );
            return Err(Error::new(StatusCode::CONFLICT, detail));
        }
        let (address, query) = operation.address();
        let address = address.ok_or_else(|| no_endpoint(operation.path()))?;
        let mount = self.mount_at(&address).ok_or_else(|| no_endpoint(operation.path()))?;
        let method = operation
            .method()
            .filter(|method| **method != Method::GET || self.capabilities.bulk_get);
        let method = method.ok_or_else(|| {
            Error::syntax("method: expected POST, PUT, PATCH or DELETE; Bulk-Get is not enabled")
        })?;
        let id = address.id.as_deref().map(|id| run.resolve(id).unwrap_or(id).to_owned());
        let target = Target::new(mount, self.settings(mount, watch), method, id.as_deref())?;
        watch.note_id(target.id);
        let parameters = SearchRequest::from_query_string(query)?;
        let own = requested(&parameters);
        let returned = target.action == Action::Get
            || (self.returns(operation)
                && !target.settings.features.denies_bulk_return
                && run.budget.check_room().is_ok());
        let requested = match returned {
            // So that a handler does not load what nobody will see.
            false => &Requested::parse(["id"], []),
            true if own.is_empty() => run.requested,
            true => &own,
        };
        let id_of = |bulk_id: &str| run.ids.get(bulk_id).cloned();
        let mut call = self.call(mount, Arc::clone(&target.settings), target.action, requested)?;
        self.heed_filter(&mut call, target.action, &parameters)?;
        call.needs_resource = returned;
        call.precondition = Precondition::version(operation.version());
        call.bulk_ids = Some(&id_of);
        if target.action == Action::Get {
            check_returnable(&call)?;
            run.budget.check_room()?;
            run.budget.reserve(1)?;
        }
        let found = self.perform(&call, &target, operation.body()).await?;
        let mut result = BulkResult::new(operation, Ok(success(target.action, found.is_some())));
        result.id = Some(found.as_ref().map_or(target.id, |found| &found.id).to_owned());
        result.location = result.id.as_deref().map(|id| call.location(id));
        result.version = call.reported_version();
        let Some(found) = found else { return Ok(result) };
        watch.note_id(&found.id);
        result.version.clone_from(&found.version);
        if target.action == Action::Get {
            let levels = operation.max_resource_level;
            let tree = self.bulk_get(mount, found, levels, run.requested, &mut run.budget);
            result.response = Some(tree.await?);
        } else if returned {
            result.response = Some(run.budget.write(&found));
        }
        Ok(result)
    }

    fn returns(&self, operation: &BulkOperation) -> bool {
        match self.capabilities.return_resources {
            ReturnResources::Never => false,
            policy => operation.return_resource.unwrap_or(policy == ReturnResources::ByDefault),
        }
    }

    /// A failed result has a location unless it is of a POST (RFC 7644 section 3.7.3).
    fn failure(&self, operation: &BulkOperation, error: Error, run: &Run<'_>) -> BulkResult {
        let mut result = BulkResult::new(operation, Err(error));
        if let Some(address) =
            operation.address().0.filter(|_| operation.method() != Some(&Method::POST))
            && let Some(mount) = self.mount_at(&address)
        {
            let id = address.id.as_deref().map(|id| run.resolve(id).unwrap_or(id));
            result.location = Some(location(&self.base_url, &mount.endpoint, id));
        }
        result
    }
}

fn sent<'a>(step: &Step, operation: &'a BulkOperation) -> Sent<'a> {
    let method = operation.method().map(Method::as_str).or(operation.unknown_method.as_deref());
    Sent {
        method: method.unwrap_or_default(),
        path: operation.path().split('?').next().unwrap_or_default(),
        body: operation.body(),
        bulk_index: Some(step.index()),
    }
}

impl Run<'_> {
    fn resolve(&self, id: &str) -> Option<&str> {
        self.ids.get(id.strip_prefix("bulkId:")?).map(String::as_str)
    }
}
