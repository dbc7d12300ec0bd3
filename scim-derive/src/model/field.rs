use heck::ToLowerCamelCase;
use proc_macro2::Ident;
use syn::ext::IdentExt;
use syn::{GenericArgument, LitStr, PathArguments, PathSegment, Type, Visibility};

use super::names::{Namer, Names};
use crate::parse::{self, Key, Settings};

/// A field that is an attribute or an extension.
pub struct Attribute<'a> {
    pub ident: &'a Ident,
    pub ty: &'a Type,
    pub visibility: &'a Visibility,
    /// The name on the wire, with the span of whatever gave it. An extension goes by its URN.
    pub name: LitStr,
    pub description: String,
    pub settings: Settings,
    pub names: Names,
}

/// The field that holds a flattened resource.
pub struct Base<'a> {
    pub ident: &'a Ident,
    pub ty: &'a Type,
    pub names: Names,
}

impl<'a> Attribute<'a> {
    pub(super) fn new(
        field: &'a syn::Field,
        ident: &'a Ident,
        settings: Settings,
        namer: &mut Namer,
    ) -> Self {
        let rename = settings.text(Key::Rename);
        let name = rename.cloned().unwrap_or_else(|| {
            LitStr::new(&ident.unraw().to_string().to_lower_camel_case(), ident.span())
        });
        let names = namer.name(ident, rename);
        let description = parse::description(&field.attrs);
        Self { ident, ty: &field.ty, visibility: &field.vis, name, description, settings, names }
    }

    pub fn is_extension(&self) -> bool {
        self.settings.has(Key::Extension)
    }

    pub fn is_never_returned(&self) -> bool {
        let returned = self.settings.text(Key::Returned);
        self.settings.has(Key::WriteOnly) || returned.is_some_and(|text| text.value() == "never")
    }

    pub fn is_named(&self, name: &str) -> bool {
        !self.is_extension() && self.name.value().eq_ignore_ascii_case(name)
    }

    /// Whether the type is spelt as a built-in simple one. Traits decide what a type is; this only
    /// leaves out generated code that such a type cannot use.
    pub fn is_plainly_simple(&self) -> bool {
        is_plainly_simple(self.ty)
    }
}

pub(super) fn is_plainly_simple(ty: &Type) -> bool {
    const SIMPLE: &[&str] = &[
        "String", "bool", "f64", "i8", "i16", "i32", "i64", "isize", "u8", "u16", "u32", "u64",
        "usize",
    ];
    let item = ["Option", "Vec"].into_iter().fold(ty, |ty, outer| inside(ty, outer).unwrap_or(ty));
    last_segment(item).is_some_and(|item| {
        item.arguments.is_none() && SIMPLE.iter().any(|name| item.ident == name)
    })
}

fn last_segment(ty: &Type) -> Option<&PathSegment> {
    match ty {
        Type::Group(group) => last_segment(&group.elem),
        Type::Path(path) if path.qself.is_none() => path.path.segments.last(),
        _ => None,
    }
}

/// The `T` of `outer<T>`.
fn inside<'a>(ty: &'a Type, outer: &str) -> Option<&'a Type> {
    let segment = last_segment(ty).filter(|segment| segment.ident == outer)?;
    let PathArguments::AngleBracketed(generic) = &segment.arguments else { return None };
    match generic.args.first()? {
        GenericArgument::Type(inner) => Some(inner),
        _ => None,
    }
}
