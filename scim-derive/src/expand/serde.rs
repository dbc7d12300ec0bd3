//! `Serialize`, `Deserialize` and `JsonSchema`, which go through the descriptor.

use proc_macro2::{Ident, TokenStream};
use quote::quote;
use syn::ext::IdentExt;

pub fn structure(ident: &Ident) -> TokenStream {
    implement(ident, quote!(serialize), quote!(deserialize), quote!(structure_schema))
}

pub fn enumeration(ident: &Ident) -> TokenStream {
    implement(ident, quote!(serialize_enum), quote!(deserialize_enum), quote!(enumeration_schema))
}

fn implement(
    ident: &Ident,
    serialize: TokenStream,
    deserialize: TokenStream,
    schema: TokenStream,
) -> TokenStream {
    let name = ident.unraw().to_string();
    quote! {
        __scim::json_schema!(#ident, #name, #schema);

        #[automatically_derived]
        impl __scim::serde::Serialize for #ident {
            fn serialize<__S: __scim::serde::Serializer>(
                &self,
                __serializer: __S,
            ) -> __scim::Result<__S::Ok, __S::Error> {
                __scim::#serialize(self, __serializer)
            }
        }

        #[automatically_derived]
        impl<'de> __scim::serde::Deserialize<'de> for #ident {
            fn deserialize<__D: __scim::serde::Deserializer<'de>>(
                __deserializer: __D,
            ) -> __scim::Result<Self, __D::Error> {
                __scim::#deserialize::<Self, _>(__deserializer)
            }
        }
    }
}
