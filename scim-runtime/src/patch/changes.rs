//! What has happened to the values of one attribute, by position.

use std::collections::BTreeMap;

use smallvec::SmallVec;

use crate::schema::Attribute;
use crate::value::Value;

/// Positions in a list. Most operations concern one.
pub(super) type Positions = SmallVec<[usize; 2]>;

/// What has happened at one position.
#[repr(u64)] // See `Scalar`.
pub(super) enum Change {
    Removed,
    /// These sub-attributes, by index, lie over the stored value.
    Merged(SmallVec<[(usize, Value); 1]>),
    New(Value),
}

impl Change {
    /// Sets one sub-attribute of this value of `attribute`.
    pub fn write(&mut self, attribute: &Attribute, sub: usize, value: Value) {
        match self {
            Self::Merged(merged) => match merged.iter_mut().find(|(index, _)| *index == sub) {
                Some((_, earlier)) => *earlier = value,
                None => merged.push((sub, value)),
            },
            Self::New(new) => new.subs_mut(attribute)[sub] = value,
            Self::Removed => {}
        }
    }
}

/// An ordered map that needs no allocation for its lowest entry, which is usually the only one.
#[derive(Default)]
pub(super) struct Changes {
    lowest: Option<(usize, Change)>,
    rest: Option<BTreeMap<usize, Change>>,
}

impl Changes {
    #[inline]
    pub fn get(&self, position: usize) -> Option<&Change> {
        match &self.lowest {
            Some((lowest, change)) if *lowest == position => Some(change),
            _ => self.rest.as_ref()?.get(&position),
        }
    }

    #[inline]
    pub fn get_mut(&mut self, position: usize) -> Option<&mut Change> {
        match &mut self.lowest {
            Some((lowest, change)) if *lowest == position => Some(change),
            _ => self.rest.as_mut()?.get_mut(&position),
        }
    }

    #[inline(always)]
    pub fn insert(&mut self, position: usize, change: Change) {
        match &mut self.lowest {
            empty @ None => *empty = Some((position, change)),
            Some(_) => self.insert_another(position, change),
        }
    }

    fn insert_another(&mut self, position: usize, change: Change) {
        let displaced = match &self.lowest {
            Some((lowest, _)) if *lowest < position => Some((position, change)),
            _ => {
                self.lowest.replace((position, change)).filter(|(earlier, _)| *earlier != position)
            }
        };
        if let Some((position, change)) = displaced {
            self.rest.get_or_insert_default().insert(position, change);
        }
    }

    #[inline]
    pub fn any(&self, mut test: impl FnMut(usize, &Change) -> bool) -> bool {
        self.lowest.as_ref().is_some_and(|(position, change)| test(*position, change))
            || self
                .rest
                .as_ref()
                .is_some_and(|rest| rest.iter().any(|(position, change)| test(*position, change)))
    }

    pub fn positions(&self) -> impl Iterator<Item = usize> {
        let rest = self.rest.iter().flat_map(BTreeMap::keys).copied();
        self.lowest.iter().map(|(position, _)| *position).chain(rest)
    }

    /// Visits each change, by ascending position.
    #[inline]
    pub fn each_mut(&mut self, mut visit: impl FnMut(usize, &mut Change)) {
        if let Some((position, change)) = &mut self.lowest {
            visit(*position, change);
        }
        if let Some(rest) = &mut self.rest {
            rest.iter_mut().for_each(|(position, change)| visit(*position, change));
        }
    }
}
