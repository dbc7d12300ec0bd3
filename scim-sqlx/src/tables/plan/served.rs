//! Which attributes a mapping serves.

use scim_runtime::schema::AttributePath;

use super::entity::Entity;
use super::join::Join;

pub fn paths(entity: &Entity, members: Option<&Join>, groups: Option<&Join>) -> Vec<AttributePath> {
    let own = entity.columns.iter().map(|mapped| &mapped.cell);
    let cells = own.chain(entity.children.iter().flat_map(|children| &children.cells));
    let constants = entity.elements.iter().flat_map(|element| &element.constants);
    let mut paths: Vec<_> =
        cells.map(|cell| cell.path).chain(constants.map(|(path, _)| *path)).collect();
    let lists = members.map(|join| join.list).into_iter().chain(groups.and_then(|join| join.back));
    for list in lists {
        paths.extend(["value", "$ref", "type"].into_iter().filter_map(|name| sub(list, name)));
    }
    let named = groups.filter(|join| join.groups.cell("displayName").is_some());
    paths.extend(named.and_then(|join| sub(join.back?, "display")));
    paths
}

pub fn sub(parent: AttributePath, name: &str) -> Option<AttributePath> {
    parent.leaf().sub_attribute(name).map(|sub| parent.child(sub))
}
