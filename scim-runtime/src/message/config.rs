use serde_json::{Value, json};

use super::lenient::{self, Members};
use crate::error::Result;

const CONFIG_URN: &str = "urn:ietf:params:scim:schemas:core:2.0:ServiceProviderConfig";

macro_rules! config {
    ($($name:ident, $setter:ident: $type:ty = $read:ident($parent:literal, $key:literal);)*) => {
        /// What a service says that it supports (RFC 7643 section 5, RFC 9865 section 4).
        ///
        /// Each part is read by itself, and is `None` if the service leaves it out or garbles it.
        #[derive(Debug, Clone, Default, PartialEq, Eq)]
        pub struct ServiceProviderConfig {
            $($name: Option<$type>,)*
            schemes: Vec<Value>,
        }

        impl ServiceProviderConfig {
            $(
                #[doc = concat!("`", $parent, ".", $key, "`.")]
                pub fn $name(&self) -> Option<$type> {
                    self.$name
                }

                #[doc = concat!("Sets `", $parent, ".", $key, "`.")]
                #[must_use]
                pub fn $setter(mut self, $name: $type) -> Self {
                    self.$name = Some($name);
                    self
                }
            )*

            /// This configuration, with each part that it lacks taken from `other`.
            #[must_use]
            pub fn or(self, other: Self) -> Self {
                let schemes = if self.schemes.is_empty() { other.schemes } else { self.schemes };
                Self { $($name: self.$name.or(other.$name),)* schemes }
            }

            fn read(mut members: Members) -> Self {
                let schemes = lenient::take(&mut members, "authenticationSchemes");
                Self {
                    $($name: lenient::get(&members, $parent).and_then(|part| $read(part, $key)),)*
                    schemes: schemes.map(lenient::items).unwrap_or_default(),
                }
            }

            /// The document's JSON, with the parts that are known.
            pub fn to_json(&self) -> Vec<u8> {
                let mut json =
                    json!({ "schemas": [CONFIG_URN], "authenticationSchemes": self.schemes });
                $(if let Some(part) = self.$name {
                    json[$parent][$key] = part.into();
                })*
                json.to_string().into_bytes()
            }
        }
    };
}

config! {
    patch, with_patch: bool = flag("patch", "supported");
    bulk, with_bulk: bool = flag("bulk", "supported");
    max_operations, with_max_operations: usize = limit("bulk", "maxOperations");
    max_payload_size, with_max_payload_size: usize = limit("bulk", "maxPayloadSize");
    filter, with_filter: bool = flag("filter", "supported");
    max_results, with_max_results: usize = limit("filter", "maxResults");
    change_password, with_change_password: bool = flag("changePassword", "supported");
    sort, with_sort: bool = flag("sort", "supported");
    etag, with_etag: bool = flag("etag", "supported");
    cursors, with_cursors: bool = flag("pagination", "cursor");
    max_page_size, with_max_page_size: usize = limit("pagination", "maxPageSize");
}

impl ServiceProviderConfig {
    /// Reads the document, or a list that holds it. Fails only if the body is not a JSON object.
    pub fn from_json(body: &[u8]) -> Result<Self> {
        let mut members = lenient::object(lenient::parse(body)?)?;
        if let Some(listed) = lenient::take(&mut members, "Resources") {
            members = lenient::object(lenient::items(listed).pop().unwrap_or_default())?;
        }
        Ok(Self::read(members))
    }

    /// The `type` of each authentication scheme, such as `oauthbearertoken`.
    pub fn authentication_types(&self) -> impl Iterator<Item = &str> {
        self.schemes.iter().filter_map(|scheme| lenient::get(scheme.as_object()?, "type")?.as_str())
    }
}

fn flag(part: &Value, key: &str) -> Option<bool> {
    match part {
        Value::Object(members) => lenient::boolean(lenient::get(members, key)?),
        bare => lenient::boolean(bare).filter(|_| key == "supported"),
    }
}

/// Services write 0 where they have no figure.
fn limit(part: &Value, key: &str) -> Option<usize> {
    lenient::natural(part.as_object()?, key).filter(|limit| *limit > 0)
}
