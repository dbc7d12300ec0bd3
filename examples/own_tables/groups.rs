//! Groups, whose members are rows of the memberships table.

use std::sync::Arc;

use scim_runtime::Result;
use scim_runtime::model::{Group, Member};
use scim_runtime::prelude::*;
use scim_runtime::sql::{Child, Column, Dialect, Mapping, MappingError, fold};
use sqlx::sqlite::SqliteRow;
use sqlx::{Row, SqliteConnection, SqlitePool};

use crate::database::{Table, begin_write, failure, meta, time_column};
use crate::group_patch::GroupEdit;
use crate::members::Members;

pub struct Groups {
    pool: SqlitePool,
    mapping: Arc<Mapping<Group>>,
}

impl Groups {
    pub fn new(pool: SqlitePool) -> Result<Self, MappingError> {
        let memberships = Child::table("memberships", "memberships.group_id", "groups.id");
        let member = Column::new("memberships.user_id").folded("memberships.user_id");
        let mapping = Mapping::builder(Dialect::Sqlite, "groups.id")
            .column(Group::EXTERNAL_ID, "groups.external_id")
            .column(Group::META.get(Meta::LAST_MODIFIED), time_column("groups.modified"))
            .column(Group::DISPLAY_NAME, Column::new("groups.name").folded("groups.name_key"))
            .child(Group::MEMBERS, memberships.ordered_by("memberships.user_id"))
            .column(Group::MEMBERS.get(Member::VALUE), member)
            .column(Group::MEMBERS.get(Member::TYPE), "'User'")
            .build()?;
        Ok(Self { pool, mapping: Arc::new(mapping) })
    }

    async fn edit(&self, context: &Context, id: &str, version: Option<&str>) -> Result<GroupEdit> {
        let (mut transaction, table) = (begin_write(&self.pool).await?, table(context));
        let version = table.version(&mut transaction, id, version).await?;
        Ok(GroupEdit { transaction, table, id: id.into(), version, mapping: self.mapping.clone() })
    }
}

fn table(context: &Context) -> Table {
    Table::new("groups", context)
}

pub async fn read(db: &mut SqliteConnection, row: &SqliteRow, with_members: bool) -> Result<Group> {
    let mut members = Members { db, tenant: row.get("tenant"), group: row.get("id") };
    Ok(Group {
        id: row.get("id"),
        external_id: row.get("external_id"),
        meta: Some(meta(row)),
        display_name: row.get("name"),
        members: if with_members { members.load().await? } else { Vec::new() },
    })
}

impl Handler<Group> for Groups {
    async fn create(&self, context: &Context, group: Group) -> Result<Group> {
        let insert = "INSERT INTO groups (tenant, external_id, name, name_key)
            VALUES (?, ?, ?, ?) RETURNING *";
        let insert = sqlx::query(insert)
            .bind(context.tenant())
            .bind(&group.external_id)
            .bind(&group.display_name)
            .bind(fold(&group.display_name));
        let mut transaction = begin_write(&self.pool).await?;
        let row = insert.fetch_one(&mut *transaction).await.map_err(failure)?;
        let mut members =
            Members { db: &mut transaction, tenant: context.tenant(), group: row.get("id") };
        members.add(&group.members).await?;
        let group = read(&mut transaction, &row, context.needs(Group::MEMBERS)).await?;
        transaction.commit().await.map_err(failure)?;
        Ok(group)
    }

    async fn get(&self, context: &Context, id: &str) -> Result<Option<Group>> {
        let mut snapshot = self.pool.begin().await.map_err(failure)?;
        let Some(row) = table(context).row(&mut snapshot, id).await? else { return Ok(None) };
        read(&mut snapshot, &row, context.needs(Group::MEMBERS)).await.map(Some)
    }

    async fn list(&self, context: &Context, query: &Query<Group>) -> Result<Page<Group>> {
        let mut snapshot = self.pool.begin().await.map_err(failure)?;
        let clauses = self.mapping.clauses(query)?;
        let (rows, total) = table(context).rows(&mut snapshot, &clauses).await?;
        let mut groups = Vec::new();
        for row in &rows {
            groups.push(read(&mut snapshot, row, context.needs(Group::MEMBERS)).await?);
        }
        Ok(clauses.page(groups, total))
    }

    async fn replace(
        &self,
        context: &Context,
        id: &str,
        group: Group,
        version: Option<&str>,
    ) -> Result<Group> {
        let mut edit = self.edit(context, id, version).await?;
        edit.save(group).await?;
        edit.new_version().await?;
        let group = edit.load().await?;
        edit.transaction.commit().await.map_err(failure)?;
        Ok(group)
    }

    async fn delete(&self, context: &Context, id: &str, version: Option<&str>) -> Result<()> {
        table(context).delete(&self.pool, id, version).await
    }

    async fn patch_visitor(
        &self,
        context: &Context,
        id: &str,
        _: &Patch<Group>,
    ) -> Result<Option<Visitor<Group>>> {
        Ok(Some(Visitor::new(self.edit(context, id, None).await?)))
    }
}
