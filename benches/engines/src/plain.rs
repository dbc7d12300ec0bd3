//! The structs that one would write by hand, with serde's derives and no checks.

use serde::{Deserialize, Serialize};

macro_rules! plain {
    ($name:ident { $($fixed:tt)* } optional { $($(#[$meta:meta])* $field:ident: $type:ty,)* } lists { $($list:ident: $item:ty,)* }) => {
        #[derive(Clone, Default, Serialize, Deserialize)]
        #[serde(rename_all = "camelCase")]
        pub struct $name {
            $($fixed)*
            $($(#[$meta])* #[serde(skip_serializing_if = "Option::is_none")] pub $field: Option<$type>,)*
            $(#[serde(default, skip_serializing_if = "Vec::is_empty")] pub $list: Vec<$item>,)*
        }
    };
}

plain!(User { pub schemas: Vec<String>, pub user_name: String, } optional {
    id: String, external_id: String, name: Name, display_name: String, nick_name: String,
    profile_url: String, title: String, user_type: String, preferred_language: String,
    locale: String, timezone: String, active: bool,
    #[serde(rename = "urn:ietf:params:scim:schemas:extension:enterprise:2.0:User")]
    enterprise: Enterprise,
} lists {
    emails: Entry, phone_numbers: Entry, ims: Entry, photos: Entry, addresses: Address,
    entitlements: Entry, roles: Entry, x509_certificates: Entry,
});

plain!(Name {} optional {
    formatted: String, family_name: String, given_name: String, middle_name: String,
    honorific_prefix: String, honorific_suffix: String,
} lists {});

plain!(Entry {} optional { value: String, display: String, r#type: String, primary: bool, } lists {});

plain!(Address {} optional {
    formatted: String, street_address: String, locality: String, region: String,
    postal_code: String, country: String, r#type: String, primary: bool,
} lists {});

plain!(Enterprise {} optional {
    employee_number: String, cost_center: String, organization: String, division: String,
    department: String, manager: Reference,
} lists {});

plain!(Group { pub schemas: Vec<String>, pub display_name: String, } optional {} lists { members: Reference, });

plain!(Reference {} optional {
    value: String, #[serde(rename = "$ref")] reference: String, r#type: String, display: String,
} lists {});

#[derive(Deserialize)]
pub struct PatchRequest<V> {
    pub schemas: Vec<String>,
    #[serde(rename = "Operations")]
    pub operations: Vec<Operation<V>>,
}

#[derive(Deserialize)]
pub struct Operation<V> {
    pub op: String,
    pub path: String,
    pub value: Option<V>,
}
