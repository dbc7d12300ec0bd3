//! Changing a join table. Rows that stay are never touched, nor those that the client cannot see.

use std::collections::HashSet;

use scim_runtime::events::Cause;
use scim_runtime::store::Recorder;
use scim_runtime::{Error, Result, ScimType};

use crate::tables::plan::{Entity, Join};
use crate::tables::read::rows::split;
use crate::tables::session::Session;

#[derive(Default)]
pub struct Difference<'a> {
    pub added: Vec<&'a str>,
    pub removed: Vec<&'a str>,
}

impl<'a> Difference<'a> {
    pub fn between(stored: &'a [String], wanted: &'a [String]) -> Self {
        let only_in = |ids: &'a [String], others: &'a [String]| {
            let mut seen: HashSet<_> = others.iter().collect();
            ids.iter().filter(|id| seen.insert(id)).map(String::as_str).collect()
        };
        Self { added: only_in(wanted, stored), removed: only_in(stored, wanted) }
    }

    pub fn is_empty(&self) -> bool {
        self.added.is_empty() && self.removed.is_empty()
    }

    pub fn record(&self, recorder: &mut Recorder, groups: &Entity, id: &str, cause: Cause) {
        let (before, after) = (self.removed.iter().copied(), self.added.iter().copied());
        recorder.members(groups.kind.descriptor.name(), id, before, after, cause);
    }

    pub async fn write(&self, session: &mut Session<'_>, id: &str) -> Result<()> {
        let Some(join) = session.plan.members.as_deref() else { return Ok(()) };
        if !self.removed.is_empty() {
            let named =
                join.group.equals(id).push(" AND ").append(join.member.among(&self.removed));
            let delete = join.source.statement("DELETE", session.tenant, named);
            session.db.write(&delete, &join.source.blame).await?;
        }
        if !self.added.is_empty() {
            hold(session, join, &self.added).await?;
            add(session, join, id, &self.added).await?;
        }
        Ok(())
    }
}

/// Makes sure that each is one of the tenant's, and keeps it from being deleted meanwhile.
async fn hold(session: &mut Session<'_>, join: &Join, ids: &[&str]) -> Result<()> {
    let Entity { source, id: key, kind, .. } = &*join.members;
    let select = format!("SELECT {}", key.selected());
    let select = source.statement(&select, session.tenant, key.among(ids));
    let found = session.db.rows(&select.push(&source.locking("KEY SHARE"))).await?;
    let found = found.into_iter().map(|cells| {
        let ([id], _) = split(cells);
        key.text(id)
    });
    let found = found.collect::<Result<HashSet<_>>>()?;
    let Some(unknown) = ids.iter().find(|id| !found.contains(**id)) else { return Ok(()) };
    let (name, shown) = (kind.descriptor.name(), &unknown[..unknown.floor_char_boundary(100)]);
    let detail = format!("{}: no {name} has the id {shown:?}", join.list);
    Err(Error::scim(ScimType::InvalidValue, detail))
}

async fn add(session: &mut Session<'_>, join: &Join, id: &str, ids: &[&str]) -> Result<()> {
    let Join { source, group, member, .. } = join;
    let mut row = source.given(session.tenant)?;
    row.extend([group.assign(id)?, (member.column.clone(), source.sql("value"))]);
    let insert = source.insert_into(&row).push("SELECT ").append(source.values(&row));
    let insert = insert.push(" FROM (").append(member.storage.each(&mut ids.iter().copied()));
    // The application may add the same pair at this very moment.
    let insert = insert.push(") AS added WHERE TRUE ON CONFLICT DO NOTHING");
    session.db.write(&insert, &source.blame).await?;
    // Any other conflict has kept someone out.
    let named = group.equals(id).push(" AND ").append(member.among(ids));
    let count = format!("SELECT count(DISTINCT {})", member.sql);
    if session.db.count(&source.statement(&count, session.tenant, named)).await? < ids.len() {
        return Err(Error::uniqueness(join.list));
    }
    Ok(())
}
