use proc_macro2::{Ident, TokenStream};
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::{Data, DataStruct, DeriveInput, Fields, LitStr, Type, Visibility};

use super::names::Namer;
use super::{Attribute, Base};
use crate::errors::Errors;
use crate::parse::{self, Key, Place, Settings};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Resource,
    Extension,
    Complex,
}

/// A struct that derives `ScimResource`, `ScimExtension` or `ScimComplex`.
pub struct Structure<'a> {
    pub kind: Kind,
    pub ident: &'a Ident,
    pub visibility: &'a Visibility,
    pub runtime: TokenStream,
    pub description: String,
    pub settings: Settings,
    pub base: Option<Base<'a>>,
    pub attributes: Vec<Attribute<'a>>,
    pub skipped: Vec<(&'a Ident, &'a Type)>,
    /// Whether the three above hold every field of a well-formed struct.
    pub complete: bool,
}

impl<'a> Structure<'a> {
    pub fn new(input: &'a DeriveInput, kind: Kind, errors: &mut Errors) -> Option<Self> {
        let (place, derive) = match kind {
            Kind::Resource => (Place::Resource, "ScimResource"),
            Kind::Extension => (Place::Extension, "ScimExtension"),
            Kind::Complex => (Place::Complex, "ScimComplex"),
        };
        let settings = Settings::parse(&input.attrs, place, errors);
        super::refuse_generics(input, errors)?;
        let mut model = Self {
            kind,
            ident: &input.ident,
            visibility: &input.vis,
            runtime: super::runtime(&settings),
            description: parse::description(&input.attrs),
            settings,
            base: None,
            attributes: Vec::new(),
            skipped: Vec::new(),
            complete: true,
        };
        if let Data::Struct(DataStruct { fields: Fields::Named(fields), .. }) = &input.data {
            let mut namer = Namer::new();
            fields.named.iter().for_each(|field| model.add(field, &mut namer, errors));
        } else {
            let others = "an enum derives `ScimEnum`, and a newtype implements `ScimValue`";
            errors
                .add(model.ident, format!("`{derive}` needs a struct with named fields; {others}"));
            model.complete = false;
        }
        Some(model)
    }

    fn add(&mut self, field: &'a syn::Field, namer: &mut Namer, errors: &mut Errors) {
        let Some(ident) = &field.ident else { return };
        let mut settings = Settings::parse(&field.attrs, Place::Field, errors);
        let role = [Key::Skip, Key::Flatten, Key::Extension, Key::OtherExtensions]
            .into_iter()
            .find(|k| settings.has(*k));
        if let Some(role) = role {
            drop_keys_without_effect(&mut settings, role, errors);
        }
        if let Some((setting, refusal)) =
            role.and_then(|role| settings.get(role).zip(self.refusal_of(role)))
        {
            errors.add(&setting.token, refusal);
            self.complete = false;
            return;
        }
        let ty = &field.ty;
        match role {
            Some(Key::Skip) => self.skipped.push((ident, ty)),
            Some(Key::Flatten) => {
                self.base = Some(Base { ident, ty, names: namer.name(ident, None) })
            }
            Some(Key::OtherExtensions) => {
                // With one name for all, a second such field is refused like any repeated name.
                let name = LitStr::new("otherExtensions", ident.span());
                self.attributes
                    .push(Attribute { name, ..Attribute::new(field, ident, settings, namer) });
            }
            _ => self.attributes.push(Attribute::new(field, ident, settings, namer)),
        }
    }

    fn refusal_of(&self, role: Key) -> Option<&'static str> {
        match (role, self.kind) {
            (Key::Flatten, Kind::Resource) if self.base.is_some() => {
                Some("a struct can flatten only one resource; make this one an `extension`")
            }
            (Key::Skip, _) | (_, Kind::Resource) => None,
            (Key::Flatten, _) => Some("only a resource can `flatten`; declare the fields here"),
            (Key::OtherExtensions, _) => {
                Some("only a resource has `other_extensions`; move this field there")
            }
            _ => Some("only a resource can hold an `extension`; move this field there"),
        }
    }

    /// The flattened resource whose type this still is, for want of a schema of its own.
    pub fn inherits_from(&self) -> Option<&Base<'a>> {
        self.base.as_ref().filter(|_| !self.settings.has(Key::Schema))
    }

    /// The name of the schema and the resource type, unless it is inherited.
    pub fn name(&self) -> String {
        self.settings.text(Key::Name).map_or_else(|| self.ident.unraw().to_string(), LitStr::value)
    }

    /// The endpoint, unless it is inherited.
    pub fn endpoint(&self) -> String {
        match self.settings.text(Key::Endpoint) {
            Some(given) => format!("/{}", given.value().trim_start_matches('/')),
            None if self.settings.has(Key::Singleton) => format!("/{}", self.name()),
            None => format!("/{}", plural(&self.name())),
        }
    }

    /// Which of a resource's common attributes this is. Of two with one name, the first is meant.
    pub fn common_name(&self, attribute: &Attribute<'_>) -> Option<&'static str> {
        let name =
            ["id", "meta", "externalId"].into_iter().find(|name| attribute.is_named(name))?;
        let first = self.attributes.iter().find(|other| other.is_named(name))?;
        (self.kind == Kind::Resource && first.ident == attribute.ident).then_some(name)
    }

    /// The attributes that a client can change, with their positions.
    pub fn writable(&self) -> impl Iterator<Item = (usize, &Attribute<'a>)> {
        self.attributes.iter().enumerate().filter(|(_, attribute)| self.is_writable(attribute))
    }

    /// The sub-attribute `value`, unless its type may be too private for a trait impl to name.
    pub fn key(&self) -> Option<&Attribute<'a>> {
        let spelt = |visibility: &Visibility| visibility.to_token_stream().to_string();
        self.attributes.iter().find(|attribute| attribute.is_named("value")).filter(|value| {
            value.is_plainly_simple()
                || matches!(value.visibility, Visibility::Public(_))
                || spelt(value.visibility) == spelt(self.visibility)
        })
    }

    /// Whether a client can ever change this attribute.
    pub fn is_writable(&self, attribute: &Attribute<'_>) -> bool {
        !attribute.settings.has(Key::ReadOnly)
            && !matches!(self.common_name(attribute), Some("id" | "meta"))
    }
}

fn drop_keys_without_effect(settings: &mut Settings, role: Key, errors: &mut Errors) {
    use Key::{Immutable, KeepOnPut, ReadOnly, Required, Returned, Validate, WriteOnly};
    settings.retain(|setting| {
        let key = setting.key;
        let fits_extension = matches!(
            key,
            Required | ReadOnly | WriteOnly | Immutable | Returned | Validate | KeepOnPut
        );
        let fits = key == role
            || role == Key::Extension && fits_extension
            || role == Key::OtherExtensions && matches!(key, Validate | KeepOnPut);
        if !fits {
            let (key, role) = (key.name(), role.name());
            errors.add(&setting.token, format!("`{key}` has no effect beside `{role}`; remove it"));
        }
        fits
    });
}

fn plural(name: &str) -> String {
    match name.strip_suffix('y') {
        Some(stem) if !stem.ends_with(['a', 'e', 'i', 'o', 'u']) => format!("{stem}ies"),
        _ if ["s", "x", "z", "ch", "sh"].iter().any(|end| name.ends_with(end)) => {
            format!("{name}es")
        }
        _ => format!("{name}s"),
    }
}
