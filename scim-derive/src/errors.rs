//! Collects every mistake in a type, so that one build reports them all.

use std::fmt::Display;

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};

#[derive(Default)]
pub struct Errors(TokenStream);

impl Errors {
    /// Reports a mistake on the tokens that have to change.
    pub fn add(&mut self, tokens: impl ToTokens, message: impl Display) {
        self.0.extend(syn::Error::new_spanned(tokens, message).into_compile_error());
    }

    /// A derive can warn only by using something deprecated. It stays a warning where warnings are
    /// denied, since it is for code that has to keep compiling.
    pub fn warn(&mut self, span: Span, message: &str) {
        let usage = quote_spanned!(span=> IGNORED);
        self.0.extend(quote! {
            #[warn(warnings, deprecated)]
            const _: () = {
                #[deprecated(note = #message)]
                const IGNORED: () = ();
                #usage
            };
        });
    }

    pub fn keep<T>(&mut self, result: syn::Result<T>) -> Option<T> {
        result.map_err(|error| self.0.extend(error.into_compile_error())).ok()
    }

    pub fn ahead_of(self, code: Option<TokenStream>) -> TokenStream {
        [self.0].into_iter().chain(code).collect()
    }
}
