//! `scim_values`: a row for each value that a filter or a sort can name.

use std::collections::{BTreeSet, HashSet};

use scim_runtime::__private::{Fields, View};
use scim_runtime::schema::{AttributePath, AttributeType};
use scim_runtime::{Error, Result, Scalar, ScimType};

use crate::collection::Collection;
use crate::database::{Transaction, sql};
use crate::format::key;

/// The key of the row that stands for a complex value with something in it.
pub const HAS_CONTENT: [u8; 1] = [1];

/// The place of such a row, which keeps it out of the index by `head`.
const NO_PLACE: i64 = -1;

/// The attribute, the element of its parent, the place among its own values, whether the resource
/// is sorted by it, and the key.
type Row = (i64, i64, i64, i64, Vec<u8>);

pub struct Values(BTreeSet<Row>);

impl Values {
    pub fn of(collection: &Collection, resource: &dyn Fields) -> Self {
        let mut rows = BTreeSet::new();
        for path in collection.layout.indexed() {
            let keys = keys(path, resource);
            if keys.is_empty() {
                continue;
            }
            let attribute = collection.attribute(path);
            let mut sort_key = path.sort_value(resource).and_then(|v| key::of(&v, path.leaf()));
            for (element, place, key) in keys {
                let sorts = sort_key.take_if(|sort_key| *sort_key == key).is_some();
                rows.insert((attribute, element, place, sorts.into(), key));
            }
        }
        Self(rows)
    }

    pub async fn insert(self, db: &mut Transaction, pk: i64) -> Result<()> {
        let rows = self.0.into_iter().map(|(attribute, element, place, sorts, key)| {
            let head = key::head(&key).to_vec();
            let whole = (key.len() > key::HEAD).then_some(key);
            sql!("(?, ?, ?, ?, ?, ?, ?)", pk, attribute, element, place, sorts, head, whole)
        });
        let table = "scim_values (resource, attribute, element, place, sorts, head, whole)";
        db.insert(table, rows.collect()).await
    }

    /// Writes the difference from what is stored; with `only`, just for those attributes.
    pub async fn update(
        mut self,
        db: &mut Transaction,
        pk: i64,
        only: Option<&HashSet<i64>>,
    ) -> Result<()> {
        let stored: Vec<Row> = db
            .rows(sql!(
                "SELECT attribute, element, place, sorts, coalesce(whole, head) \
                 FROM scim_values WHERE resource = ?",
                pk,
            ))
            .await?;
        let gone = stored
            .into_iter()
            .filter(|row| !self.0.remove(row) && only.is_none_or(|only| only.contains(&row.0)))
            .map(|(attribute, element, place, ..)| sql!("(?, ?, ?)", attribute, element, place));
        db.run_in_batches(gone.collect(), |gone| {
            sql!(
                "DELETE FROM scim_values WHERE resource = ? \
                 AND (attribute, element, place) IN (VALUES ?)",
                pk,
                gone,
            )
        })
        .await?;
        self.insert(db, pk).await
    }
}

/// JSON has no way to write such a number, so it could not be read back.
pub fn check_finite(collection: &Collection, resource: &dyn Fields) -> Result<()> {
    let is_lost = |value| matches!(value, Scalar::Decimal(number) if !number.is_finite());
    let mut paths = collection.layout.descriptor.paths().into_iter();
    match paths.find(|path| path.scalars(resource).any(is_lost)) {
        Some(path) => {
            Err(Error::scim(ScimType::InvalidValue, format!("{path}: expected a finite number")))
        }
        None => Ok(()),
    }
}

/// The element, the place and the key of each value.
fn keys(path: AttributePath, resource: &dyn Fields) -> Vec<(i64, i64, Vec<u8>)> {
    let leaf = path.leaf();
    let whole = match path.extension() {
        Some(extension) => resource.get(extension.index()).get(path.attribute().index()),
        None => resource.get(path.attribute().index()),
    };
    let mut keys = Vec::new();
    for (item, element) in whole.items().zip(0..) {
        if leaf.attribute_type() == AttributeType::Complex {
            keys.push((element, NO_PLACE, vec![item.is_assigned(leaf).into()]));
            continue;
        }
        let values = path.sub_attribute().map_or(item.clone(), |sub| item.get(sub.index()));
        for (value, place) in values.items().filter_map(View::into_scalar).zip(0..) {
            keys.extend(key::of(&value, leaf).map(|key| (element, place, key)));
        }
    }
    keys
}
