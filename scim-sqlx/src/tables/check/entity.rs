//! Checking a resource type's own table, and its child tables.

use scim_runtime::filter::Expr;
use scim_runtime::schema::{AttributePath, Descriptor};
use scim_runtime::sql::Dialect;
use scim_runtime::{Result, Scalar};

use super::survey::Survey;
use crate::tables::driver::Transaction;
use crate::tables::plan::{Children, Element, Entity, Key, Mapped, Source};
use crate::tables::spec::{ChildSpec, TableSpec};

/// `None` comes with a problem. So may an entity, which then lacks what had it.
pub async fn entity(
    db: &mut Transaction,
    spec: TableSpec,
    problems: &mut Vec<String>,
) -> Result<Option<Entity>> {
    let TableSpec { kind, rows, conduct, .. } = spec;
    let Some(mut survey) = Survey::of(db, &rows, "r", problems).await? else { return Ok(None) };
    let id = survey.claim(&spec.id).and_then(|column| {
        if !column.fills_itself() && conduct.new_id.is_none() && !kind.descriptor.is_singleton() {
            let remedy = "give it a default, or make ids with `new_ids`";
            survey.note::<()>(format!("nothing fills {}.{} ({remedy})", rows.table, spec.id));
        }
        survey.key(&column, None)
    });
    if conduct.hiding.is_some() && rows.conditions.is_empty() {
        let remedy = "say with `only` which rows are not deleted";
        survey.note::<()>(format!("{} deletes by an UPDATE ({remedy})", rows.table));
    }
    let version = spec.version.and_then(|name| survey.counter(&name));
    let (mut columns, mut elements) = (Vec::<Mapped>::new(), Vec::new());
    for (path, filter, column) in spec.columns {
        let path = within(kind.descriptor, path);
        let element = match locate(kind.descriptor, path, filter.as_ref()) {
            Ok(element) => element.map(|element| index_in(&mut elements, element)),
            Err(problem) => {
                survey.note::<()>(format!("{path} {problem}"));
                continue;
            }
        };
        if columns.iter().any(|other| other.cell.path == path && other.element == element) {
            survey.note::<()>(format!("{path} is mapped twice"));
        }
        columns.extend(survey.cell(path, column).map(|cell| Mapped { cell, element }));
    }
    let source = survey.finish(None, None);
    let Some(id) = id else { return Ok(None) };
    let mut children = Vec::new();
    for (list, spec) in spec.children {
        let list = within(kind.descriptor, list);
        children.extend(child(db, list, spec, (&source, &id), problems).await?);
    }
    Ok(Some(Entity { kind, conduct, source, id, version, columns, elements, children }))
}

/// The path in the type's own descriptor: the handle may be one of a flattened type.
pub fn within(descriptor: &'static Descriptor, path: AttributePath) -> AttributePath {
    descriptor.path(&path.to_string()).unwrap_or(path)
}

fn index_in(elements: &mut Vec<Element>, element: Element) -> usize {
    elements.iter().position(|known| *known == element).unwrap_or_else(|| {
        elements.push(element);
        elements.len() - 1
    })
}

/// The element that `filter` describes. The error completes a sentence about the attribute.
fn locate(
    descriptor: &'static Descriptor,
    path: AttributePath,
    filter: Option<&Expr>,
) -> Result<Option<Element>, &'static str> {
    let name = path.to_string();
    let parent = name.rsplit_once('.').filter(|_| path.sub_attribute().is_some());
    let list = parent.and_then(|(parent, _)| descriptor.path(parent));
    match (list.filter(|list| list.leaf().is_multi_valued()), filter) {
        _ if path.leaf().is_multi_valued() => Err("is a list (map it with `child`)"),
        (None, None) => match name.split_once('.').unwrap_or(("", &name)) {
            ("meta", "created" | "lastModified") => Ok(None),
            ("meta", "version") => Err("is not a column (name yours with `version`)"),
            ("meta", _) | ("", "id") => Err("is not for a mapping to give"),
            _ => Ok(None),
        },
        (None, Some(_)) => Err("is not in a list, so it takes no filter"),
        (Some(_), None) => Err("is in a list (choose an element with `filter`, or map a `child`)"),
        (Some(list), Some(filter)) => {
            let constant = |term: &Expr| {
                let (sub, value) = term.as_equality()?;
                let sub = list.child(list.leaf().sub_attribute(sub.leaf().name())?);
                let is_plain =
                    matches!(value, Scalar::Text(_) | Scalar::Boolean(_) | Scalar::Integer(_));
                (is_plain && sub != path).then(|| (sub, value.clone()))
            };
            let constants = filter.conjuncts().iter().map(constant).collect::<Option<Vec<_>>>();
            let mut constants = constants
                .ok_or("needs a filter of `eq` terms on other sub-attributes, joined by `and`")?;
            constants.sort_by_key(|(sub, _)| sub.leaf().index());
            Ok(Some(Element { list, constants }))
        }
    }
}

async fn child(
    db: &mut Transaction,
    list: AttributePath,
    spec: ChildSpec,
    (parent, parent_id): (&Source, &Key),
    problems: &mut Vec<String>,
) -> Result<Option<Children>> {
    let is_nested = list.sub_attribute().is_some() && list.attribute().is_multi_valued();
    if is_nested || spec.columns.is_empty() {
        problems.push(format!("{list} needs a column, and must not lie inside another list"));
        return Ok(None);
    }
    let Some(mut survey) = Survey::of(db, &spec.rows, "c", problems).await? else {
        return Ok(None);
    };
    let owner = survey.reference(&spec.owner, parent_id);
    let position = spec.position.and_then(|name| survey.counter(&name));
    let mut cells = Vec::new();
    for (sub, column) in spec.columns {
        let sub = sub.and_then(|index| list.leaf().sub_attributes().get(index));
        cells.extend(match sub {
            Some(sub) if sub.is_multi_valued() => {
                survey.note(format!("{} is a list inside a list", list.child(sub)))
            }
            sub => survey.cell(sub.map_or(list, |sub| list.child(sub)), column),
        });
    }
    let key = survey.primary_key();
    let handle = match (db.dialect(), key.is_empty()) {
        (Dialect::Postgres, true) => "CAST(c.ctid AS TEXT)".into(),
        (Dialect::Postgres, false) => format!("CAST(ROW({}) AS TEXT)", key.join(", ")),
        (_, true) => "CAST(c.rowid AS TEXT)".into(),
        (_, false) => format!("(quote({}))", key.join(") || ',' || quote(")),
    };
    let ties =
        if key.is_empty() { cells.iter().map(|cell| cell.sql.clone()).collect() } else { key };
    let order = position.iter().map(|position| format!("c.{}", position.column)).chain(ties);
    let order = order.collect::<Vec<_>>().join(", ");
    let source = survey.finish(Some(parent), Some(list));
    Ok(owner.map(|owner| Children { list, source, owner, position, cells, handle, order }))
}
