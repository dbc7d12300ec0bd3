//! The built-in User, Group and EnterpriseUser, which generated code uses instead of repeating.

use scim_runtime::model::{Group, User};
use scim_runtime::{Rules, ScimResource};

use crate::compare;
use crate::error::Error;
use crate::schema::{Attribute, Schema, SchemaSet, same_words};
use crate::warning::Reporter;

pub const ENTERPRISE: &str = "urn:ietf:params:scim:schemas:extension:enterprise:2.0:User";

/// A built-in resource.
#[derive(Clone, Copy)]
pub struct Model {
    pub name: &'static str,
    pub endpoint: &'static str,
}

impl Model {
    pub fn of(id: &str) -> Option<Self> {
        fn model<R: ScimResource>(id: &str) -> Option<Model> {
            R::SCHEMA
                .eq_ignore_ascii_case(id)
                .then_some(Model { name: R::NAME, endpoint: R::ENDPOINT })
        }
        model::<User>(id).or_else(|| model::<Group>(id))
    }
}

pub fn is_user(id: &str) -> bool {
    id.eq_ignore_ascii_case(User::SCHEMA)
}

pub fn is_enterprise(id: &str) -> bool {
    id.eq_ignore_ascii_case(ENTERPRISE)
}

/// The schemas that the built-in models publish.
pub fn schemas() -> Result<SchemaSet, Error> {
    let documents =
        [User::descriptor(), Group::descriptor()].map(|d| d.documents(&Rules::default()));
    let json = serde_json::to_vec(&documents).map_err(|fault| Error(fault.to_string()))?;
    SchemaSet::from_json(&json)
}

/// Reports where the model departs from `given`, which it stands in for.
pub fn report_departures(given: &Schema, model: &Schema, report: &mut Reporter<'_>) {
    const REASON: &str = "the built-in model is used";
    let mut attributes = given.attributes.clone();
    let reworded = adopt_descriptions(&mut attributes, &model.attributes)
        || !same_words(&given.description, &model.description)
        || given.name != model.name;
    if reworded {
        report.warn(format!("{REASON}, with its own name and descriptions"));
    }
    let changes = compare::changes(report.place(), &attributes, &model.attributes);
    for group in changes.chunk_by(|left, right| left.place == right.place) {
        let messages: Vec<_> = group.iter().map(|change| change.message.as_str()).collect();
        report.at(group[0].place.clone()).warn(format!("{REASON}: {}", messages.join(", ")));
    }
}

/// Whether any description had to change.
fn adopt_descriptions(attributes: &mut [Attribute], model: &[Attribute]) -> bool {
    let mut changed = false;
    for attribute in attributes {
        let Some(standard) = Attribute::find(model, &attribute.name) else { continue };
        changed |= adopt_descriptions(&mut attribute.subs, &standard.subs)
            | !same_words(&attribute.description, &standard.description);
        attribute.description.clone_from(&standard.description);
    }
    changed
}
