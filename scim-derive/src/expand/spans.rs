//! Puts type errors on the user's own tokens.
//!
//! The compiler prints identical errors once. So every use of a field's type goes through
//! `<Type as Field>`, spanned as the type itself, and an unsupported type gives one error.

use proc_macro2::{Span, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};
use syn::Type;

use crate::model::Base;

/// The spans of the first and the last token.
pub fn ends(tokens: &impl ToTokens) -> (Span, Span) {
    let mut spans = tokens.to_token_stream().into_iter().map(|token| token.span());
    let first = spans.next().unwrap_or_else(Span::call_site);
    (first, spans.last().unwrap_or(first))
}

pub fn respan(tokens: TokenStream, span: Span) -> TokenStream {
    let set = |mut token: TokenTree| {
        token.set_span(span);
        token
    };
    tokens.into_iter().map(set).collect()
}

/// `<ty as bound>::member`, covering exactly the source of `ty`.
pub fn qualified(ty: &impl ToTokens, bound: TokenStream, member: TokenStream) -> TokenStream {
    let (first, last) = ends(ty);
    let (bound, member) = (respan(bound, first), respan(member, last));
    quote_spanned!(first=> <#ty as #bound>::#member)
}

/// A member of the runtime's `Field`, for the type of a field.
pub fn field(ty: &Type, member: TokenStream) -> TokenStream {
    qualified(ty, quote!(__scim::Field), member)
}

/// The change type of a field, for code outside the anonymous constant.
pub fn change(ty: &Type, runtime: &TokenStream) -> TokenStream {
    qualified(ty, quote!(#runtime::__private::Field), quote!(Change))
}

/// A member of the runtime's `Flatten`, for the flattened resource.
pub fn base(base: &Base<'_>, member: TokenStream) -> TokenStream {
    qualified(base.ty, quote!(__scim::Flatten), member)
}
