//! Puts type errors on the user's own tokens.
//!
//! The compiler prints identical errors once, but an incremental build only within one function. So
//! only the descriptor requires `<Type as Field>`, spanned as the type itself, and all else probes.

use proc_macro2::{Span, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};
use syn::Type;

use crate::model::{Attribute, Base};

/// The spans of the first and the last token.
pub fn ends(tokens: &impl ToTokens) -> (Span, Span) {
    let mut spans = tokens.to_token_stream().into_iter().map(|token| token.span());
    let first = spans.next().unwrap_or_else(Span::call_site);
    (first, spans.last().unwrap_or(first))
}

fn respan(tokens: TokenStream, span: Span) -> TokenStream {
    let set = |mut token: TokenTree| {
        token.set_span(span);
        token
    };
    tokens.into_iter().map(set).collect()
}

/// `<ty as bound>::member`, covering exactly the source of `ty`.
pub fn qualified(ty: &impl ToTokens, bound: TokenStream, member: TokenStream) -> TokenStream {
    let (first, last) = ends(ty);
    let member = respan(member, last);
    quote_spanned!(first=> <#ty as #bound>::#member)
}

/// A member of the runtime's `Field`, for the type of a field.
pub fn field(ty: &Type, member: TokenStream) -> TokenStream {
    qualified(ty, quote!(__scim::Field), member)
}

/// An accessor for the type of a field, which compiles whether or not the type is supported.
pub fn accessor(ty: &Type, member: TokenStream) -> TokenStream {
    quote!(__scim::Probe::<#ty>::#member)
}

/// One of the runtime's aliases for a type that follows from a field's, such as `ChangeOf<ty>`.
pub fn of_field(
    alias: TokenStream,
    attribute: &Attribute<'_>,
    runtime: &TokenStream,
) -> TokenStream {
    let ty = attribute.ty;
    let probe = (!attribute.is_plainly_simple()).then(|| probe(ty, quote!(IS_FIELD), runtime));
    quote!(#runtime::__private::#alias<#ty, #probe>)
}

/// The same for a flattened resource.
pub fn of_base(alias: TokenStream, base: &Base<'_>, runtime: &TokenStream) -> TokenStream {
    let (ty, probe) = (base.ty, probe(base.ty, quote!(IS_BASE), runtime));
    quote!(#runtime::__private::#alias<#ty, #probe>)
}

fn probe(ty: &Type, question: TokenStream, runtime: &TokenStream) -> TokenStream {
    quote!({
        use #runtime::__private::Otherwise as _;
        #runtime::__private::Probe::<#ty>::#question
    })
}

/// A member of the runtime's `Flatten`, for the flattened resource.
pub fn base(base: &Base<'_>, member: TokenStream) -> TokenStream {
    qualified(base.ty, quote!(__scim::Flatten), member)
}
