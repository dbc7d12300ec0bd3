//! Which attributes of a type are served.

use std::sync::Arc;

use crate::schema::{AttributePath, Descriptor};

#[derive(Default)]
pub(super) struct Choice {
    /// An attribute must be in each of these lists.
    pub only: Vec<Vec<AttributePath>>,
    pub without: Vec<AttributePath>,
}

impl Choice {
    /// By attribute id; `None` if all is served. A parent goes when all its parts do.
    pub fn left_out(&self, descriptor: &'static Descriptor) -> Option<Arc<[bool]>> {
        let mut left_out = vec![false; descriptor.total];
        for path in descriptor.paths().into_iter().rev() {
            let leaf = path.leaf();
            left_out[leaf.id] = match leaf.subs.as_slice() {
                [] => !self.serves(&path),
                parts => parts.iter().all(|part| left_out[part.id]),
            };
        }
        if let Some(field) = descriptor.other_extensions() {
            left_out[field.id] = !self.serves(&AttributePath::of(field));
        }
        left_out.contains(&true).then(|| left_out.into())
    }

    fn serves(&self, path: &AttributePath) -> bool {
        let is_in = |list: &Vec<AttributePath>| list.iter().any(|named| path.is_within(named));
        let is_common = path.extension.is_none() && matches!(path.attribute.name, "id" | "meta");
        !is_in(&self.without) && (is_common || self.only.iter().all(is_in))
    }
}
