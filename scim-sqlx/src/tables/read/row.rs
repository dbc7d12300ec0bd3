//! A resource as the database holds it, and its version.

use std::hash::{BuildHasher, RandomState};
use std::sync::LazyLock;

use scim_runtime::schema::Returned;
use scim_runtime::sql::Value;
use scim_runtime::store::version_tag;
use sha2::{Digest, Sha256};

use crate::tables::driver::Cells;
use crate::tables::plan::{Cell, Entity, Plan};

#[derive(Default, PartialEq)]
pub struct Row {
    pub id: String,
    /// The version column.
    pub counter: Option<Value>,
    /// One for each of the entity's columns.
    pub cells: Cells,
    /// One list for each of the entity's child tables.
    pub children: Vec<Vec<ChildRow>>,
    /// Those that were asked for.
    pub members: Vec<String>,
    /// Of all the members, if that was asked for.
    pub members_digest: Option<[u8; 32]>,
    /// The id and the name of each group that it is in, if they were asked for.
    pub groups: Vec<(String, Option<Value>)>,
}

#[derive(PartialEq)]
pub struct ChildRow {
    pub handle: String,
    pub position: Option<i64>,
    pub cells: Cells,
}

impl Row {
    /// A digest of all that is served, so that it follows the application's own writes too.
    /// `None` if it depends on members that were not read.
    pub fn version(&self, plan: &Plan) -> Option<String> {
        let (entity, mut digest) = (&*plan.entity, Sha256::new());
        let is_counted = entity.version.is_some();
        if plan.members.is_some() && !is_counted {
            digest.update(self.members_digest?);
        }
        digest.update(bytes(self.counter.as_ref()));
        let mut add = |cell: &Cell, value: &Option<Value>| {
            let is_secret =
                cell.path.leaf().returned() == Returned::Never && cell.spec.hasher.is_none();
            match value {
                Some(_) if is_secret && is_counted => {}
                Some(value) if is_secret => digest.update(hide(value)),
                value => digest.update(bytes(value.as_ref())),
            }
        };
        entity.columns.iter().zip(&self.cells).for_each(|(mapped, value)| add(&mapped.cell, value));
        for (children, rows) in entity.children.iter().zip(&self.children) {
            for row in rows {
                children.cells.iter().zip(&row.cells).for_each(|(cell, value)| add(cell, value));
            }
        }
        self.children.iter().for_each(|rows| digest.update((rows.len() as u64).to_le_bytes()));
        Some(version_tag(u64::from_le_bytes(*digest.finalize().first_chunk()?)))
    }

    /// Whether the two differ in nothing but members, groups and what every write stamps.
    pub fn has_content_of(&self, other: &Self, entity: &Entity) -> bool {
        let mut pairs = entity.columns.iter().zip(self.cells.iter().zip(&other.cells));
        let mut lists = self.children.iter().zip(&other.children);
        pairs.all(|(mapped, (own, theirs))| own == theirs || mapped.cell.is_meta())
            && lists.all(|(own, theirs)| {
                own.iter().map(|row| &row.cells).eq(theirs.iter().map(|row| &row.cells))
            })
    }
}

/// The same for any order of the ids, and whether they come singly or joined by commas.
pub fn digest_of<'a>(ids: impl Iterator<Item = &'a str>) -> [u8; 32] {
    let mut parts: Vec<_> = ids.flat_map(|id| id.split(',')).collect();
    parts.sort_unstable();
    parts.dedup();
    Sha256::digest(parts.join(",")).into()
}

fn bytes(value: Option<&Value>) -> Vec<u8> {
    let (tag, number, text) = match value {
        Some(Value::Text(text)) => (1, text.len() as u64, text.as_str()),
        Some(Value::Integer(number)) => (2, number.cast_unsigned(), ""),
        Some(Value::Real(number)) => (3, number.to_bits(), ""),
        Some(Value::Boolean(flag)) => (4, u64::from(*flag), ""),
        _ => (0, 0, ""),
    };
    [&[tag][..], &number.to_le_bytes(), text.as_bytes()].concat()
}

/// A client could find a short secret by trying each against the ETag, unless that needs a key.
fn hide(secret: &Value) -> [u8; 8] {
    static KEY: LazyLock<RandomState> = LazyLock::new(RandomState::new);
    KEY.hash_one(bytes(Some(secret))).to_le_bytes()
}
