//! Which structs there are, what they are called, and how extensions are attached.

use super::code::{self, Field, Struct};
use super::fields::Owner;
use super::names::{self, Names};
use super::standard::{self, ENTERPRISE, Model};
use super::{repair, resource};
use crate::error::Error;
use crate::schema::{Extension, ResourceType, Schema, SchemaSet};
use crate::warning::Reporter;

/// The structs for a set whose resource types are complete: resources, then extensions, each
/// followed by its complex attributes.
pub fn of(set: &SchemaSet, report: &mut Reporter<'_>) -> Result<Vec<Struct>, Error> {
    let built_in = standard::schemas()?;
    let mut types = Names::of_types();
    let mut claim = |name: String, id: &str| types.claim(&name, names::qualified(&name, id));
    let resources: Vec<_> = (set.resource_types.iter())
        .map(|known| (known, claim(names::of_type(&known.name, &known.schema), &known.schema)))
        .collect();
    let extensions: Vec<_> = own_extensions(set, &built_in, report)
        .map(|schema| (schema, claim(extension_name(schema), &schema.id)))
        .collect();

    let mut all = Vec::new();
    for (resource_type, name) in &resources {
        let (id, mut parts) = (&resource_type.schema, Vec::new());
        let report = &mut report.schema(id);
        let fields = &mut Names::of_fields();
        let owner = &mut Owner { name, fields, types: &mut types, parts: &mut parts };
        let mut item = match (Model::of(id).zip(built_in.schema(id)), set.schema(id)) {
            (Some(model), given) => {
                resource::flattening(resource_type, model, given, owner, report)
            }
            (None, Some(schema)) => resource::standalone(resource_type, schema, owner, report),
            (None, None) => continue,
        };
        let attached = attached(resource_type, report);
        item.fields.extend(attached.map(|attached| extension_field(attached, &extensions, owner)));
        all.extend([item].into_iter().chain(parts));
    }
    for (schema, name) in &extensions {
        let (fields, mut parts) = (&mut Names::of_fields(), Vec::new());
        let owner = &mut Owner { name, fields, types: &mut types, parts: &mut parts };
        all.push(extension(schema, owner, &mut report.schema(&schema.id)));
        all.append(&mut parts);
    }
    Ok(all)
}

/// The extensions that need a struct. The built-in User brings the enterprise one.
fn own_extensions<'a>(
    set: &'a SchemaSet,
    built_in: &SchemaSet,
    report: &mut Reporter<'_>,
) -> impl Iterator<Item = &'a Schema> + use<'a> {
    let has_user = set.resource_types.iter().any(|known| standard::is_user(&known.schema));
    if let Some((given, model)) = set.schema(ENTERPRISE).zip(built_in.schema(ENTERPRISE))
        && has_user
    {
        standard::report_departures(given, model, &mut report.schema(&given.id));
    }
    set.schemas.iter().filter(move |schema| {
        let is_attached = set.resource_types.iter().any(|t| t.extension(&schema.id).is_some());
        (is_attached || set.is_extension(schema))
            && !(has_user && standard::is_enterprise(&schema.id))
    })
}

/// Many vendors call an extension after the type that it extends.
fn extension_name(schema: &Schema) -> String {
    let name = names::of_type(&schema.name, &schema.id);
    let qualified = names::qualified(&name, &schema.id);
    qualified.filter(|_| name == "User" || name == "Group").unwrap_or(name)
}

fn extension(schema: &Schema, owner: &mut Owner<'_>, report: &mut Reporter<'_>) -> Struct {
    let mut keys = vec![format!("schema = {}", code::text(&repair::id(&schema.id, report)))];
    if !schema.name.is_empty() && schema.name != owner.name {
        keys.push(format!("name = {}", code::text(&schema.name)));
    }
    let description = repair::description(&schema.description, report);
    let fields = owner.fields(&repair::attributes(schema.attributes.clone(), None, report), None);
    Struct { description, derive: "ScimExtension", keys, name: owner.name.to_owned(), fields }
}

/// The extensions that need a field.
fn attached<'a>(
    resource_type: &'a ResourceType,
    report: &mut Reporter<'_>,
) -> impl Iterator<Item = &'a Extension> + use<'a> {
    let is_user = standard::is_user(&resource_type.schema);
    let enterprise = resource_type.extension(ENTERPRISE);
    if is_user && enterprise.is_none_or(|extension| extension.required) {
        report
            .warn(format!("the built-in model is used, with the optional extension {ENTERPRISE}"));
    }
    resource_type
        .extensions
        .iter()
        .filter(move |e| !(is_user && standard::is_enterprise(&e.schema)))
}

fn extension_field(
    extension: &Extension,
    structs: &[(&Schema, String)],
    owner: &mut Owner<'_>,
) -> Field {
    let own = structs.iter().find(|(schema, _)| schema.is(&extension.schema));
    let (stem, ty) = match own {
        // In a `User`, an `AcmeUser` is `acme`.
        Some((_, name)) => {
            (name.strip_suffix(owner.name).filter(|stem| !stem.is_empty()).unwrap_or(name), &**name)
        }
        None => ("enterprise", "model::EnterpriseUser"),
    };
    let name = names::of_field(stem);
    let name = owner.fields.claim(&name, Some(format!("{}_extension", name.trim_end_matches('_'))));
    let about = format!("The `{}` extension.", ty.trim_start_matches("model::"));
    let ty = if extension.required { ty.to_owned() } else { format!("Option<{ty}>") };
    Field::new(&name, &ty, &about, &["extension"])
}
