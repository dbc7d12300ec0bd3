//! The rules that depend on a field's type, written so that the compiler checks them.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::{LitStr, Type};

use super::spans;
use crate::check::syntax;
use crate::model::{Attribute, Kind, Structure};
use crate::parse::{self, Argument, Key, Setting};

/// Statements that compile only if the field's type suits its place and its keys.
pub fn of(model: &Structure<'_>, attribute: &Attribute<'_>) -> TokenStream {
    let mut bounds: TokenStream = placement(model, attribute).into_iter().collect();
    for setting in attribute.settings.iter() {
        let Some((subject, rule)) = rule(setting, attribute) else { continue };
        bounds.extend(require(
            &setting.token,
            spans::of_field(subject, attribute, &model.runtime),
            attribute.ty,
            rule,
        ));
    }
    bounds
}

/// The alias for what a key constrains, and the trait in `fits` that it must implement.
fn rule(setting: &Setting, attribute: &Attribute<'_>) -> Option<(TokenStream, TokenStream)> {
    let class = |rule| Some((quote!(ClassOf), rule));
    let arity = |rule| Some((quote!(ArityOf), rule));
    match (setting.key, &setting.argument) {
        (_, Argument::Faulty) => None,
        (Key::MinLength | Key::MaxLength | Key::Pattern, _) => class(quote!(Measured)),
        (Key::CaseExact, _) => class(quote!(Cased)),
        (Key::CanonicalValues | Key::ReferenceTypes | Key::ResourceRef, _) => {
            class(quote!(Textual))
        }
        (Key::Minimum | Key::Maximum | Key::MultipleOf, Argument::Expr(bound)) => {
            let fractional = parse::number(bound).is_some_and(|(_, whole)| !whole);
            class(if fractional { quote!(Fractional) } else { quote!(Numeric) })
        }
        (Key::NotBefore | Key::NotAfter, _) => class(quote!(Dated)),
        (Key::Unique, _) => class(quote!(Unique)),
        (Key::Returned, Argument::Text(text)) if text.value() != "never" => class(quote!(Shown)),
        (Key::MinItems | Key::MaxItems, _) => arity(quote!(Listed)),
        (Key::Default, Argument::Expr(value)) if parse::elements(value).is_some() => {
            arity(quote!(Listed))
        }
        (Key::ReadOnly, _) if !attribute.settings.has(Key::Default) => arity(quote!(Unassignable)),
        (Key::Extension, _) => arity(quote!(Single)),
        _ => None,
    }
}

fn placement(model: &Structure<'_>, attribute: &Attribute<'_>) -> Option<TokenStream> {
    let ty = attribute.ty;
    let rule = match (model.common_name(attribute), model.kind) {
        (Some("id"), _) => return Some(exactly(ty, quote!(Id))),
        (Some("meta"), _) => return Some(exactly(ty, quote!(Meta))),
        _ if attribute.settings.has(Key::OtherExtensions) => {
            return Some(exactly(ty, quote!(HoldsOthers)));
        }
        _ if attribute.is_extension() => quote!(Extension),
        _ if attribute.is_plainly_simple() => return None,
        (_, Kind::Complex) => quote!(SubAttribute),
        (_, Kind::Resource | Kind::Extension) => quote!(Attribute),
    };
    Some(require(ty, spans::of_field(quote!(ClassOf), attribute, &model.runtime), ty, rule))
}

fn exactly(ty: &Type, rule: TokenStream) -> TokenStream {
    let holds = spans::qualified(ty, quote!(__scim::fits::#rule), quote!(holds));
    quote!(#holds();)
}

/// Requires `subject: fits::rule<ty>`, and blames `culprit` otherwise.
fn require(
    culprit: &impl ToTokens,
    subject: TokenStream,
    ty: &Type,
    rule: TokenStream,
) -> TokenStream {
    let subject = blamed(culprit, subject);
    quote!(<#subject as __scim::fits::#rule<#ty>>::holds();)
}

/// The same type, covering the source of `culprit`.
fn blamed(culprit: &impl ToTokens, ty: TokenStream) -> TokenStream {
    let (first, last) = spans::ends(culprit);
    let close = quote_spanned!(last=> >);
    quote_spanned!(first=> __scim::Same<#ty #close)
}

/// A member of `FromLiteral`, for a string that is a default of a field of type `ty`.
pub fn text_default(text: &LitStr, ty: &Type, member: TokenStream) -> TokenStream {
    let item = blamed(text, spans::field(ty, quote!(Item)));
    quote!(<#item as __scim::FromLiteral>::#member)
}

/// The wire names of a resource, for [`assertions`] here and in types that flatten it.
pub fn names(model: &Structure<'_>) -> TokenStream {
    let own = model.attributes.iter().map(|attribute| match attribute.is_extension() {
        true => spans::accessor(attribute.ty, quote!(URN)),
        false => attribute.name.to_token_stream(),
    });
    let base = model.base.as_ref().map(|base| spans::base(base, quote!(BASE_NAMES)));
    let base = base.unwrap_or_else(|| quote!(__scim::Names::NONE));
    quote!(__scim::Names::new(#base, &[#(#own),*]))
}

/// Constants that fail to evaluate when a rule is broken.
pub fn assertions(model: &Structure<'_>) -> TokenStream {
    let mut all = TokenStream::new();
    for (position, attribute) in model.attributes.iter().enumerate() {
        all.extend(name_is_new(model, position, attribute));
        let Some(default) = attribute.settings.expr(Key::Default) else { continue };
        let values = parse::elements(default).unwrap_or_else(|| vec![default.clone()]);
        all.extend(values.iter().filter_map(parse::text).map(|text| text_fits(text, attribute.ty)));
    }
    all
}

fn name_is_new(
    model: &Structure<'_>,
    position: usize,
    attribute: &Attribute<'_>,
) -> Option<TokenStream> {
    let ident = model.ident;
    let names = quote!(<#ident as __scim::ScimResource>::NAMES);
    Some(if attribute.is_extension() {
        let schema = quote!(<#ident as __scim::ScimResource>::SCHEMA);
        let message = "the resource already has a schema with this extension's URN; remove one";
        assertion(attribute.ident.span(), quote!(#names.is_new_urn(#position, #schema)), message)
    } else {
        model.base.as_ref()?;
        let message =
            "the flattened resource already has an attribute of this name; rename this one";
        assertion(attribute.name.span(), quote!(!#names.is_inherited(#position)), message)
    })
}

fn text_fits(text: &LitStr, ty: &Type) -> TokenStream {
    let value = text.value();
    let (is_date, is_base64) = (syntax::instant(&value).is_some(), syntax::is_base64(&value));
    let form = text_default(text, ty, quote!(FORM));
    let fault = quote!(#form.fault(#text, #is_date, #is_base64));
    let panic = quote_spanned!(text.span()=> ::core::panic!("{}", __fault));
    let binding = quote_spanned!(text.span()=> __fault);
    quote!(const _: () = if let __scim::Some(#binding) = #fault { #panic };)
}

fn assertion(span: Span, condition: TokenStream, message: &str) -> TokenStream {
    let assert = quote_spanned!(span=> ::core::assert!(#condition, #message));
    quote!(const _: () = #assert;)
}
