//! Generated code names a field's type dozens of times, and the compiler would report one that is
//! not imported for each kind of place. So the type is written once, in an alias.

use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::{Data, DeriveInput, Type};

use super::field::is_plainly_simple;

/// Puts an alias in the place of each field's type, and gives the aliases' declarations.
pub fn alias_field_types(input: &mut DeriveInput) -> TokenStream {
    let mut declarations = TokenStream::new();
    let Data::Struct(data) = &mut input.data else { return declarations };
    for (position, field) in data.fields.iter_mut().enumerate() {
        let written = field.ty.to_token_stream();
        let spans = Vec::from_iter(written.clone().into_iter().map(|token| token.span()));
        let (Some(&first), Some(&last)) = (spans.first(), spans.last()) else { continue };
        if is_plainly_simple(&field.ty) || mentions_self(written.clone()) {
            continue;
        }
        // With the struct's span, its error is the very one that the struct has, and is not shown.
        let mut alias =
            format_ident!("__{}Field{position}", input.ident, span = input.ident.span());
        declarations.extend(quote!(#[allow(non_camel_case_types)] type #alias = #written;));
        // The empty brackets let other errors cover the whole type, as it was written.
        alias.set_span(first);
        field.ty = Type::Verbatim(quote_spanned!(last=> #alias<>));
    }
    declarations
}

fn mentions_self(tokens: TokenStream) -> bool {
    tokens.into_iter().any(|token| match token {
        TokenTree::Group(group) => mentions_self(group.stream()),
        TokenTree::Ident(ident) => ident == "Self",
        _ => false,
    })
}
