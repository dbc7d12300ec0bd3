//! Adding, swapping and creating whole values.

use super::parts::combine;
use super::{Editor, no_match};
use crate::codec;
use crate::error::Result;
use crate::filter::Expr;
use crate::patch::changes::Positions;
use crate::patch::index::Key;
use crate::patch::{Identity, Op};
use crate::value::Value;

impl Editor<'_, '_> {
    /// Adds each value that is not there yet, and merges the others into their equals.
    pub(super) fn add_all(&mut self) -> Result<()> {
        let items = self.operation.value.items();
        let identity = Identity::of(self.attribute());
        self.draft.expect_lookups(items.len());
        for item in items {
            self.add_one(item, identity)?;
        }
        Ok(())
    }

    fn add_one(&mut self, item: &Value, identity: Identity) -> Result<()> {
        let element = self.element(item);
        let position = match self.equals_of(&element, identity)?.first() {
            Some(&position) => {
                self.merge(position, item, Op::Add, Some(identity)).map(|()| position)?
            }
            None => self.draft.push(element),
        };
        self.take_primary(&[position], item)
    }

    /// A new element has its defaults at once, or it would not equal the one that it became earlier.
    pub(super) fn element(&self, item: &Value) -> Value {
        let (attribute, mut element) = (self.attribute(), item.clone());
        if let Value::Record(record) = &mut element
            && attribute.multi_valued
            && self.rules.switches().defaults_in_requests
        {
            for (value, sub) in record.0.iter_mut().zip(&attribute.subs) {
                if let Some(default) = self.rules.default_of(sub).filter(|_| value.is_empty()) {
                    *value = default.clone();
                }
            }
        }
        element
    }

    fn equals_of(&mut self, item: &Value, identity: Identity) -> Result<Positions> {
        let (attribute, item) = (self.attribute(), item.view());
        let key = match attribute.value_sub() {
            _ if !attribute.is_complex() => Key::Own(attribute),
            Some(value) if attribute.is_reference() && item.get(value.index).count() > 0 => {
                Key::Sub(value)
            }
            _ => Key::Identity(identity),
        };
        self.draft.find(key, &key.part(&item), self.budget)
    }

    /// Puts the operation's values in the place of the selected ones.
    pub(super) fn swap(&mut self, selected: &[usize]) -> Result<()> {
        let identity = Identity::of(self.attribute());
        let mut places = selected.iter().copied();
        let mut written = Vec::new();
        for item in self.operation.value.items() {
            let position = match places.next() {
                Some(position) => {
                    self.draft.replace(position, self.element(item));
                    position
                }
                None => self.draft.push(self.element(item)),
            };
            written.push((position, item));
        }
        places.for_each(|position| self.draft.remove(position));
        for (position, item) in written {
            if self.attribute().is_reference() && self.equals_of(item, identity)?.len() > 1 {
                self.draft.remove(position);
            } else {
                self.take_primary(&[position], item)?;
            }
        }
        Ok(())
    }

    /// Creates the element that a filter of `eq` terms describes.
    pub(super) fn create_from(&mut self, filter: &Expr) -> Result<()> {
        let attribute = self.attribute();
        if !(self.rules.switches().create_on_no_match
            && attribute.multi_valued
            && attribute.is_complex())
        {
            return Err(no_match());
        }
        let mut seed = Value::Absent;
        for term in filter.conjuncts() {
            let (path, wanted) = term.as_equality().ok_or_else(no_match)?;
            let sub = attribute
                .subs
                .get(path.leaf().index)
                .filter(|sub| !sub.is_read_only())
                .ok_or_else(no_match)?;
            let wanted =
                Value::Scalar(codec::refine(wanted.clone(), sub, true).map_err(|_| no_match())?);
            match &mut seed.subs_mut(attribute)[sub.index] {
                Value::List(items) => items.push(wanted),
                place if sub.multi_valued => *place = Value::List(vec![wanted]),
                place if place.is_absent() => *place = wanted,
                _ => {}
            }
        }
        // The terms may contradict each other.
        if !self.budget.test(filter, &seed.view())? {
            return Err(no_match());
        }
        self.create(seed)
    }

    /// Adds a complex value: the operation's, laid over `seed`.
    pub(super) fn create(&mut self, mut seed: Value) -> Result<()> {
        let (attribute, operation) = (self.attribute(), self.operation);
        let subs = seed.subs_mut(attribute);
        match (operation.path.sub, operation.value.items()) {
            (Some(_), _) if operation.sub_filter.is_some() => return Err(no_match()),
            (Some(sub), _) => {
                subs[sub.index] =
                    combine(subs[sub.index].view(), &operation.value, sub, operation.op)
            }
            (None, [Value::Record(record)]) => {
                subs.iter_mut()
                    .zip(&record.0)
                    .filter(|(_, given)| !given.is_empty())
                    .for_each(|(sub, given)| *sub = given.clone());
            }
            (None, _) => return Err(no_match()),
        }
        if seed.is_empty() {
            return Ok(());
        }
        // The value may have overridden the filter's terms, and so be there already.
        self.add_one(&seed, Identity::of(attribute))
    }
}
