//! Keeping the parts of a reference in step with its `value`.

use super::changes::Change;
use super::draft::Draft;
use super::identity::equivalent;
use crate::filter::Expr;
use crate::schema::{Attribute, AttributePath};
use crate::value::{Object, Value, View};

/// Whether `sub` of a single reference still tells of the one that it was `before`.
fn is_stale(reference: &Attribute, sub: &Attribute, before: &View<'_>, now: &View<'_>) -> bool {
    let Some(value) = reference.value_sub() else { return false };
    let can_go = sub.optional && !sub.is_immutable() && (!sub.required || sub.is_read_only());
    let describes = match sub.is_named("$ref") {
        true => !ends_in(&now.get(sub.index), &now.get(value.index)),
        false => sub.is_read_only() || sub.is_named("display") || sub.is_named("displayName"),
    };
    can_go && describes && !equivalent(&before.get(value.index), &now.get(value.index), value)
}

/// Drops the `$ref` of the former resource, which a client that edits what it has read sends back.
pub(super) fn drop_former_uri(now: &mut Value, before: &View<'_>, reference: &Attribute) {
    if let (Some(value), Some(uri)) = (reference.value_sub(), reference.sub_attribute("$ref"))
        && ends_in(&now.view().get(uri.index), &before.get(value.index))
        && is_stale(reference, uri, before, &now.view())
    {
        now.subs_mut(reference)[uri.index] = Value::Null;
    }
}

fn ends_in(uri: &View<'_>, id: &View<'_>) -> bool {
    let (View::Scalar(uri), View::Scalar(id)) = (uri, id) else { return false };
    let last = uri.as_str().and_then(|uri| uri.trim_end_matches('/').rsplit('/').next());
    last.is_some() && last == id.as_str()
}

/// Unassigns the parts of a single reference that tell of a former one and were not sent.
#[inline]
pub(super) fn drop_stale_parts(draft: &mut Draft<'_, '_>) {
    let reference = draft.path.attribute;
    if !reference.is_single_reference() {
        return;
    }
    let (Some(element), Some(Change::Merged(sent))) = (draft.get(0), draft.changes.get(0)) else {
        return;
    };
    let stale = reference.subs.iter().filter(|sub| {
        element.get(sub.index).count() > 0
            && sent.iter().all(|(index, _)| *index != sub.index)
            && is_stale(reference, sub, &draft.stored, &element.view())
    });
    for sub in stale.collect::<Vec<_>>() {
        draft.write(0, sub.index, Value::Null);
    }
}

/// The filter of a remove from `list`, made to hold also for a reference that it names by `value`
/// and that has no `type` to compare. `None` if it already does.
pub(super) fn with_untyped(filter: &Expr, list: &'static Attribute) -> Option<Expr> {
    let kind = list.sub_attribute("type").filter(|_| list.must_name)?;
    let compares = |term: &Expr, index: Option<usize>| {
        term.as_equality().is_some_and(|(path, _)| Some(path.leaf().index) == index)
    };
    let applies = |alternative: &Expr| {
        let has = |index| alternative.conjuncts().iter().any(|term| compares(term, index));
        has(Some(kind.index)) && has(list.value_index)
    };
    let widened = |term: &Expr| match compares(term, Some(kind.index)) {
        true => term.clone().or(Expr::Unassigned(AttributePath::of(kind))),
        false => term.clone(),
    };
    let alternatives = filter.alternatives().iter().map(|alternative| match applies(alternative) {
        true => Expr::And(alternative.conjuncts().iter().map(widened).collect()),
        false => alternative.clone(),
    });
    filter.alternatives().iter().any(applies).then(|| alternatives.reduce(Expr::or))?
}
