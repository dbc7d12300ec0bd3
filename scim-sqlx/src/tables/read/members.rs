//! Reading a join table, from either side.

use std::collections::HashMap;

use scim_runtime::Result;
use scim_runtime::sql::{Dialect, Sql, Value};
use scim_runtime::store::LARGEST_GROUP_RETURNED;

use super::row::{Row, digest_of};
use super::rows::split;
use crate::tables::plan::{Join, Side};
use crate::tables::session::Session;

/// Which of a group's members to read.
#[derive(PartialEq)]
pub enum Scope {
    /// Those with these `value`s; `removes` if some of them are to go.
    Named {
        values: Vec<String>,
        removes: bool,
    },
    All,
}

pub async fn load(session: &mut Session<'_>, rows: &mut [Row], scope: &Scope) -> Result<()> {
    let Some(join) = session.plan.members.as_deref() else { return Ok(()) };
    let Scope::Named { values, removes } = scope else {
        members(session, join, rows, join.source.sql("TRUE")).await?;
        for row in rows {
            row.members_digest = Some(digest_of(row.members.iter().map(String::as_str)));
        }
        return Ok(());
    };
    if values.is_empty() {
        return Ok(());
    }
    let values: Vec<_> = values.iter().map(String::as_str).collect();
    members(session, join, rows, join.member.among(&values)).await?;
    // A remove must also take an id that is spelt in another case, which no index may find.
    let may_differ = join.member.encoding.is_none() && !join.value.leaf().is_case_exact();
    if *removes && may_differ && rows.iter().any(|row| row.members.len() < values.len()) {
        let each = join.member.storage.each(&mut values.iter().copied());
        let start = format!("lower({}) IN (SELECT lower(value) FROM (", join.member.sql);
        members(session, join, rows, join.source.sql(&start).append(each).push(") AS named)"))
            .await?;
    }
    Ok(())
}

async fn members(
    session: &mut Session<'_>,
    join: &Join,
    rows: &mut [Row],
    only: Sql,
) -> Result<()> {
    let sides = [join.group_side(), join.member_side()];
    let select = pairs(session, join, sides, rows, &join.member.selected()).push(" AND ");
    let select = select.append(only).push(&format!(" ORDER BY {}", join.member.sql));
    let mut by_group = HashMap::<_, Vec<_>>::new();
    for cells in session.db.rows(&select).await? {
        let ([group, member], _) = split(cells);
        by_group.entry(join.group.text(group)?).or_default().push(join.member.text(member)?);
    }
    for row in rows {
        row.members = by_group.remove(&row.id).unwrap_or_default();
        row.members.dedup();
    }
    Ok(())
}

/// Reads what the groups' versions need of their members, in one value for each group.
pub async fn digest(session: &mut Session<'_>, rows: &mut [Row]) -> Result<()> {
    let Some(join) = session.plan.members.as_deref().filter(|_| session.entity.version.is_none())
    else {
        return Ok(());
    };
    let ids = match join.source.dialect {
        Dialect::Postgres => format!("string_agg({}, ',')", join.member.selected()),
        _ => format!("group_concat({}, ',')", join.member.selected()),
    };
    let select = pairs(session, join, [join.group_side(), join.member_side()], rows, &ids);
    let mut by_group = HashMap::new();
    for cells in session.db.rows(&select.push(&format!(" GROUP BY {}", join.group.sql))).await? {
        let ([group, ids], _) = split(cells);
        by_group.insert(join.group.text(group)?, join.member.text(ids)?);
    }
    for row in rows {
        row.members_digest = Some(digest_of(by_group.get(&row.id).map(String::as_str).into_iter()));
    }
    Ok(())
}

/// Whether the group is too large for a PATCH to return. It reads no further than that.
pub async fn are_many(session: &mut Session<'_>, id: &str) -> Result<bool> {
    let Some(join) = session.plan.members.as_deref() else { return Ok(false) };
    let start = "SELECT count(*) FROM (SELECT 1";
    let count = join.source.statement(start, session.tenant, join.group.spans(id));
    // The order keeps PostgreSQL from looking for the group's rows among those of the others.
    let (group, limit) = (&join.group.sql, LARGEST_GROUP_RETURNED + 1);
    let end = format!(" ORDER BY {group} LIMIT {limit}) AS few");
    Ok(session.db.count(&count.push(&end)).await? > LARGEST_GROUP_RETURNED)
}

/// The id and the name of the groups of each row, by the row's id.
pub async fn groups(
    session: &mut Session<'_>,
    join: &Join,
    rows: &[Row],
) -> Result<HashMap<String, Vec<(String, Option<Value>)>>> {
    let name =
        join.groups.cell("displayName").map(|cell| join.group_side().reach(&cell.selected()));
    let what = format!("{}, {}", join.group.selected(), name.as_deref().unwrap_or("NULL"));
    let select = pairs(session, join, [join.member_side(), join.group_side()], rows, &what);
    let mut by_member = HashMap::<_, Vec<_>>::new();
    for cells in session.db.rows(&select.push(&format!(" ORDER BY {}", join.group.sql))).await? {
        let ([member, group, name], _) = split(cells);
        let groups = by_member.entry(join.member.text(member)?).or_default();
        let group = (join.group.text(group)?, name);
        groups.extend(Some(group).filter(|group| groups.last() != Some(group)));
    }
    Ok(by_member)
}

/// Selects the near id and `what`, of the pairs of these rows whose far side is served.
fn pairs(session: &Session<'_>, join: &Join, sides: [Side; 2], rows: &[Row], what: &str) -> Sql {
    let ([near, far], tenant) = (sides, session.tenant);
    let ids: Vec<_> = rows.iter().map(|row| row.id.as_str()).collect();
    let select = format!("SELECT {}, {what}", near.key.selected());
    let select = join.source.statement(&select, tenant, near.key.among(&ids));
    select.push(" AND ").append(far.is_served(tenant))
}
