//! The struct of a resource type: on the built-in model, or from its schema alone.

use scim_runtime::schema::AttributeType;

use super::code::{self, Field, Struct};
use super::fields::Owner;
use super::names;
use super::repair;
use super::standard::{self, Model};
use crate::schema::{Attribute, ResourceType, Schema};
use crate::warning::Reporter;

const DERIVE: &str = "ScimResource";

/// `given` is the type's document of the schema that `model` has as `built_in`.
pub fn flattening(
    resource_type: &ResourceType,
    (model, built_in): (Model, &Schema),
    given: Option<&Schema>,
    owner: &mut Owner<'_>,
    report: &mut Reporter<'_>,
) -> Struct {
    let mut own = Vec::new();
    if let Some(given) = given {
        let mut shared = Schema { attributes: without_common(given, report), ..given.clone() };
        let is_own = |a: &mut Attribute| Attribute::find(&built_in.attributes, &a.name).is_none();
        own.extend(shared.attributes.extract_if(.., is_own));
        standard::report_departures(&shared, built_in, report);
    }
    let name = owner.fields.claim(&names::of_field(model.name), None);
    let (ty, about) = (format!("model::{}", model.name), "The attributes of RFC 7643.");
    let mut fields = vec![Field::new(&name, &ty, about, &["flatten"])];
    fields.extend(owner.fields(&repair::attributes(own, None, report), None));
    Struct {
        description: built_in.description.clone(),
        derive: DERIVE,
        keys: keys(resource_type, model.name, model.endpoint),
        name: owner.name.to_owned(),
        fields,
    }
}

pub fn standalone(
    resource_type: &ResourceType,
    schema: &Schema,
    owner: &mut Owner<'_>,
    report: &mut Reporter<'_>,
) -> Struct {
    let ResourceType { name, singleton, .. } = resource_type;
    if !schema.name.is_empty() && schema.name != *name {
        report.warn(format!("the name {:?} becomes {name:?}, as its resource type's", schema.name));
    }
    let id = format!("schema = {}", code::text(&repair::id(&schema.id, report)));
    let description = repair::description(&schema.description, report);
    let mut fields = common_fields(schema, report);
    fields.iter().for_each(|field| drop(owner.fields.claim(&field.name, None)));
    let attributes = repair::attributes(without_common(schema, report), None, report);
    fields.extend(owner.fields(&attributes, None));
    let mut keys = keys(resource_type, owner.name, &names::default_endpoint(name, *singleton));
    keys.insert(0, id);
    Struct { description, derive: DERIVE, keys, name: owner.name.to_owned(), fields }
}

/// The keys that differ from the `name` and the `endpoint` that the derive would choose.
fn keys(wanted: &ResourceType, name: &str, endpoint: &str) -> Vec<String> {
    let key = |key, value: &str, default| {
        (value != default).then(|| format!("{key} = {}", code::text(value)))
    };
    let singleton = wanted.singleton.then(|| "singleton".to_owned());
    let keys =
        [key("name", &wanted.name, name), key("endpoint", &wanted.endpoint, endpoint), singleton];
    keys.into_iter().flatten().collect()
}

fn without_common(schema: &Schema, report: &mut Reporter<'_>) -> Vec<Attribute> {
    let (common, own): (Vec<_>, _) = schema.attributes.iter().cloned().partition(|a| a.is_common());
    for attribute in common {
        let message =
            "is common to all resources (RFC 7643 section 3.1); the schema will not list it";
        report.attribute(&attribute.name).warn(message);
    }
    own
}

/// A client writes `externalId`, so what a schema asks of it is kept. The others are the service's.
fn common_fields(schema: &Schema, report: &mut Reporter<'_>) -> Vec<Field> {
    const ABOUT: &str = "The client's own identifier.";
    let declared = Attribute::find(&schema.attributes, "externalId")
        .filter(|id| id.kind == AttributeType::String && !id.multi_valued)
        .map(|id| Attribute {
            name: "externalId".into(),
            description: ABOUT.into(),
            // The derive makes it so, without the key.
            case_exact: false,
            ..id.clone()
        });
    let external_id = match repair::attributes(Vec::from_iter(declared), None, report).first() {
        Some(declared) => Field::of(declared, None, "external_id".into(), None),
        None => Field::new("external_id", "Option<String>", ABOUT, &[]),
    };
    vec![
        Field::new("id", "Option<String>", "The identifier that the service gave.", &[]),
        external_id,
        Field::new("meta", "Option<Meta>", "What the service records.", &[]),
    ]
}
