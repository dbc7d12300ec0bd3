//! One PATCH of one group, in one transaction. Dropping it rolls everything back.

use std::sync::Arc;

use scim_runtime::model::{Group, GroupPatchVisitor, Member};
use scim_runtime::prelude::*;
use scim_runtime::sql::{Mapping, fold};
use scim_runtime::{Error, Result};
use sqlx::{Sqlite, Transaction};

use crate::database::{Table, failure};
use crate::groups;
use crate::members::Members;

pub struct GroupEdit {
    pub transaction: Transaction<'static, Sqlite>,
    pub table: Table,
    pub id: String,
    pub version: Option<String>,
    pub mapping: Arc<Mapping<Group>>,
}

impl GroupEdit {
    fn memberships(&mut self) -> Members<'_> {
        Members { db: &mut self.transaction, tenant: &self.table.tenant, group: &self.id }
    }

    pub async fn new_version(&mut self) -> Result<()> {
        let update = "UPDATE groups SET version = version + 1, modified = unixepoch() WHERE id = ?";
        let done = sqlx::query(update).bind(&self.id).execute(&mut *self.transaction).await;
        done.map(drop).map_err(failure)
    }
}

/// The other attributes have no method here, so they go through `load` and `save`.
impl GroupPatchVisitor for GroupEdit {
    async fn members(&mut self, change: ListChange<Member>) -> Result<Outcome> {
        let changed = match change {
            ListChange::Add(members) => self.memberships().add(&members).await?,
            ListChange::Replace(members) => self.memberships().replace(&members).await?,
            ListChange::Clear => self.memberships().replace(&[]).await?,
            ListChange::RemoveValues(ids) => self.memberships().remove(&ids).await?,
            ListChange::RemoveMatching(filter) => {
                let condition = self.mapping.element_condition(Group::MEMBERS, &filter)?;
                self.memberships().remove_where(&condition).await?
            }
            _ => return Ok(Outcome::Default),
        };
        Ok(Outcome::changed_if(changed))
    }
}

impl PatchTransaction<Group> for GroupEdit {
    async fn load(&mut self) -> Result<Group> {
        let row = self.table.row(&mut self.transaction, &self.id).await?;
        let row = row.ok_or_else(|| Error::not_found(&self.id))?;
        groups::read(&mut self.transaction, &row, true).await
    }

    async fn save(&mut self, group: Group) -> Result<()> {
        sqlx::query("UPDATE groups SET external_id = ?, name = ?, name_key = ? WHERE id = ?")
            .bind(&group.external_id)
            .bind(&group.display_name)
            .bind(fold(&group.display_name))
            .bind(&self.id)
            .execute(&mut *self.transaction)
            .await
            .map_err(failure)?;
        self.memberships().replace(&group.members).await.map(drop)
    }

    async fn version(&mut self) -> Result<Option<String>> {
        Ok(self.version.clone())
    }

    /// Answers 204, so that the members are never read.
    async fn finish(mut self, changed: bool) -> Result<Option<Group>> {
        if changed {
            self.new_version().await?;
        }
        self.transaction.commit().await.map_err(failure)?;
        Ok(None)
    }
}
