use std::collections::BTreeMap;

use http::StatusCode;
use serde::{Serialize, Serializer};

use crate::error::{Error, ScimType};
use crate::json::write::ObjectWriter;
use crate::rules::Rules;

/// A status in a body, as a string or a number according to the rules.
pub(crate) struct Status<'a>(pub StatusCode, pub &'a Rules);

impl Serialize for Status<'_> {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        if self.1.switches().numeric_status {
            output.serialize_u16(self.0.as_u16())
        } else {
            output.serialize_str(self.0.as_str())
        }
    }
}

impl Error {
    /// The body of the error reply (RFC 7644 section 3.12).
    pub fn to_json(&self, rules: &Rules) -> Vec<u8> {
        let mut out = Vec::new();
        let mut body = ObjectWriter::open(&mut out);
        body.member("schemas", ["urn:ietf:params:scim:api:messages:2.0:Error"])
            .member("status", Status(self.status(), rules))
            .optional("scimType", self.scim_type().map(ScimType::as_str))
            .member("detail", self.detail());
        if !self.violations().is_empty() && rules.switches().extra_members.shown(self.is_itemized())
        {
            let (mut general, mut by_field) = (Vec::new(), BTreeMap::<_, Vec<_>>::new());
            for violation in self.violations() {
                violation
                    .attribute()
                    .map_or(&mut general, |name| by_field.entry(name).or_default())
                    .push(violation.message());
            }
            body.member_with("errors", |out| {
                ObjectWriter::open(out)
                    .member("errorMessages", general)
                    .member("fieldErrors", by_field)
                    .close();
            });
        }
        body.close();
        out
    }
}
