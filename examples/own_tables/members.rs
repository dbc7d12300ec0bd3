//! The memberships table. Each change answers whether it changed anything.

use scim_runtime::model::Member;
use scim_runtime::sql::{Sql, fold};
use scim_runtime::{Error, Result, ScimType};
use sqlx::SqliteConnection;

use crate::database::{failure, prepared, sql};

/// The members of one group.
pub struct Members<'a> {
    pub db: &'a mut SqliteConnection,
    pub tenant: &'a str,
    pub group: &'a str,
}

impl Members<'_> {
    pub async fn load(&mut self) -> Result<Vec<Member>> {
        let select = "SELECT user_id FROM memberships WHERE group_id = ? ORDER BY user_id";
        let ids = sqlx::query_scalar(select).bind(self.group).fetch_all(&mut *self.db).await;
        let member = |value| Member { value, kind: Some("User".into()), ..Member::default() };
        Ok(ids.map_err(failure)?.into_iter().map(member).collect())
    }

    pub async fn add(&mut self, members: &[Member]) -> Result<bool> {
        let insert = sql("INSERT OR IGNORE INTO memberships SELECT ").bind(self.group).push(", ");
        let insert = insert.bind(self.tenant).push(", value FROM ").append(rows(ids(members)?));
        self.execute(&insert).await
    }

    pub async fn replace(&mut self, members: &[Member]) -> Result<bool> {
        let others = sql("user_id NOT IN (SELECT value FROM ").append(rows(ids(members)?));
        Ok(self.remove_where(&others.push(")")).await? | self.add(members).await?)
    }

    pub async fn remove(&mut self, ids: &[String]) -> Result<bool> {
        let listed = sql("user_id IN (SELECT value FROM ").append(rows(ids)).push(")");
        self.remove_where(&listed).await
    }

    pub async fn remove_where(&mut self, condition: &Sql) -> Result<bool> {
        let delete = sql("DELETE FROM memberships WHERE group_id = ").bind(self.group);
        self.execute(&delete.push(" AND ").append(condition)).await
    }

    async fn execute(&mut self, statement: &Sql) -> Result<bool> {
        let done = prepared(statement)?.execute(&mut *self.db).await.map_err(failure)?;
        Ok(done.rows_affected() > 0)
    }
}

fn ids(members: &[Member]) -> Result<Vec<&String>> {
    let ids: Option<_> = members.iter().map(|member| member.value.as_ref()).collect();
    ids.ok_or_else(|| Error::scim(ScimType::InvalidValue, "members: each needs a value"))
}

/// Any number of ids in one parameter. `members.value` is not case-exact, and ids are lower-case.
fn rows<'a>(ids: impl IntoIterator<Item = &'a String>) -> Sql {
    let list: serde_json::Value = ids.into_iter().map(|id| fold(id)).collect();
    sql("json_each(").bind(list.to_string()).push(")")
}
