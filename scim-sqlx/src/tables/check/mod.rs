//! The check at start, which holds what the application said against the real database.

mod catalog;
mod entity;
mod fit;
mod join;
mod survey;
mod trial;

use std::sync::Arc;

use scim_runtime::model::User;
use scim_runtime::schema::AttributePath;
use scim_runtime::{Result, ScimResource};

use super::driver::Transaction;
use super::plan::{Entity, Join, Plan};
use super::spec::TableSpec;
use crate::database::{Access, Database, OpenError};

pub async fn plans(database: &Database, specs: Vec<TableSpec>) -> Result<Vec<Plan>, OpenError> {
    let mut problems = Vec::new();
    let plans = check(database, specs, &mut problems).await.map_err(OpenError::from_failure)?;
    if problems.is_empty() {
        return Ok(plans);
    }
    Err(OpenError::new(format!("the mapping does not fit: {}", problems.join("; "))))
}

async fn check(
    database: &Database,
    specs: Vec<TableSpec>,
    problems: &mut Vec<String>,
) -> Result<Vec<Plan>> {
    for (index, spec) in specs.iter().enumerate() {
        let name = spec.kind.descriptor.name();
        if specs[..index].iter().any(|earlier| earlier.kind.id == spec.kind.id) {
            problems.push(format!("{name} has two tables"));
        }
        if spec.members.len() > 1 {
            problems.push(format!("{name} has two join tables of members"));
        }
        for (id, member) in spec.members.iter().map(|(_, join)| join.member_type) {
            if specs.iter().all(|other| other.kind.id != id) {
                problems
                    .push(format!("the members of {name} are of a {member} type with no table"));
            }
        }
        problems.extend(
            unmapped(spec).map(|path| format!("{name} requires {path}, which is not mapped")),
        );
    }
    let (entities, joins) = survey(database, specs, problems).await?;
    let mut plans = Vec::new();
    // What follows would only repeat a problem in other words.
    for entity in entities.iter().filter(|_| problems.is_empty()).collect::<Vec<_>>() {
        match Plan::new(entity, &joins) {
            Ok(plan) => {
                warn_of_missing_active(entity);
                trial::run(database, &plan, problems).await?;
                plans.push(plan);
            }
            Err(error) => problems.push(error.to_string()),
        }
    }
    Ok(plans)
}

fn warn_of_missing_active(entity: &Entity) {
    let is_written = entity.cell("active").is_some_and(|cell| !cell.spec.computed);
    if entity.kind.descriptor.schema() == User::SCHEMA && !is_written {
        let table = &entity.source.blame.table;
        tracing::warn!(table, "`active` has no column, so a provider's deactivations are ignored");
    }
}

async fn survey(
    database: &Database,
    specs: Vec<TableSpec>,
    problems: &mut Vec<String>,
) -> Result<(Vec<Arc<Entity>>, Vec<Arc<Join>>)> {
    let mut db = Transaction::begin(database, Access::Read).await?;
    let (mut entities, mut wanted, mut joins) = (Vec::new(), Vec::new(), Vec::new());
    for mut spec in specs {
        let members = spec.members.pop();
        if let Some(entity) = entity::entity(&mut db, spec, problems).await?.map(Arc::new) {
            wanted.extend(members.map(|members| (Arc::clone(&entity), members)));
            entities.push(entity);
        }
    }
    for (groups, (list, spec)) in wanted {
        let list = entity::within(groups.kind.descriptor, list);
        if let Some(members) = entities.iter().find(|other| other.kind.id == spec.member_type.0) {
            let join = join::join(&mut db, (list, spec), [&groups, members], problems).await?;
            joins.extend(join.map(Arc::new));
        }
    }
    Ok((entities, joins))
}

/// The required attributes that have no place. One inside another counts if that has any.
fn unmapped(spec: &TableSpec) -> impl Iterator<Item = AttributePath> {
    let mut mapped = Vec::new();
    for (path, filter, _) in &spec.columns {
        mapped.push(*path);
        let terms = filter.iter().flat_map(|filter| filter.conjuncts());
        let subs = terms.filter_map(|term| term.as_equality()).map(|(sub, _)| sub.leaf());
        mapped.extend(subs.map(|sub| path.child(sub)));
    }
    for (list, child) in &spec.children {
        let subs =
            child.columns.iter().filter_map(|(sub, _)| list.leaf().sub_attributes().get((*sub)?));
        mapped.extend(subs.map(|sub| list.child(sub)).chain([*list]));
    }
    for (list, _) in &spec.members {
        let subs = ["value", "type"].map(|name| list.leaf().sub_attribute(name));
        mapped.extend(subs.into_iter().flatten().map(|sub| list.child(sub)));
    }
    let paths = spec.kind.descriptor.paths();
    let covers = move |path: &AttributePath| mapped.iter().any(|own| own.is_within(path));
    let required: Vec<_> = paths.iter().filter(|path| path.leaf().is_required()).copied().collect();
    required.into_iter().filter(move |path| {
        let mut parents = paths.iter().filter(|other| *other != path && path.is_within(other));
        !covers(path) && parents.all(&covers)
    })
}
