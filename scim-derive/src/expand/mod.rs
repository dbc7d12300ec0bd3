//! Writes the code. It is data and thin accessors: the logic is in the runtime.
//!
//! Impls go in one anonymous constant, where `__scim` is the runtime's hidden module.

mod access;
mod bounds;
mod descriptor;
mod enumeration;
mod handles;
mod patch;
mod paths;
mod serde;
mod spans;
mod spec;
mod visitor;

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

pub use enumeration::enumeration;

use crate::model::{Kind, Structure};

pub fn structure(model: &Structure<'_>) -> TokenStream {
    let mut types = vec![paths::declare(model), patch::declare(model)];
    let mut impls = vec![
        descriptor::expand(model),
        access::expand(model),
        bounds::assertions(model),
        paths::implement(model),
        handles::expand(model),
        patch::implement(model),
        serde::structure(model.ident),
    ];
    if model.kind == Kind::Resource {
        types.push(visitor::declare(model));
        impls.push(visitor::dispatch(model));
    } else {
        let ident = model.ident;
        impls.push(quote!(__scim::boxed!(#ident);));
    }
    let impls = scoped(&model.runtime, quote!(use __scim::Unsupported as _; #(#impls)*));
    quote!(#(#types)* #impls)
}

fn scoped(runtime: &TokenStream, impls: TokenStream) -> TokenStream {
    quote! {
        const _: () = {
            use #runtime::__private as __scim;
            #impls
        };
    }
}

/// The name of a type generated beside the struct, such as `DevicePath`.
fn companion(model: &Structure<'_>, suffix: &str) -> Ident {
    let mut name = format_ident!("{}{suffix}", model.ident);
    name.set_span(proc_macro2::Span::call_site().located_at(model.ident.span()));
    name
}

/// The number of attributes that come before the struct's own.
fn offset(model: &Structure<'_>) -> TokenStream {
    match &model.base {
        Some(base) => spans::base(base, quote!(COUNT)),
        None => quote!(0),
    }
}

/// The index in the descriptor of the struct's own attribute at `position`.
fn index(model: &Structure<'_>, position: usize) -> TokenStream {
    let position = Literal::usize_unsuffixed(position);
    match &model.base {
        Some(_) => {
            let offset = offset(model);
            quote!(#offset + #position)
        }
        None => quote!(#position),
    }
}

/// A `match` on `__index`, with `inherited` for the attributes of a flattened resource.
fn match_index(
    model: &Structure<'_>,
    arms: impl Iterator<Item = (usize, TokenStream)>,
    inherited: Option<TokenStream>,
    otherwise: TokenStream,
) -> TokenStream {
    let arms = arms.map(|(position, arm)| {
        let position = Literal::usize_unsuffixed(position);
        quote!(#position => #arm,)
    });
    let inherited = inherited.map(|inherited| {
        let offset = offset(model);
        quote! {
            let __scim::Some(__index) = __index.checked_sub(#offset) else { return #inherited };
        }
    });
    quote!(#inherited match __index { #(#arms)* _ => #otherwise })
}
