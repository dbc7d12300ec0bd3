//! The trait of a derived resource.

use std::fmt::Display;
use std::str::FromStr;

use crate::codec::{Body, Decoder, Purpose, Reading, SchemaDocument};
use crate::error::{Error, Result, Violations};
use crate::rules::Rules;
use crate::schema::{Descriptor, PathOf};
use crate::typed::generated::{Names, PatchEnum, PathEnum};
use crate::validate::{Completer, run_hooks};
use crate::value::{Record, Structure};

/// A SCIM resource type. Implement it with `#[derive(ScimResource)]`.
pub trait ScimResource: Structure + Clone {
    /// The name of the resource type, such as `User`.
    const NAME: &'static str;
    /// The URN of its schema.
    const SCHEMA: &'static str;
    /// Its endpoint, such as `/Users`.
    const ENDPOINT: &'static str;
    #[doc(hidden)]
    const NAMES: &'static Names;

    /// Its path enum, such as `UserPath`.
    type Path: PathEnum + PathOf<Self> + FromStr<Err = Error> + Display;
    /// Its patch enum, such as `UserPatch`.
    type Patch: PatchEnum;

    /// Its attributes and their characteristics.
    fn descriptor() -> &'static Descriptor {
        Self::describe()
    }

    /// Its schema document under the default rules. [`Descriptor::documents`] has the extensions'.
    fn schema() -> SchemaDocument {
        Self::describe().document(&Rules::default())
    }

    /// Decodes and validates the body of a POST. Read-only values such as `id` are ignored;
    /// `Deserialize` keeps them.
    fn from_json(body: &[u8], rules: &Rules) -> Result<Self> {
        let mut violations = rules.no_violations();
        let decoder = Decoder::new(Reading::new(rules), Purpose::Resource, &mut violations);
        let record = decoder.resource(Body::Bytes(body), Self::describe())?;
        match build(record, rules, &mut violations) {
            Some(resource) if violations.is_empty() => Ok(resource),
            _ => Err(violations.into_error()),
        }
    }
}

/// Completes and checks a new resource. `None` comes with at least one violation.
pub(crate) fn build<R: ScimResource>(
    mut record: Record,
    rules: &Rules,
    violations: &mut Violations,
) -> Option<R> {
    Completer::new(rules, violations).record(&mut record.0, R::describe().attributes());
    let resource = R::assemble(&mut record.0);
    match &resource {
        Some(resource) => run_hooks(resource, R::describe(), violations),
        None if violations.is_empty() => violations.add(None, "a value does not fit its attribute"),
        None => {}
    }
    resource
}
