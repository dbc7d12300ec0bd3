//! Finding the attribute that a client names, with the repairs that the rules allow.

use super::{Builtin, Rules};
use crate::schema::{Attribute, AttributePath, Descriptor};
use crate::value::text::strip_prefix;

impl Rules {
    #[inline]
    pub(crate) fn resolve(&self, of: &'static Descriptor, name: &str) -> Option<AttributePath> {
        of.resolve(name, self.coerces()).or_else(|| self.resolve_repaired(of, name))
    }

    #[cold]
    fn resolve_repaired(&self, of: &'static Descriptor, name: &str) -> Option<AttributePath> {
        let mut urns = of.extensions().map(Attribute::name).chain([of.schema()]);
        let with_colon = urns.find_map(|urn| {
            let rest = strip_prefix(name, urn)?.strip_prefix('.')?;
            of.resolve(&format!("{urn}:{rest}"), false)
        });
        with_colon.filter(|_| self.repairs(Builtin::DotAfterUrn)).or_else(|| {
            let (parent, key) = name.rsplit_once('.')?;
            let parent = of.resolve(parent, self.coerces())?;
            Some(parent.child(self.value_by_alias(parent.leaf(), key)?))
        })
    }

    /// The `value` of `parent`, if `key` is another name for it.
    pub(crate) fn value_by_alias<'a>(
        &self,
        parent: &'a Attribute,
        key: &str,
    ) -> Option<&'a Attribute> {
        parent.value_sub().filter(|_| {
            parent.is_named("manager")
                && key.eq_ignore_ascii_case("managerId")
                && self.repairs(Builtin::ManagerId)
        })
    }
}
