use super::attribute::Attribute;
use crate::warning::Warning;

/// The extension of a resource type document that holds its features.
pub const FEATURES: &str = "urn:gold:params:scim:schemas:extension:url:2.0:ResourceTypeFeatures";

/// Schemas and resource types, read from any number of documents.
#[derive(Debug, Clone, Default)]
pub struct SchemaSet {
    pub(crate) schemas: Vec<Schema>,
    pub(crate) resource_types: Vec<ResourceType>,
    pub(crate) warnings: Vec<Warning>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Schema {
    pub id: String,
    /// Empty if the document gives none.
    pub name: String,
    pub description: String,
    pub attributes: Vec<Attribute>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct ResourceType {
    pub name: String,
    /// With its leading slash.
    pub endpoint: String,
    pub schema: String,
    pub extensions: Vec<Extension>,
    pub singleton: bool,
    /// Whether it sets features that belong to a service, not to a struct.
    pub has_features: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Extension {
    pub schema: String,
    pub required: bool,
}

impl SchemaSet {
    /// What was repaired or left out while the documents were read.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// Whether it has no schema and no resource type.
    pub fn is_empty(&self) -> bool {
        self.schemas.is_empty() && self.resource_types.is_empty()
    }

    pub(crate) fn schema(&self, id: &str) -> Option<&Schema> {
        self.schemas.iter().find(|schema| schema.is(id))
    }

    pub(crate) fn resource_type(&self, name: &str) -> Option<&ResourceType> {
        self.resource_types.iter().find(|known| known.name.eq_ignore_ascii_case(name))
    }

    /// Whether the schema only extends others. Where no resource type says, its id decides.
    pub(crate) fn is_extension(&self, schema: &Schema) -> bool {
        let extends = |known: &ResourceType| known.extension(&schema.id).is_some();
        !self.resource_types.iter().any(|known| schema.is(&known.schema))
            && (self.resource_types.iter().any(extends)
                || schema.id.to_ascii_lowercase().contains("extension"))
    }
}

impl Schema {
    pub fn is(&self, id: &str) -> bool {
        self.id.eq_ignore_ascii_case(id)
    }

    /// Whether it describes one of the discovery endpoints, which servers list or not as they like.
    pub fn is_of_discovery(&self) -> bool {
        let is_core = |name| self.is(&format!("urn:ietf:params:scim:schemas:core:2.0:{name}"));
        self.is(FEATURES)
            || ["Schema", "ResourceType", "ServiceProviderConfig"].into_iter().any(is_core)
    }
}

impl ResourceType {
    pub fn extension(&self, id: &str) -> Option<&Extension> {
        self.extensions.iter().find(|extension| extension.schema.eq_ignore_ascii_case(id))
    }
}

/// Whether two descriptions differ at most in how they are wrapped.
pub fn same_words(left: &str, right: &str) -> bool {
    left.split_whitespace().eq(right.split_whitespace())
}
