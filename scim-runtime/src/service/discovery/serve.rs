//! `/Schemas`, `/ResourceTypes` and `/ServiceProviderConfig` (RFC 7644 section 4).

use std::collections::HashSet;

use serde_json::{Value, json};

use crate::ScimResource;
use crate::address::{Address, location};
use crate::error::{Error, Result};
use crate::json::write;
use crate::message::ListResponse;
use crate::model::Meta;
use crate::query::{Page, Query, SearchRequest};
use crate::rules::ExtraMembers;
use crate::schema::Attribute;
use crate::service::config::{Action, FEATURES_URN, Settings};
use crate::service::operation::{Discovery, Mount, Session, Watch, only};

const SCHEMAS: usize = 0;
const RESOURCE_TYPES: usize = 1;
const CONFIG: usize = 2;

/// A discovery document, with what it can be filtered and sorted by.
#[derive(Clone, Default, ScimResource)]
#[scim(schema = "urn:ietf:params:scim:schemas:core:2.0:ResourceType")]
struct Document {
    id: Option<String>,
    meta: Option<Meta>,
    name: Option<String>,
    description: Option<String>,
    endpoint: Option<String>,
    schema: Option<String>,
    #[scim(skip)]
    json: Vec<u8>,
}

impl Document {
    fn new(id: &str, name: &str, description: &str, content: &impl serde::Serialize) -> Self {
        let mut json = Vec::new();
        write::value(&mut json, content);
        Self {
            id: Some(id.into()),
            name: Some(name.into()),
            description: Some(description.into()),
            json,
            ..Self::default()
        }
    }
}

impl Session {
    /// `None` if the address is not that of a discovery endpoint.
    pub fn discover(
        &self,
        address: &Address<'_>,
        request: impl Fn() -> Result<SearchRequest>,
    ) -> Option<Result<Vec<u8>>> {
        let index = Discovery::TYPES.iter().position(|(_, endpoint)| address.is_at(endpoint))?;
        Some(
            request()
                .and_then(|request| self.serve_documents(index, address.id.as_deref(), &request)),
        )
    }

    fn serve_documents(
        &self,
        index: usize,
        id: Option<&str>,
        request: &SearchRequest,
    ) -> Result<Vec<u8>> {
        if !self.is_get() {
            return Err(only("GET"));
        }
        let features = &self
            .own_settings(Discovery::TYPES[index].0, &self.provider.discovery.0[index])
            .features;
        let action =
            if id.is_some() || features.is_singleton() { Action::Get } else { Action::List };
        features.admit(
            action,
            |role| self.caller.identity.has_role(role),
            Discovery::TYPES[index].0,
        )?;
        // A client must not think that its filter was applied.
        if request.filter.is_some() && !(features.auto_filtering && action == Action::List) {
            return Err(Error::forbidden("this endpoint cannot be filtered"));
        }
        let documents = match index {
            SCHEMAS => self.schemas(),
            RESOURCE_TYPES => self
                .served()
                .map(|(mount, settings)| self.resource_type(mount, &settings))
                .collect(),
            _ => vec![self.config()],
        };
        if action == Action::Get {
            let wanted = |document: &Document| {
                id.is_none_or(|id| {
                    document.id.as_ref().is_some_and(|own| own.eq_ignore_ascii_case(id))
                })
            };
            let document = documents
                .into_iter()
                .find(wanted)
                .ok_or_else(|| Error::not_found(id.unwrap_or_default()))?;
            return Ok(document.json);
        }
        let list = if features.auto_filtering || features.auto_sorting {
            self.check_supported(request)?;
            let query = Query::resolve_as(Discovery::TYPES[index].0, request, &self.rules)?;
            ListResponse::new(&query, query.apply(documents))
        } else {
            let total = documents.len();
            ListResponse::at_offset(0, Page::new(documents, total))
        };
        Ok(list.write(|document, out| out.extend(&document.json)))
    }

    fn served(&self) -> impl Iterator<Item = (&Mount, std::sync::Arc<Settings>)> {
        self.provider
            .mounts
            .iter()
            .map(|mount| (mount, self.settings(mount, &Watch::NONE)))
            .filter(|(_, settings)| !settings.features.is_disabled())
    }

    fn location(&self, index: usize, id: Option<&str>) -> String {
        location(&self.base_url, Discovery::TYPES[index].1, id)
    }

    fn schemas(&self) -> Vec<Document> {
        let mut listed = HashSet::new();
        let mut documents = Vec::new();
        for (mount, settings) in self.served() {
            for mut schema in mount
                .descriptor
                .documents(&settings.rules)
                .into_iter()
                .filter(|schema| listed.insert(schema.id()))
            {
                schema.also_unique = mount.registration.unique().to_vec();
                schema.location = Some(self.location(SCHEMAS, Some(schema.id())));
                documents.push(Document::new(
                    schema.id(),
                    schema.name(),
                    schema.description(),
                    &schema,
                ));
            }
        }
        documents
    }

    fn resource_type(&self, mount: &Mount, settings: &Settings) -> Document {
        const URN: &str = "urn:ietf:params:scim:schemas:core:2.0:ResourceType";
        let descriptor = mount.descriptor;
        let name = descriptor.name();
        let mut content = json!({
            "schemas": [URN],
            "id": name,
            "name": name,
            "description": descriptor.description(),
            "endpoint": descriptor.endpoint(),
            "schema": descriptor.schema(),
            "meta": { "resourceType": "ResourceType", "location": self.location(RESOURCE_TYPES, Some(name)) },
        });
        let extensions: Vec<_> = descriptor
            .extensions()
            .filter(|e| !settings.rules.scope().leaves_out(e))
            .map(|e| json!({ "schema": e.name, "required": e.required }))
            .collect();
        if !extensions.is_empty() {
            content["schemaExtensions"] = extensions.into();
        }
        let extra_members = settings.rules.switches().extra_members;
        let features = settings.features.to_members(extra_members == ExtraMembers::Always);
        if extra_members.shown(!features.is_empty()) {
            content["schemas"] = json!([URN, FEATURES_URN]);
            content[FEATURES_URN] = Value::Object(features);
        }
        let document = Document::new(name, name, descriptor.description(), &content);
        Document {
            endpoint: Some(descriptor.endpoint().into()),
            schema: Some(descriptor.schema().into()),
            ..document
        }
    }

    fn config(&self) -> Document {
        let (capabilities, limits) = (&self.capabilities, self.rules.limits());
        let change_password = self.served().any(|(mount, settings)| {
            let is_settable_password = |attribute: &Attribute| {
                attribute.password
                    && !attribute.is_read_only()
                    && !settings.rules.scope().leaves_out(attribute)
            };
            settings.features.is_enabled(Action::Update)
                && mount.descriptor.attributes().iter().any(|a| a.any(&is_settable_password))
        });
        let schemes = self.provider.authenticator.schemes().into_iter();
        let schemes: Vec<_> = schemes
            .map(|s| json!({ "type": s.kind, "name": s.name, "description": s.description }))
            .collect();
        let name = Discovery::TYPES[CONFIG].0;
        let mut content = json!({
            "schemas": ["urn:ietf:params:scim:schemas:core:2.0:ServiceProviderConfig"],
            "patch": { "supported": capabilities.patch },
            "bulk": { "supported": capabilities.bulk, "maxOperations": limits.bulk_operations, "maxPayloadSize": limits.body_bytes },
            "filter": { "supported": capabilities.filter, "maxResults": limits.max_page },
            "changePassword": { "supported": change_password },
            "sort": { "supported": capabilities.sort },
            "etag": { "supported": capabilities.etag },
            "authenticationSchemes": schemes,
            "meta": { "resourceType": name, "location": self.location(CONFIG, None) },
        });
        if capabilities.cursors {
            content["pagination"] = json!({
                "cursor": true,
                "index": true,
                "defaultPaginationMethod": "index",
                "defaultPageSize": limits.default_page.min(limits.max_page),
                "maxPageSize": limits.max_page,
            });
        }
        Document::new(name, name, "", &content)
    }
}
