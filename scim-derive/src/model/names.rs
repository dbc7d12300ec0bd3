//! The Rust names of what is generated for a field.

use std::collections::HashSet;

use heck::{ToShoutySnakeCase, ToUpperCamelCase};
use proc_macro2::{Ident, Span};
use syn::LitStr;
use syn::ext::IdentExt;

pub struct Names {
    /// In the path and patch enums: `SerialNumber`.
    pub variant: Ident,
    /// In the path enum, for what lies inside the attribute: `SiteSub`.
    pub nested: Ident,
    /// The associated constant: `SERIAL_NUMBER`.
    pub handle: Ident,
}

/// Gives out names that differ within one struct.
pub(super) struct Namer {
    variants: HashSet<String>,
    handles: HashSet<String>,
}

impl Namer {
    pub fn new() -> Self {
        Self { variants: HashSet::from(["Self".to_owned()]), handles: HashSet::new() }
    }

    /// Names follow the wire name, so that `kind`, renamed to `type`, has the handle `TYPE`.
    pub fn name(&mut self, field: &Ident, rename: Option<&LitStr>) -> Names {
        let usable = |name: &String| {
            name.is_ascii() && name.to_upper_camel_case().starts_with(char::is_alphabetic)
        };
        let stem = [rename.map(LitStr::value), Some(field.unraw().to_string())]
            .into_iter()
            .flatten()
            .find(usable)
            .unwrap_or_else(|| "field".to_owned());
        let variant = stem.to_upper_camel_case();
        Names {
            nested: claim(&mut self.variants, format!("{variant}Sub")),
            variant: claim(&mut self.variants, variant),
            handle: claim(&mut self.handles, stem.to_shouty_snake_case()),
        }
    }
}

fn claim(taken: &mut HashSet<String>, mut name: String) -> Ident {
    while !taken.insert(name.clone()) {
        name.push('_');
    }
    Ident::new(&name, Span::call_site())
}
