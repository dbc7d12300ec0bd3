//! What the in-memory store offers beside `Handler`.

use std::sync::Arc;

use super::shared::MemoryStore;
use crate::error::Result;
use crate::events::{ChangeLog, Log};
use crate::service::Context;
use crate::store::admin::Store;
use crate::value::text::normalize;

impl ChangeLog for MemoryStore {
    fn log(&self) -> Arc<dyn Log> {
        self.log.clone()
    }
}

impl Store for MemoryStore {
    async fn tenants(&self) -> Result<Vec<String>> {
        let data = self.data();
        let in_use =
            data.tenants.iter().filter(|(_, tenant)| !tenant.first_resources(1).is_empty());
        let mut names: Vec<_> = in_use.map(|(name, _)| name.clone()).collect();
        names.sort_unstable();
        Ok(names)
    }

    async fn purge_batch(&self, context: &Context, limit: usize) -> Result<usize> {
        let mut data = self.data_mut();
        let Some(tenant) = data.tenants.get_mut(context.tenant()) else { return Ok(0) };
        let batch = tenant.first_resources(limit.max(1));
        for (name, id) in &batch {
            self.recording(context, |events| tenant.delete(name, id, None, events))?;
        }
        if batch.is_empty() {
            data.tenants.remove(context.tenant());
        }
        Ok(batch.len())
    }

    async fn direct_groups(
        &self,
        context: &Context,
        ids: &[String],
    ) -> Result<Vec<(String, Option<String>)>> {
        let data = self.data();
        let Some(tenant) = data.tenants.get(context.tenant()) else { return Ok(Vec::new()) };
        Ok(ids.iter().flat_map(|id| tenant.groups(&normalize(id))).collect())
    }
}
