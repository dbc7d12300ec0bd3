//! How one Rust type is indexed.
//!
//! Each resource records the layout that its rows were written for. That is how a server tells,
//! after a struct has changed, which resources it has to index again.

use std::any::Any;
use std::collections::BTreeSet;
use std::sync::Mutex;

use scim_runtime::__private::{self, Fields};
use scim_runtime::schema::{AttributePath, AttributeType, Descriptor, Returned};
use scim_runtime::service::Registration;
use scim_runtime::store::{Members, groups_path};
use scim_runtime::{Error, Result, ScimResource};
use serde_json::Value;

use super::key;

/// A resource of the type that a [`Layout`] describes.
pub type Resource = Box<dyn Fields>;

/// Where an attribute is kept.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Home {
    /// In the body, and in `scim_values`.
    Body,
    /// In columns of `scim_resources`: `id` and `meta`.
    Columns,
    /// In `scim_members`.
    Members,
    /// Nowhere: `groups` follows from the members.
    Groups,
}

pub struct Layout {
    pub descriptor: &'static Descriptor,
    pub unique: Vec<AttributePath>,
    pub members: Option<Members>,
    pub groups: Option<AttributePath>,
    pub entries: Entries,
    /// The id of `entries`.
    pub id: i64,
    /// The ids of the stored layouts that have been found to serve this one.
    pub served_by: Mutex<BTreeSet<i64>>,
    pub read: fn(&str) -> serde_json::Result<Resource>,
    pub write: fn(&dyn Fields) -> Result<Value>,
}

impl Layout {
    pub fn new<R: ScimResource>(registration: &Registration) -> Self {
        let descriptor = R::describe();
        let mut layout = Self {
            descriptor,
            unique: registration.unique().to_vec(),
            members: Members::of(descriptor),
            groups: groups_path(descriptor),
            entries: Entries::default(),
            id: 0,
            served_by: Mutex::default(),
            read: |body| {
                let input = &mut serde_json::Deserializer::from_str(body);
                Ok(Box::new(__private::deserialize::<R, _>(input)?))
            },
            write: |resource| {
                let typed: Option<&R> = (resource as &dyn Any).downcast_ref();
                let typed = typed.ok_or_else(|| Error::internal("not the layout's type"))?;
                __private::serialize(typed, serde_json::value::Serializer).map_err(Error::internal)
            },
        };
        layout.entries = Entries(layout.needs().map(|(_, entry)| entry).collect());
        layout.id = layout.entries.id(R::NAME);
        layout
    }

    pub fn name(&self) -> &'static str {
        self.descriptor.name()
    }

    pub fn home(&self, path: AttributePath) -> Home {
        let within = |parent: Option<AttributePath>| parent.is_some_and(|p| path.is_within(&p));
        if path.extension().is_none() && matches!(path.attribute().name(), "id" | "meta") {
            Home::Columns
        } else if within(self.members.map(|members| members.path())) {
            Home::Members
        } else if within(self.groups) {
            Home::Groups
        } else {
            Home::Body
        }
    }

    /// Whether a group's claims depend on all its members.
    pub fn has_unique_members(&self) -> bool {
        self.unique.iter().any(|path| self.home(*path) == Home::Members)
    }

    /// The attributes in `scim_values`: those of the body that a filter may name.
    pub fn indexed(&self) -> impl Iterator<Item = AttributePath> {
        let returned = |path: &AttributePath| path.leaf().returned() != Returned::Never;
        self.kept_in_body().filter(returned)
    }

    /// Whether resources that were indexed for `stored` have every row that this layout needs.
    pub fn is_served_by(&self, stored: &Entries) -> bool {
        // No body can have an attribute that its writer did not know, so that needs no rows.
        let never_written = |path: &AttributePath| {
            !stored.0.contains(Entries::FOREIGN)
                && !stored.0.contains(&field(*path))
                && !path.leaf().is_required()
        };
        let new: Vec<_> = self.kept_in_body().filter(never_written).collect();
        self.needs().all(|(path, entry)| {
            stored.0.contains(&entry) || new.iter().any(|new| path.is_within(new))
        })
    }

    /// Names an attribute together with the way that its keys are made.
    pub fn form(path: AttributePath) -> String {
        let keys = match path.leaf().attribute_type() {
            AttributeType::Complex => "complex",
            AttributeType::Boolean => "boolean",
            AttributeType::Integer => "integer",
            AttributeType::Decimal => "decimal",
            AttributeType::DateTime => "instant",
            _ if path.leaf().is_case_exact() => "exact",
            _ => "folded",
        };
        format!("{} {keys}", path.to_string().to_ascii_lowercase())
    }

    fn kept_in_body(&self) -> impl Iterator<Item = AttributePath> {
        self.descriptor.paths().into_iter().filter(|path| self.home(*path) == Home::Body)
    }

    fn needs(&self) -> impl Iterator<Item = (AttributePath, String)> {
        let entry = |kind| move |path| (path, format!("{kind} {}", Self::form(path)));
        // A required field may be read as its default, where the body has nothing.
        let required = self.indexed().filter(|path| path.leaf().is_required());
        (self.kept_in_body().map(|path| (path, field(path))))
            .chain(self.indexed().map(entry("values")))
            .chain(required.map(entry("required")))
            .chain(self.unique.iter().copied().map(entry("unique")))
    }
}

fn field(path: AttributePath) -> String {
    format!("field {}", path.to_string().to_ascii_lowercase())
}

/// A layout as `scim_layouts` holds it: a line for each thing that is known of a resource's rows.
#[derive(Clone, Default)]
pub struct Entries(BTreeSet<String>);

impl Entries {
    /// The body has fields that its writer kept without knowing them.
    const FOREIGN: &str = "foreign";

    pub fn parse(text: &str) -> Self {
        Self(text.lines().map(str::to_owned).collect())
    }

    pub fn text(&self) -> String {
        self.0.iter().map(String::as_str).collect::<Vec<_>>().join("\n")
    }

    pub fn id(&self, type_name: &str) -> i64 {
        key::number(&[type_name.as_bytes(), self.text().as_bytes()])
    }

    pub fn with_foreign_fields(&self) -> Self {
        self.and(&Self::parse(Self::FOREIGN))
    }

    pub fn and(&self, other: &Self) -> Self {
        Self(&self.0 | &other.0)
    }
}
