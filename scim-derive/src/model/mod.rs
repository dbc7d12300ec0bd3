//! What a type means to SCIM, worked out from its syntax and its keys.

mod aliases;
mod enumeration;
mod field;
mod names;
mod structure;

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::DeriveInput;

pub use aliases::alias_field_types;
pub use enumeration::Enumeration;
pub use field::{Attribute, Base};
pub use structure::{Kind, Structure};

use crate::errors::Errors;
use crate::parse::{Key, Settings};

/// The path of `scim-runtime` in the user's crate.
fn runtime(settings: &Settings) -> TokenStream {
    settings.path(Key::Crate).map_or_else(|| quote!(::scim_runtime), ToTokens::to_token_stream)
}

/// A descriptor is a static, and a generic type cannot have one for each instance.
fn refuse_generics(input: &DeriveInput, errors: &mut Errors) -> Option<()> {
    if input.generics.params.is_empty() {
        return Some(());
    }
    errors.add(&input.generics, "a SCIM type cannot be generic; use concrete, owned types");
    None
}
