//! Checking a join table.

use std::sync::Arc;

use scim_runtime::model::Group;
use scim_runtime::schema::{AttributePath, AttributeType, Mutability};
use scim_runtime::{Result, ScimResource};

use super::survey::Survey;
use crate::tables::driver::Transaction;
use crate::tables::plan::{Entity, Join, sub};
use crate::tables::spec::JoinSpec;

pub async fn join(
    db: &mut Transaction,
    (list, spec): (AttributePath, JoinSpec),
    [groups, members]: [&Arc<Entity>; 2],
    problems: &mut Vec<String>,
) -> Result<Option<Join>> {
    let is_text = |value: &AttributePath| {
        matches!(value.leaf().attribute_type(), AttributeType::String | AttributeType::Reference)
    };
    let Some(value) = sub(list, "value").filter(is_text) else {
        problems.push(format!("{list} has no `value` to hold a member's id (map it with `child`)"));
        return Ok(None);
    };
    let tenants = groups.source.tenant.as_ref().zip(members.source.tenant.as_ref());
    if tenants.is_some_and(|(own, theirs)| own.encoding != theirs.encoding) {
        let (own, theirs) = (&groups.source.table, &members.source.table);
        problems.push(format!("the tenant columns of {own} and {theirs} differ in type"));
    }
    let Some(mut survey) = Survey::of(db, &spec.rows, "j", problems).await? else {
        return Ok(None);
    };
    let group = survey.reference(&spec.group, &groups.id);
    let member = survey.reference(&spec.member, &members.id);
    let source = survey.finish(Some(&groups.source), Some(list));
    let back = members.kind.descriptor.path("groups").filter(|back| {
        let is_derived = back.leaf().mutability() == Mutability::ReadOnly;
        let is_list = back.leaf().is_multi_valued() && sub(*back, "value").is_some();
        is_derived && is_list && groups.kind.descriptor.schema() == Group::SCHEMA
    });
    let (groups, members) = (Arc::clone(groups), Arc::clone(members));
    let join = |(group, member)| Join { source, groups, members, group, member, list, value, back };
    Ok(group.zip(member).map(join))
}
