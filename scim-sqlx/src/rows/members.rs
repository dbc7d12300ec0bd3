//! `scim_members`: a row for each member of a group, in order of `place`.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use scim_runtime::__private::{Structure, normalize};
use scim_runtime::model::Member;
use scim_runtime::{DateTime, Error, Result, Scalar};

use crate::database::{Sql, Transaction, sql};
use crate::format::key;

/// What the column `target` holds for a member's `value`: for a resource of this store, its id.
pub fn target(value: &str) -> String {
    key::name(&normalize(value))
}

/// Stored members of one group, by place: all of them, or some with the last.
#[derive(Default)]
pub struct Roster(BTreeMap<i64, Member>);

impl Roster {
    pub async fn whole(db: &mut Transaction, group: i64) -> Result<Self> {
        let all = sql!("SELECT place, body FROM scim_members WHERE resource = ?", group);
        Self::parse(db.rows(all).await?)
    }

    /// The members with these targets, and the end of the list back to one that is not among them.
    /// That is enough to see whether a member that was removed and added again has moved.
    pub async fn around(
        db: &mut Transaction,
        group: i64,
        targets: &BTreeSet<String>,
    ) -> Result<Self> {
        let mut rows = db
            .rows(sql!(
                "SELECT place, body FROM scim_members WHERE resource = ? \
                 ORDER BY place DESC LIMIT ?",
                group,
                targets.len() + 1,
            ))
            .await?;
        let named = db.in_batches(targets.iter().cloned().map(Sql::from).collect(), |targets| {
            sql!(
                "SELECT place, body FROM scim_members WHERE target IN (?) AND resource + 0 = ?",
                targets,
                group,
            )
        });
        rows.extend(named.await?);
        Self::parse(rows)
    }

    fn parse(rows: Vec<(i64, String)>) -> Result<Self> {
        let members = rows.into_iter().map(|(place, body)| Ok((place, parse(&body)?)));
        members.collect::<Result<_>>().map(Self)
    }

    pub fn members(&self) -> Vec<Member> {
        self.0.values().cloned().collect()
    }

    /// Writes the rows that make these members into `wanted`. Members keep their places for as
    /// long as they come in the stored order, and the rest go to the end.
    pub async fn change_to(
        &self,
        db: &mut Transaction,
        group: i64,
        wanted: &[Member],
    ) -> Result<()> {
        let places: HashMap<_, _> = self.0.iter().map(|(place, m)| (&m.value, *place)).collect();
        let mut gone: BTreeSet<i64> = self.0.keys().copied().collect();
        let (mut wanted, mut previous, mut rows) = (wanted.iter().peekable(), 0, Vec::new());
        while let Some(&place) = wanted.peek().and_then(|member| places.get(&member.value))
            && let Some(member) = wanted.next_if(|_| place > previous)
        {
            previous = place;
            if self.0.get(&place) == Some(member) {
                gone.remove(&place);
            } else {
                rows.push(row(group, place, member)?);
            }
        }
        let end = self.0.last_key_value().map_or(0, |(place, _)| *place);
        for (member, place) in wanted.zip(end + 1..) {
            rows.push(row(group, place, member)?);
        }
        db.run_in_batches(gone.into_iter().map(Sql::from).collect(), |places| {
            sql!("DELETE FROM scim_members WHERE resource = ? AND place IN (?)", group, places)
        })
        .await?;
        let table = "scim_members \
            (resource, place, target, value_key, ref_key, type_key, display_key, body)";
        db.insert(table, rows).await
    }
}

pub fn parse(body: &str) -> Result<Member> {
    serde_json::from_str(body).map_err(Error::internal)
}

fn row(group: i64, place: i64, member: &Member) -> Result<Sql> {
    let Member { value, reference, kind, display } = member;
    let parts = [value, reference, kind, display].into_iter();
    let attributes = Member::describe().attributes();
    let keys = parts
        .zip(attributes)
        .map(|(text, attribute)| key::of(&Scalar::Text(text.as_deref()?.into()), attribute));
    let body = serde_json::to_string(member).map_err(Error::internal)?;
    let target = value.as_deref().map(target);
    Ok(sql!("(?, ?, ?, ?, ?)", group, place, target, Sql::list(keys), body))
}

/// Whether the group has more than `limit` members. It counts no further.
pub async fn exceed(db: &mut Transaction, group: i64, limit: usize) -> Result<bool> {
    let beyond = sql!(
        "SELECT place FROM scim_members WHERE resource = ? ORDER BY place LIMIT 1 OFFSET ?",
        group,
        limit,
    );
    Ok(db.scalar::<i64>(beyond).await?.is_some())
}

/// Takes the resource with this id out of the tenant's groups, each of which gets a new version.
pub async fn leave_groups(db: &mut Transaction, tenant: &str, id: &str) -> Result<()> {
    let target = target(id);
    let groups: Vec<i64> = db
        .column(sql!(
            "SELECT r.pk FROM scim_members m CROSS JOIN scim_resources r \
             WHERE m.target = ? AND r.pk = m.resource + 0 \
             AND coalesce(r.tenant = ?, FALSE) ORDER BY r.pk ?",
            &*target,
            tenant,
            db.dialect().locking(),
        ))
        .await?;
    let left: Vec<(i64,)> = db
        .in_batches(groups.into_iter().map(Sql::from).collect(), |groups| {
            sql!(
                "DELETE FROM scim_members WHERE target = ? AND resource + 0 IN (?) RETURNING resource",
                &*target,
                groups,
            )
        })
        .await?;
    let now = key::instant(DateTime::now());
    db.run_in_batches(left.into_iter().map(|(pk,)| pk.into()).collect(), |groups| {
        sql!(
            "UPDATE scim_resources SET version = version + 1, modified = ? WHERE pk IN (?)",
            &now[..],
            groups,
        )
    })
    .await
}
