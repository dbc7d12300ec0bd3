//! Which element of a list goes into the columns that were mapped for one.

use scim_runtime::__private::View;
use scim_runtime::schema::AttributePath;
use scim_runtime::{Error, Result, Scalar, ScimType};

use crate::tables::plan::{Element, Entity, equal};

/// Where a resource comes from.
#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    Whole,
    /// A PATCH, so the list may hold elements that were stored and that the client never named.
    Patched,
}

enum Fit {
    Exact,
    /// It does not say what it is.
    Open,
    Other,
}

/// Fills `placed`, which has a place for each of the entity's elements.
///
/// An element of a `type` that has no columns is left out, like an attribute that has none. Two for
/// one place are refused, since either choice would lose something.
pub fn place<'a>(
    entity: &Entity,
    list: AttributePath,
    items: View<'a>,
    origin: Origin,
    placed: &mut [View<'a>],
) -> Result<()> {
    let content = |item: &View<'a>, index| -> Vec<Option<Scalar<'a>>> {
        let part = |path: AttributePath| item.get(path.leaf().index()).into_scalar();
        entity.cells_of(index).map(|(_, cell)| part(cell.path)).collect()
    };
    let (mut exact, mut open) = (Vec::new(), Vec::new());
    for item in items.items() {
        let with_content =
            |(index, _): &(usize, _)| content(&item, *index).iter().any(Option::is_some);
        let (mut exactly, mut openly, mut displaced) = (Vec::new(), Vec::new(), false);
        for (index, element) in entity.elements_of(list).filter(with_content) {
            match fit(element, &item) {
                Fit::Exact => exactly.push(index),
                Fit::Open => openly.push(index),
                // Adding a new primary would otherwise take the former one away.
                Fit::Other => displaced |= origin == Origin::Patched && kind(element).is_none(),
            }
        }
        match (exactly.is_empty(), openly.is_empty()) {
            (false, _) => exact.push((item, exactly)),
            (true, false) => open.push((item, openly)),
            (true, true) if displaced => return Err(no_room(entity, list)),
            (true, true) => {}
        }
    }
    for (item, places) in exact.into_iter().chain(open) {
        if places.iter().any(|index| content(&placed[*index], *index) == content(&item, *index)) {
            continue;
        }
        let free = places.into_iter().find(|index| placed[*index].count() == 0);
        placed[free.ok_or_else(|| no_room(entity, list))?] = item;
    }
    Ok(())
}

fn kind(element: &Element) -> Option<&(AttributePath, Scalar<'static>)> {
    element.constants.iter().find(|(sub, _)| sub.leaf().name() == "type")
}

/// Where the mapping names a `type`, that alone decides.
fn fit(element: &Element, item: &View<'_>) -> Fit {
    let mut fit = Fit::Exact;
    for (sub, constant) in kind(element).map_or(&element.constants[..], std::slice::from_ref) {
        match item.get(sub.leaf().index()).into_scalar().filter(|it| it.as_str() != Some("")) {
            Some(own) if equal(*sub, &own, constant) => {}
            Some(_) => return Fit::Other,
            None => fit = Fit::Open,
        }
    }
    fit
}

fn no_room(entity: &Entity, list: AttributePath) -> Error {
    refusal(entity, list, "too many values")
}

pub fn refusal(entity: &Entity, list: AttributePath, problem: &str) -> Error {
    let describe = |(_, element): (_, &Element)| {
        let terms = element
            .constants
            .iter()
            .map(|(sub, value)| format!("{} eq {}", sub.leaf().name(), serde_json::json!(value)));
        format!("one with {}", terms.collect::<Vec<_>>().join(" and "))
    };
    let kept: Vec<_> = entity.elements_of(list).map(describe).collect();
    let detail = format!("{list}: {problem}; this service keeps {}", kept.join(", and "));
    Error::scim(ScimType::InvalidValue, detail)
}
