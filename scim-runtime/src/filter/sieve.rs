//! Testing many resources against one filter.

use std::borrow::Cow;
use std::collections::HashSet;

use super::evaluate::any_value;
use super::{Expr, Meter};
use crate::error::Result;
use crate::schema::AttributePath;
use crate::value::{Object, Scalar, View, text};

/// A filter in which a long `a eq "x" or a eq "y" or …` is one look-up, with a bound on its work.
pub(crate) struct Sieve<'f> {
    lookups: Vec<(AttributePath, HashSet<Cow<'f, str>>)>,
    other_alternatives: Vec<&'f Expr>,
    meter: Meter,
}

impl<'f> Sieve<'f> {
    /// Below this, comparing is faster than folding and hashing.
    const SHORTEST_LOOKUP: usize = 8;

    pub fn new(filter: &'f Expr, limit: usize) -> Self {
        let (mut lookups, mut other_alternatives) = (Vec::new(), Vec::new());
        let long = filter.alternatives().len() >= Self::SHORTEST_LOOKUP;
        for alternative in filter.alternatives() {
            let (true, Some((path, Scalar::Text(wanted)))) = (long, alternative.as_equality())
            else {
                other_alternatives.push(alternative);
                continue;
            };
            let wanted = text::comparable(wanted, path.leaf().case_exact);
            match lookups.iter_mut().find(|(other, _)| *other == path) {
                Some((_, texts)) => drop(HashSet::insert(texts, wanted)),
                None => lookups.push((path, HashSet::from([wanted]))),
            }
        }
        Self { lookups, other_alternatives, meter: Meter::new(limit) }
    }

    /// Means nothing unless [`finish`](Self::finish) succeeds.
    pub fn passes(&self, object: &dyn Object) -> bool {
        let listed = |(path, texts): &(AttributePath, HashSet<Cow<'_, str>>)| {
            any_value(path, object, &self.meter, |value| {
                let View::Scalar(Scalar::Text(actual)) = value else { return false };
                texts.contains(&*text::comparable(actual, path.leaf().case_exact))
            })
        };
        !self.meter.runs_out(0)
            && (self.lookups.iter().any(listed)
                || self.other_alternatives.iter().any(|term| term.test(object, &self.meter)))
    }

    pub fn finish(self) -> Result<()> {
        if self.meter.runs_out(0) { Err(self.meter.refusal("the filter")) } else { Ok(()) }
    }
}
