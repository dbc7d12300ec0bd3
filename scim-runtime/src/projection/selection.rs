//! Deciding, once for a request, which attributes to write.

use std::borrow::Cow;
use std::sync::Arc;

use super::other::OtherNames;
use crate::rules::Rules;
use crate::schema::{Attribute, AttributePath, Descriptor, Returned};
use crate::value::Object;

/// The names in the `attributes` and `excludedAttributes` parameters.
#[derive(Debug, Clone, Default)]
pub(crate) struct Requested {
    pub attributes: Vec<String>,
    pub excluded: Vec<String>,
}

impl Requested {
    /// Each text may hold several names, separated by commas.
    pub fn parse<'a>(
        attributes: impl IntoIterator<Item = &'a str>,
        excluded: impl IntoIterator<Item = &'a str>,
    ) -> Self {
        fn names<'a>(texts: impl IntoIterator<Item = &'a str>) -> Vec<String> {
            let names = texts.into_iter().flat_map(|text| text.split(',')).map(str::trim);
            let mut seen = foldhash::HashSet::default();
            names.filter(|name| !name.is_empty() && seen.insert(*name)).map(str::to_owned).collect()
        }
        Self { attributes: names(attributes), excluded: names(excluded) }
    }

    pub fn is_empty(&self) -> bool {
        self.attributes.is_empty() && self.excluded.is_empty()
    }
}

/// Makes up a text from the other parts of its owner.
type Derive = dyn Fn(&dyn Object) -> Option<String> + Send + Sync;

#[derive(Clone)]
pub(crate) struct Selection {
    pub(super) descriptor: &'static Descriptor,
    /// By attribute id. A complex attribute is kept if any part of it is.
    pub(super) kept: Cow<'static, [bool]>,
    /// The id of an attribute, and what it shows where it is unassigned.
    pub derived: Option<(usize, Arc<Derive>)>,
    /// Present if the type keeps undeclared extensions and the client has named anything.
    pub(super) other_names: Option<Arc<OtherNames>>,
    rules: Rules,
}

/// How a parameter mentions an attribute.
#[derive(Clone, Copy, Default)]
struct Mention {
    named: bool,
    part_named: bool,
    excluded: bool,
}

/// What an attribute's parents have settled for it.
#[derive(Clone, Copy)]
struct Inherited {
    named: bool,
    excluded: bool,
    /// Whether it comes back without being named.
    by_default: bool,
    /// Whether it does so if it is required.
    if_required: bool,
}

struct Decider<'a> {
    mentions: Vec<Mention>,
    sent: &'a dyn Fn(&AttributePath) -> bool,
    required_come_back: bool,
    rules: &'a Rules,
    kept: Vec<bool>,
}

impl Selection {
    /// `sent` tells whether this request sent a value for an attribute.
    pub fn new(
        descriptor: &'static Descriptor,
        requested: &Requested,
        rules: &Rules,
        sent: &dyn Fn(&AttributePath) -> bool,
    ) -> Self {
        let decided = || decide_all(descriptor, requested, rules, sent);
        let on_request = |attribute: &Attribute| attribute.returned == Returned::Request;
        let plain = || (!descriptor.attributes().iter().any(|a| a.any(&on_request))).then(decided);
        let shared = (requested.is_empty() && rules.scope().left_out.is_none())
            .then(|| descriptor.plain_reply.get_or_init(plain).as_deref())
            .flatten();
        Self {
            descriptor,
            kept: shared.map_or_else(|| decided().into(), Cow::Borrowed),
            derived: None,
            other_names: descriptor.other_extensions().filter(|_| !requested.is_empty()).map(
                |_| {
                    Arc::new(OtherNames::new(
                        &requested.attributes,
                        &requested.excluded,
                        descriptor,
                    ))
                },
            ),
            rules: rules.clone(),
        }
    }

    #[inline]
    pub fn keeps(&self, attribute: &Attribute) -> bool {
        self.kept.get(attribute.id).copied().unwrap_or(false)
    }

    /// The same, and all of the attribute at `path`.
    pub fn with(&self, path: AttributePath) -> Self {
        let mut wider = self.clone();
        path.steps()
            .chain(&path.attribute.subs)
            .for_each(|attribute| wider.kept.to_mut()[attribute.id] = true);
        wider
    }

    pub fn rules(&self) -> &Rules {
        &self.rules
    }
}

fn decide_all(
    descriptor: &'static Descriptor,
    requested: &Requested,
    rules: &Rules,
    sent: &dyn Fn(&AttributePath) -> bool,
) -> Vec<bool> {
    let mut decider = Decider {
        mentions: mentions(descriptor, requested, rules),
        sent,
        required_come_back: rules.switches().always_return_required,
        rules,
        kept: vec![false; descriptor.total],
    };
    let by_default = requested.attributes.is_empty();
    let top = Inherited { named: false, excluded: false, by_default, if_required: true };
    for attribute in descriptor.attributes() {
        decider.decide(AttributePath::of(attribute), top);
    }
    decider.kept
}

fn mentions(descriptor: &'static Descriptor, requested: &Requested, rules: &Rules) -> Vec<Mention> {
    let mut mentions =
        vec![Mention::default(); if requested.is_empty() { 0 } else { descriptor.total }];
    let paths = |name: &String| -> Vec<AttributePath> {
        if name.eq_ignore_ascii_case(descriptor.schema()) {
            return descriptor
                .attributes()
                .iter()
                .filter(|a| !a.extension && !a.holds_others)
                .map(AttributePath::of)
                .collect();
        }
        rules.resolve(descriptor, name).into_iter().collect()
    };
    for path in requested.attributes.iter().flat_map(paths) {
        path.steps().for_each(|step| mentions[step.id].part_named = true);
        mentions[path.leaf().id].named = true;
    }
    if let Some(field) = descriptor.other_extensions()
        && requested.attributes.iter().any(|name| descriptor.is_other_extension(name))
    {
        mentions[field.id].named = true;
    }
    for path in requested.excluded.iter().flat_map(paths) {
        mentions[path.leaf().id].excluded = true;
    }
    mentions
}

impl Decider<'_> {
    fn decide(&mut self, path: AttributePath, parent: Inherited) -> bool {
        let attribute = path.leaf();
        let mention = self.mentions.get(attribute.id).copied().unwrap_or_default();
        let always = attribute.returned == Returned::Always;
        let withheld = attribute.returned == Returned::Request && !(self.sent)(&path);
        let required = attribute.required && parent.if_required && self.required_come_back;
        let by_default = always || ((parent.by_default || required) && !withheld);
        let own = Inherited {
            named: parent.named || mention.named,
            excluded: !always && (parent.excluded || mention.excluded),
            by_default,
            if_required: by_default || mention.part_named || (attribute.extension && !withheld),
        };
        let kept = match attribute.is_complex() {
            _ if attribute.is_secret() || self.rules.scope().leaves_out(attribute) => false,
            true => attribute
                .subs
                .iter()
                .fold(false, |any, sub| self.decide(path.child(sub), own) | any),
            false => !own.excluded && (own.named || own.by_default),
        };
        self.kept[attribute.id] = kept;
        kept
    }
}
