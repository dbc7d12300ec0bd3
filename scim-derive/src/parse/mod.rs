//! Reads `#[scim(…)]` and doc comments. Nothing else looks at attributes.

mod argument;
mod docs;
mod keys;
pub mod serde;
mod siblings;

use proc_macro2::{Ident, TokenTree};
use quote::ToTokens;
use syn::meta::ParseNestedMeta;
use syn::{Attribute, Expr, LitStr, Path, Token};

pub use argument::{Argument, elements, number, text};
pub use docs::description;
pub use keys::{Key, Place};

use crate::errors::Errors;

/// One key, as it was written.
pub struct Setting {
    pub key: Key,
    pub token: Ident,
    pub argument: Argument,
}

/// The keys on one struct, field or variant. A key with a faulty argument is there as
/// [`Argument::Faulty`], so that it is not reported again as missing.
#[derive(Default)]
pub struct Settings(Vec<Setting>);

impl Settings {
    pub fn parse(attributes: &[Attribute], place: Place, errors: &mut Errors) -> Self {
        let mut settings = Self::default();
        for attribute in attributes.iter().filter(|attribute| attribute.path().is_ident("scim")) {
            let outcome = attribute.parse_nested_meta(|meta| {
                settings.read(&meta, place, errors);
                skip_to_next_key(&meta)
            });
            errors.keep(outcome);
        }
        settings
    }

    fn read(&mut self, meta: &ParseNestedMeta<'_>, place: Place, errors: &mut Errors) {
        let Some(last) = meta.path.segments.last() else { return };
        let token = last.ident.clone();
        let name = meta.path.to_token_stream().to_string();
        let (key, argument) = match Key::named(&name) {
            Some(key) if !key.places().contains(&place) => {
                return errors.add(&token, misplaced(key, place));
            }
            Some(key) if self.has(key) => {
                return errors.add(&token, format!("`{name}` is given twice; remove one"));
            }
            Some(key) => (key, errors.keep(Argument::parse(key, meta))),
            None => {
                let meant = Key::closest(&name, place);
                errors.add(&meta.path, unknown(&name, meant, place));
                // Going on as if it were spelt right avoids errors that follow from this one.
                let Some(key) = meant.filter(|key| key.shapes_the_type()) else { return };
                (key, None)
            }
        };
        self.0.push(Setting { key, token, argument: argument.unwrap_or(Argument::Faulty) });
    }

    pub fn iter(&self) -> impl Iterator<Item = &Setting> {
        self.0.iter()
    }

    pub fn retain(&mut self, keep: impl FnMut(&Setting) -> bool) {
        self.0.retain(keep);
    }

    pub fn get(&self, key: Key) -> Option<&Setting> {
        self.0.iter().find(|setting| setting.key == key)
    }

    pub fn has(&self, key: Key) -> bool {
        self.get(key).is_some()
    }

    pub fn text(&self, key: Key) -> Option<&LitStr> {
        match &self.get(key)?.argument {
            Argument::Text(text) => Some(text),
            _ => None,
        }
    }

    pub fn path(&self, key: Key) -> Option<&Path> {
        match &self.get(key)?.argument {
            Argument::Path(path) => Some(path),
            _ => None,
        }
    }

    pub fn expr(&self, key: Key) -> Option<&Expr> {
        match &self.get(key)?.argument {
            Argument::Expr(expr) => Some(expr),
            _ => None,
        }
    }
}

impl Key {
    /// Whether other checks fail when the key is missing.
    fn shapes_the_type(self) -> bool {
        use Key::{Default, Extension, Flatten, Rename, Schema, Skip};
        matches!(self, Schema | Rename | Default | Extension | Skip | Flatten)
    }
}

/// `parse_nested_meta` stops at the first token that is left over.
fn skip_to_next_key(meta: &ParseNestedMeta<'_>) -> syn::Result<()> {
    while !meta.input.is_empty() && !meta.input.peek(Token![,]) {
        meta.input.parse::<TokenTree>()?;
    }
    Ok(())
}

fn misplaced(key: Key, place: Place) -> String {
    let homes: Vec<_> = key.places().iter().map(|place| place.noun()).collect();
    format!("`{}` does not go on {}; it goes on {}", key.name(), place.noun(), homes.join(" or "))
}

fn unknown(name: &str, meant: Option<Key>, place: Place) -> String {
    if let Some(key) = meant {
        return format!("unknown key `{name}`; did you mean `{}`?", key.name());
    }
    let known: Vec<_> = Key::of(place).map(Key::name).collect();
    format!("unknown key `{name}`; {} takes: {}", place.noun(), known.join(", "))
}
