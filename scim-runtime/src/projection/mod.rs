//! Which attributes a reply holds (RFC 7644 section 3.9).

mod other;
mod selection;
mod write;

use std::fmt;
use std::marker::PhantomData;

pub(crate) use selection::{Requested, Selection};

use crate::error::Result;
use crate::resource::ScimResource;
use crate::rules::Rules;
use crate::schema::PathOf;

/// Writes an `R` as a reply: never a write-only value, and otherwise what the client asked for.
///
/// ```
/// use scim_runtime::{Projection, Rules, model::User};
///
/// let user = User { user_name: "ana".into(), title: Some("Lead".into()), ..User::default() };
/// let reply = Projection::parse("title", "", &Rules::default())?.to_json(&user);
/// assert!(reply.ends_with(br#"User"],"title":"Lead"}"#));
/// # Ok::<(), scim_runtime::Error>(())
/// ```
pub struct Projection<R> {
    requested: Requested,
    selection: Selection,
    subject: PhantomData<fn(&R)>,
}

impl<R: ScimResource> Projection<R> {
    /// The reply to a request that has neither parameter.
    pub fn new(rules: &Rules) -> Self {
        Self::of(Requested::default(), rules)
    }

    /// Reads the `attributes` and `excludedAttributes` parameters: names separated by commas, or
    /// empty. A schema's URN names all its attributes, and unknown names are ignored.
    pub fn parse(attributes: &str, excluded: &str, rules: &Rules) -> Result<Self> {
        Ok(Self::of(Requested::parse([attributes], [excluded]), rules))
    }

    /// Adds to `attributes`. Once that names anything, the reply holds little else.
    #[must_use]
    pub fn include(mut self, attribute: impl PathOf<R>) -> Self {
        self.requested.attributes.push(attribute.attribute_path().to_string());
        Self::of(self.requested, self.selection.rules())
    }

    /// Adds to `excludedAttributes`.
    #[must_use]
    pub fn exclude(mut self, attribute: impl PathOf<R>) -> Self {
        self.requested.excluded.push(attribute.attribute_path().to_string());
        Self::of(self.requested, self.selection.rules())
    }

    /// The `attributes` parameter.
    pub fn attributes(&self) -> String {
        self.requested.attributes.join(",")
    }

    /// The `excludedAttributes` parameter.
    pub fn excluded_attributes(&self) -> String {
        self.requested.excluded.join(",")
    }

    /// Whether the reply can hold this attribute, or a part of it.
    pub fn keeps(&self, attribute: impl PathOf<R>) -> bool {
        self.selection.keeps(attribute.attribute_path().leaf())
    }

    /// The reply's JSON.
    pub fn to_json(&self, resource: &R) -> Vec<u8> {
        self.selection.to_json(resource)
    }

    fn of(requested: Requested, rules: &Rules) -> Self {
        let selection = Selection::new(R::describe(), &requested, rules, &|_| false);
        Self { requested, selection, subject: PhantomData }
    }
}

impl<R> Clone for Projection<R> {
    fn clone(&self) -> Self {
        Self {
            requested: self.requested.clone(),
            selection: self.selection.clone(),
            subject: PhantomData,
        }
    }
}

/// Compares what the replies would hold.
impl<R> PartialEq for Projection<R> {
    fn eq(&self, other: &Self) -> bool {
        self.selection.kept == other.selection.kept
    }
}

impl<R> fmt::Debug for Projection<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Projection").field(&self.requested).finish()
    }
}
