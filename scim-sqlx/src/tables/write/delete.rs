//! Deleting a resource, or hiding its row.

use std::slice;

use scim_runtime::events::Cause;
use scim_runtime::service::Context;
use scim_runtime::sql::Dialect;
use scim_runtime::store::{Members, Recorder, Snapshot};
use scim_runtime::{Error, Result};

use super::members::Difference;
use crate::database::Access;
use crate::tables::plan::{Entity, Join};
use crate::tables::read::{Purpose, Row, Scope, assemble, members, rows};
use crate::tables::session::{Served, Session};

pub async fn delete(
    served: &Served,
    context: &Context,
    id: &str,
    version: Option<&str>,
) -> Result<()> {
    let mut session = served.begin(context, Access::Write).await?;
    let (plan, entity) = (session.plan, session.entity);
    for join in &plan.memberships {
        lock_groups(&mut session, join, id).await?;
    }
    let row = rows::find(&mut session, id, Purpose::Delete).await?;
    let mut row = row.ok_or_else(|| Error::not_found(id))?;
    let mut recorder = session.recorder();
    if recorder.is_some() || version.is_some() {
        members::load(&mut session, slice::from_mut(&mut row), &Scope::All).await?;
    }
    if version.is_some() && row.version(plan).as_deref() != version {
        return Err(Error::version_conflict());
    }
    // Even a hidden row leaves its groups: no access may hang on it.
    if let Some(join) = &plan.members {
        let delete = join.source.statement("DELETE", session.tenant, join.group.equals(&row.id));
        session.db.write(&delete, &join.source.blame).await?;
    }
    let before = recorder.as_ref().map(|_| assemble::bare(entity, &row)).transpose()?;
    if let Some((recorder, before)) = recorder.as_mut().zip(before.as_deref()) {
        let in_child_table = Members::of(entity.kind.descriptor).map(|list| list.values(before));
        let removed =
            row.members.iter().map(String::as_str).chain(in_child_table.into_iter().flatten());
        let all = Difference { removed: removed.collect(), added: Vec::new() };
        all.record(recorder, entity, &row.id, Cause::GroupDeleted);
    }
    for join in &plan.memberships {
        leave_groups(&mut session, join, &row, recorder.as_mut()).await?;
    }
    if let Some((recorder, before)) = recorder.as_mut().zip(before.as_deref()) {
        recorder.deleted(Snapshot::of(entity.kind.descriptor, before));
    }
    // First, so that they can clear away rows that refer to this one.
    session.run_hooks(recorder).await?;
    remove(&mut session, &row.id).await?;
    session.commit().await
}

/// Before the member, since a write to a group locks the two in that order.
async fn lock_groups(session: &mut Session<'_>, join: &Join, id: &str) -> Result<()> {
    let Entity { source, id: key, .. } = &*join.groups;
    if source.dialect != Dialect::Postgres {
        return Ok(());
    }
    let start = format!("{} IN (SELECT {}", key.sql, join.group.sql);
    let own = join.source.statement(&start, session.tenant, join.member.equals(id)).push(")");
    let end = format!(" ORDER BY {}{}", key.sql, source.locking("NO KEY UPDATE"));
    let select = source.statement("SELECT TRUE", session.tenant, own).push(&end);
    session.db.rows(&select).await.map(drop)
}

async fn leave_groups(
    session: &mut Session<'_>,
    join: &Join,
    member: &Row,
    recorder: Option<&mut Recorder>,
) -> Result<()> {
    let groups = members::groups(session, join, slice::from_ref(member)).await?;
    let groups: Vec<_> = groups.values().flatten().map(|(id, _)| id.as_str()).collect();
    let delete = join.source.statement("DELETE", session.tenant, join.member.equals(&member.id));
    session.db.write(&delete, &join.source.blame).await?;
    let (Entity { source, id: key, .. }, stamps) = (&*join.groups, join.groups.stamps()?);
    if !stamps.is_empty() && !groups.is_empty() {
        session.db.rows(&source.update(&stamps, session.tenant, key.among(&groups))).await?;
    }
    if let Some(recorder) = recorder {
        let one = Difference { removed: vec![&member.id], added: Vec::new() };
        groups.iter().for_each(|id| one.record(recorder, &join.groups, id, Cause::MemberDeleted));
    }
    Ok(())
}

async fn remove(session: &mut Session<'_>, id: &str) -> Result<()> {
    let entity @ Entity { source, id: key, .. } = session.entity;
    let removal = match &entity.conduct.hiding {
        Some(hiding) => {
            // The stamps come apart, since the application's own assignments may name them too.
            let stamps = entity.stamps()?;
            if !stamps.is_empty() {
                session.db.rows(&source.update(&stamps, session.tenant, key.equals(id))).await?;
            }
            source.update_by(&source.sql(hiding), session.tenant, key.equals(id))
        }
        None => {
            for children in &entity.children {
                let own = children.owner.equals(id);
                let delete = children.source.statement("DELETE", session.tenant, own);
                session.db.write(&delete, &children.source.blame).await?;
            }
            source.statement("DELETE", session.tenant, key.equals(id))
        }
    };
    session.db.write(&removal, &source.blame).await?;
    let left = source.statement("SELECT TRUE", session.tenant, key.equals(id));
    if session.db.rows(&left).await?.is_empty() {
        return Ok(());
    }
    Err(Error::internal(format!("a deleted row of {} is still served", source.table)))
}
