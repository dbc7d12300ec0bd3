use heck::ToLowerCamelCase;
use proc_macro2::{Ident, TokenStream};
use syn::ext::IdentExt;
use syn::{Data, DeriveInput, Fields, LitStr};

use crate::errors::Errors;
use crate::parse::{Key, Place, Settings};

/// An enum that derives `ScimEnum`.
pub struct Enumeration<'a> {
    pub ident: &'a Ident,
    pub runtime: TokenStream,
    pub variants: Vec<Variant<'a>>,
    /// Whether `variants` is all of a well-formed enum.
    pub complete: bool,
}

pub struct Variant<'a> {
    pub ident: &'a Ident,
    /// The canonical value, with the span of whatever gave it.
    pub value: LitStr,
}

impl<'a> Enumeration<'a> {
    pub fn new(input: &'a DeriveInput, errors: &mut Errors) -> Option<Self> {
        let settings = Settings::parse(&input.attrs, Place::Enum, errors);
        super::refuse_generics(input, errors)?;
        let mut model = Self {
            ident: &input.ident,
            runtime: super::runtime(&settings),
            variants: Vec::new(),
            complete: false,
        };
        match &input.data {
            Data::Enum(data) if data.variants.is_empty() => {
                errors.add(model.ident, "`ScimEnum` needs at least one variant");
            }
            Data::Enum(data) => {
                model.variants.extend(data.variants.iter().filter_map(|v| Variant::new(v, errors)));
                model.complete = model.variants.len() == data.variants.len();
            }
            _ => {
                errors.add(model.ident, "`ScimEnum` needs an enum; a struct derives `ScimComplex`")
            }
        }
        Some(model)
    }
}

impl<'a> Variant<'a> {
    fn new(variant: &'a syn::Variant, errors: &mut Errors) -> Option<Self> {
        let settings = Settings::parse(&variant.attrs, Place::Variant, errors);
        if !matches!(variant.fields, Fields::Unit) {
            errors.add(&variant.fields, "a canonical value holds no data; remove these fields");
            return None;
        }
        let ident = &variant.ident;
        let value = settings.text(Key::Rename).cloned().unwrap_or_else(|| {
            LitStr::new(&ident.unraw().to_string().to_lower_camel_case(), ident.span())
        });
        Some(Self { ident, value })
    }
}
