//! The pending changes to one attribute, lying over its stored value.

use std::borrow::Cow;

use smallvec::SmallVec;

use super::budget::Budget;
use super::changes::{Change, Changes, Positions};
use super::index::{Index, Key};
use crate::error::Result;
use crate::filter::Expr;
use crate::schema::AttributePath;
use crate::value::{List, Object, Scalar, Value, View};

/// One value as the operations so far have left it.
pub(super) struct Element<'a> {
    base: View<'a>,
    merged: &'a [(usize, Value)],
}

impl Element<'_> {
    #[inline]
    pub fn view(&self) -> View<'_> {
        if self.merged.is_empty() { self.base.clone() } else { View::Object(self) }
    }
}

impl Object for Element<'_> {
    #[inline]
    fn get(&self, index: usize) -> View<'_> {
        match self.merged.iter().find(|(sub, _)| *sub == index) {
            Some((_, value)) => value.view(),
            None => self.base.get(index),
        }
    }
}

pub(super) const DEFAULT_RETURNS: &str =
    "would fall back to its default, which holds what is removed; replace the list instead";

/// What becomes of a list with a default if it ends up empty.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum WhenEmpty {
    Default,
    /// Its values were removed by name, which brings in no others.
    Stay,
    /// Replies would show the default, and with it a value that was removed.
    Refuse,
}

/// A single-valued attribute is treated as a list of at most one value. Positions are stable:
/// a removal leaves a gap, and new values go after the stored ones.
pub(super) struct Draft<'a, 'o> {
    pub path: AttributePath,
    pub stored: View<'a>,
    /// How many stored values show through: all, or none once the attribute has been cleared.
    pub kept: usize,
    pub changes: Changes<'o>,
    /// The number of values.
    pub len: usize,
    end: usize,
    /// The index of the last operation on the attribute.
    pub operation: usize,
    pub when_empty: WhenEmpty,
    indexes: Vec<Index>,
    lookups: usize,
}

impl<'a, 'o> Draft<'a, 'o> {
    /// An index costs about as much as this many scans.
    const SCANS_BEFORE_INDEXING: usize = 4;
    const SHORTEST_INDEXED: usize = 16;

    #[inline]
    pub fn new(path: AttributePath, resource: &'a dyn Object) -> Self {
        let stored = path.read(resource);
        let count = stored.count();
        let (changes, indexes) = (Changes::default(), Vec::new());
        Self {
            path,
            stored,
            kept: count,
            changes,
            len: count,
            end: count,
            operation: 0,
            when_empty: WhenEmpty::Default,
            indexes,
            lookups: 0,
        }
    }

    #[inline]
    pub fn get(&self, position: usize) -> Option<Element<'_>> {
        element(&self.stored, self.kept, &self.changes, position)
    }

    pub fn positions(&self) -> impl Iterator<Item = usize> {
        (0..self.end)
            .filter(|position| !matches!(self.changes.get(*position), Some(Change::Removed)))
    }

    /// Clears the draft, and gives what it held.
    pub fn take(&mut self) -> Self {
        let former = Self {
            stored: self.stored.clone(),
            changes: std::mem::take(&mut self.changes),
            indexes: Vec::new(),
            ..*self
        };
        self.clear();
        former
    }

    pub fn clear(&mut self) {
        (self.kept, self.len, self.end) = (0, 0, 0);
        self.changes = Changes::default();
        self.indexes.clear();
    }

    #[inline]
    pub fn push(&mut self, value: Cow<'o, Value>) -> usize {
        let position = self.end;
        (self.len, self.end) = (self.len + 1, self.end + 1);
        let change = match value {
            Cow::Borrowed(value) => Change::Given(value),
            Cow::Owned(value) => Change::New(value),
        };
        self.changes.append(position, change);
        if self.is_indexed() {
            self.reindex(position);
        }
        position
    }

    #[inline]
    pub fn replace(&mut self, position: usize, value: Value) {
        self.changes.insert(position, Change::New(value));
        if self.is_indexed() {
            self.reindex(position);
        }
    }

    pub fn remove(&mut self, position: usize) {
        self.changes.insert(position, Change::Removed);
        self.len -= 1;
        if self.len == 0 {
            self.clear();
        }
    }

    /// Sets one sub-attribute of the value at `position`.
    #[inline(always)]
    pub fn write(&mut self, position: usize, sub: usize, value: Value) {
        match self.changes.get_mut(position) {
            None => {
                self.changes.insert(position, Change::Merged(SmallVec::from_buf([(sub, value)])))
            }
            Some(change) => change.write(self.path.attribute, sub, value),
        }
        if self.is_indexed() {
            self.reindex(position);
        }
    }

    fn reindex(&mut self, position: usize) {
        for index in &mut self.indexes {
            if let Some(element) = element(&self.stored, self.kept, &self.changes, position) {
                index.insert(position, &element.view());
            }
        }
    }

    /// Says how many look-ups are about to come.
    pub fn expect_lookups(&mut self, count: usize) {
        if count > Self::SCANS_BEFORE_INDEXING {
            self.lookups += count;
        }
    }

    /// The positions of the values that `filter` holds for, ascending.
    pub fn select(&mut self, filter: &Expr, budget: &mut Budget) -> Result<Positions> {
        let mut found = Positions::new();
        let alternatives = filter.alternatives();
        if self.end < Self::SHORTEST_INDEXED
            || alternatives.iter().any(|term| self.key_of(term).is_none())
        {
            self.keep_matches(filter, 0..self.end, &mut found, budget)?;
            return Ok(found);
        }
        self.expect_lookups(alternatives.len());
        for term in alternatives {
            let Some((key, wanted)) = self.key_of(term) else { continue };
            let candidates = self.find(key, &View::Scalar(wanted.borrowed()), budget)?;
            self.keep_matches(term, candidates, &mut found, budget)?;
        }
        found.sort_unstable();
        found.dedup();
        Ok(found)
    }

    fn keep_matches(
        &self,
        filter: &Expr,
        positions: impl IntoIterator<Item = usize>,
        found: &mut Positions,
        budget: &mut Budget,
    ) -> Result<()> {
        for position in positions {
            match self.get(position) {
                Some(element) if budget.test(filter, &element.view())? => found.push(position),
                Some(_) => {}
                None => budget.spend(1)?,
            }
        }
        Ok(())
    }

    /// The number of positions, gaps included.
    pub fn span(&self) -> usize {
        self.end
    }

    /// Whether a write hashes its value again.
    pub fn is_indexed(&self) -> bool {
        !self.indexes.is_empty()
    }

    /// An `eq` term that every match of `filter` satisfies; on `value` if there is one.
    fn key_of<'f>(&self, filter: &'f Expr) -> Option<(Key, &'f Scalar<'static>)> {
        let attribute = self.path.attribute;
        let equalities = filter.conjuncts().iter().filter_map(Expr::as_equality);
        let single = equalities.filter(|(path, _)| !path.leaf().multi_valued);
        let (path, wanted) = single.min_by_key(|(path, _)| !path.leaf().is_named("value"))?;
        Some((attribute.subs.get(path.leaf().index).map_or(Key::Own(attribute), Key::Sub), wanted))
    }

    /// The positions of the values whose `key` is `wanted`, ascending.
    pub fn find(&mut self, key: Key, wanted: &View<'_>, budget: &mut Budget) -> Result<Positions> {
        self.lookups += 1;
        let mut found = Positions::new();
        if self.end >= Self::SHORTEST_INDEXED && self.lookups > Self::SCANS_BEFORE_INDEXING {
            self.look_up(key, wanted, &mut found);
            budget.spend(found.len())?;
        } else {
            budget.spend(self.end)?;
            self.scan(key, wanted, &mut found);
        }
        found.sort_unstable();
        found.dedup();
        found.retain(|position| {
            self.get(*position).is_some_and(|e| key.matches(&key.part(&e.view()), wanted))
        });
        Ok(found)
    }

    /// Adds every position that may match.
    fn scan(&self, key: Key, wanted: &View<'_>, found: &mut Positions) {
        match (self.stored_texts(key), wanted) {
            (Some((list, sub, case_exact)), View::Scalar(Scalar::Text(wanted))) => {
                list.find_text(sub, wanted, case_exact, &mut |position| found.push(position));
                found.extend(self.changes.positions());
            }
            _ => found.extend(0..self.end),
        }
    }

    /// Adds every position that may match.
    fn look_up(&mut self, key: Key, wanted: &View<'_>, found: &mut Positions) {
        if !self.indexes.iter().any(|index| index.key.is(&key)) {
            self.indexes.push(self.build_index(key));
        }
        let Some(index) = self.indexes.iter_mut().find(|index| index.key.is(&key)) else { return };
        let Some(hash) = index.hash(wanted) else { return };
        let current = |index: &Index, position| {
            let element = element(&self.stored, self.kept, &self.changes, position);
            element.is_some_and(|element| index.hash(&key.part(&element.view())) == Some(hash))
        };
        index.find(hash, current, found);
    }

    fn build_index(&self, key: Key) -> Index {
        let mut index = Index::new(key, self.end);
        let insert = |index: &mut Index, position| {
            if let Some(element) = self.get(position) {
                index.insert(position, &element.view());
            }
        };
        match self.stored_texts(key) {
            Some((list, sub, case_exact)) => {
                list.each_text(sub, &mut |position, text| {
                    index.insert_text(position, text, case_exact)
                });
                self.changes.positions().for_each(|position| insert(&mut index, position));
            }
            None => (0..self.end).for_each(|position| insert(&mut index, position)),
        }
        index
    }

    /// How to read `key` straight from the stored list, if it is text and the list shows through.
    fn stored_texts(&self, key: Key) -> Option<(&'a dyn List, Option<usize>, bool)> {
        let (attribute, sub) = match key {
            Key::Sub(sub) => (sub, Some(sub.index)),
            Key::Own(attribute) => (attribute, None),
            Key::Identity(_) => return None,
        };
        match self.stored {
            View::List(list) if self.kept > 0 && attribute.is_text() => {
                Some((list, sub, attribute.case_exact))
            }
            _ => None,
        }
    }
}

#[inline(always)]
fn element<'a>(
    stored: &View<'a>,
    kept: usize,
    changes: &'a Changes<'_>,
    position: usize,
) -> Option<Element<'a>> {
    match changes.get(position) {
        Some(Change::Removed) => None,
        Some(Change::New(value)) => Some(Element { base: value.view(), merged: &[] }),
        Some(Change::Given(value)) => Some(Element { base: value.view(), merged: &[] }),
        Some(Change::Merged(merged)) => Some(Element { base: stored.at(position), merged }),
        None => (position < kept).then(|| Element { base: stored.at(position), merged: &[] }),
    }
}
