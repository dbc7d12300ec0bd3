//! The definition of one attribute: a call to the runtime's `Spec` for each key.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::{Expr, Path, Type};

use super::spans;
use crate::model::Attribute;
use crate::parse::{self, Argument, Key, Setting};

pub fn expand(attribute: &Attribute<'_>) -> TokenStream {
    let Attribute { ty, name, description, settings, .. } = attribute;
    let spec = spans::field(ty, quote!(spec));
    let keys = settings.iter().filter_map(|setting| call(setting, ty));
    quote!(#spec(#name, #description) #(#keys)*)
}

fn call(setting: &Setting, ty: &Type) -> Option<TokenStream> {
    let arguments = match (setting.key, &setting.argument) {
        (Key::Rename | Key::Extension, _) | (_, Argument::Faulty) => return None,
        (Key::Default, Argument::Expr(value)) => return Some(default(value, ty)),
        (Key::Returned, Argument::Text(text)) => match text.value().as_str() {
            "always" => quote!(__scim::Returned::Always),
            "never" => quote!(__scim::Returned::Never),
            "request" => quote!(__scim::Returned::Request),
            _ => return None,
        },
        (Key::Validate, Argument::Path(hook)) => field_hook(hook, ty),
        (Key::Minimum | Key::Maximum | Key::MultipleOf, Argument::Expr(value)) => bound(value),
        (_, Argument::Path(resource)) => {
            spans::qualified(resource, quote!(__scim::ScimResource), quote!(NAME))
        }
        (_, Argument::Flag) => TokenStream::new(),
        (_, Argument::Text(text)) => quote!(#text),
        (_, Argument::Texts(texts)) => quote!(&[#(#texts),*]),
        (_, Argument::Expr(value)) => quote!(#value),
    };
    let method = Ident::new(setting.key.name(), Span::call_site());
    Some(quote!(.#method(#arguments)))
}

fn bound(value: &Expr) -> TokenStream {
    match parse::number(value) {
        // Without this a literal would be an `i32`.
        Some((_, true)) if !has_suffix(value) => quote!(__scim::Scalar::Integer(#value)),
        _ => quote_spanned!(spans::ends(value).0=> __scim::bound(#value)),
    }
}

fn has_suffix(number: &Expr) -> bool {
    quote!(#number).to_string().contains(['i', 'u'])
}

/// The hook is called, not cast to a pointer, so that it can take `&str` for a `String`.
fn field_hook(hook: &Path, ty: &Type) -> TokenStream {
    let item = spans::field(ty, quote!(Item));
    let at_hook = Span::call_site().located_at(spans::ends(hook).0);
    let call = quote_spanned!(at_hook=> let _: () = #hook(__value, __report););
    quote! {
        |__value, __attribute, __violations| {
            let __report = &mut __scim::FieldReport::new(__scim::Some(__attribute), __violations);
            if let __scim::Some(__value) = __value.downcast_ref::<#item>() { #call }
        }
    }
}

fn default(value: &Expr, ty: &Type) -> TokenStream {
    let item = spans::field(ty, quote!(Item));
    let values = parse::elements(value).unwrap_or_else(|| vec![value.clone()]);
    let values = values.iter().map(|value| {
        let (first, _) = spans::ends(value);
        if let Some(text) = parse::text(value) {
            let parse = super::bounds::text_default(text, ty, quote!(from_literal));
            quote!(#parse(#text))
        } else if parse::number(value).is_some() {
            quote!(__scim::Some(#value))
        } else {
            quote_spanned!(first=> __scim::default_of::<#item, _>(#value))
        }
    });
    quote!(.default_values::<#item>(&[#(#values),*]))
}
