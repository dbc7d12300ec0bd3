//! Which of the target's resources each of the source's is: by `externalId`, then by name.

use std::collections::HashMap;

use scim_runtime::message::RawResource;
use scim_runtime::schema::Descriptor;

use crate::json::Key;

#[derive(Clone, PartialEq)]
pub(super) enum Match {
    Found(usize),
    New,
    /// With the reason, and the resources that it may be.
    Blocked(&'static str, Vec<usize>),
}

type KeyOf = for<'a> fn(&'a RawResource, &'static Descriptor) -> Option<Key<'a>>;

/// Resources by one key.
struct Index {
    key_of: KeyOf,
    descriptor: &'static Descriptor,
    positions: HashMap<String, Vec<usize>>,
}

impl Index {
    fn new(resources: &[&RawResource], descriptor: &'static Descriptor, key_of: KeyOf) -> Self {
        let mut positions = HashMap::<_, Vec<_>>::new();
        for (position, resource) in resources.iter().enumerate() {
            if let Some(key) = key_of(resource, descriptor) {
                positions.entry(key.comparable()).or_default().push(position);
            }
        }
        Self { key_of, descriptor, positions }
    }

    fn like(&self, resource: &RawResource) -> &[usize] {
        let key = (self.key_of)(resource, self.descriptor);
        key.and_then(|key| self.positions.get(&key.comparable())).map_or(&[], Vec::as_slice)
    }
}

pub(super) fn match_all(
    source: &[&RawResource],
    target: &[&RawResource],
    descriptor: &'static Descriptor,
) -> Vec<Match> {
    let by_id = |all| Index::new(all, descriptor, |r, d| Key::external_id(r, d));
    let by_name = |all| Index::new(all, descriptor, |r, d| Key::name(r, d));
    let (own_ids, own_names) = (by_id(source), by_name(source));
    let (ids, names) = (by_id(target), by_name(target));
    let blocked =
        |why, wanted| Match::Blocked(why, [ids.like(wanted), names.like(wanted)].concat());
    let name = |resource| Key::name(resource, descriptor).map(|key| key.text);
    // Of several, the one whose name is the same to the letter.
    let choose = |candidates: &[usize], wanted, why| {
        let exact: Vec<_> =
            candidates.iter().filter(|at| name(target[**at]) == name(wanted)).collect();
        match (candidates, &exact[..]) {
            ([], _) => Match::New,
            ([only], _) | (_, &[only]) => Match::Found(*only),
            _ => blocked(why, wanted),
        }
    };

    let first = |wanted| match own_ids.like(wanted).len() {
        2.. => blocked("the source has its externalId twice", wanted),
        _ => choose(ids.like(wanted), wanted, "several of the target's have its externalId"),
    };
    let mut matches: Vec<_> = source.iter().copied().map(first).collect();
    let mut taken = vec![false; target.len()];
    for found in &matches {
        if let Match::Found(at) = found {
            taken[*at] = true;
        }
    }
    for (found, &wanted) in
        matches.iter_mut().zip(source).filter(|(found, _)| **found == Match::New)
    {
        let free: Vec<_> = names.like(wanted).iter().copied().filter(|at| !taken[*at]).collect();
        let Some(key) = Key::name(wanted, descriptor) else {
            *found = blocked("it has no name, and its externalId matches nothing", wanted);
            continue;
        };
        // Groups may share a name, if their externalIds tell them apart.
        let is_distinct =
            !key.attribute.is_unique() && free.is_empty() && own_ids.like(wanted).len() == 1;
        *found = match own_names.like(wanted).len() > 1 && !is_distinct {
            true => blocked("the source has its name twice", wanted),
            false => choose(&free, wanted, "several of the target's have its name"),
        };
    }
    matches
}
