//! [`Features`] as the extension of a resource type document.

use serde_json::{Map, Value};

use super::features::{Action, Features};
use crate::codec::Body;
use crate::error::{Error, Quoted, Result};
use crate::json::{Envelope, Json};
use crate::rules::Rules;
use crate::schema::Descriptor;

pub(crate) const FEATURES_URN: &str =
    "urn:gold:params:scim:schemas:extension:url:2.0:ResourceTypeFeatures";

/// What a resource type document can override.
pub(crate) struct ResourceTypeDocument {
    pub endpoint: Option<String>,
    pub description: Option<String>,
    pub features: Option<Features>,
}

impl ResourceTypeDocument {
    pub fn read(document: &[u8], descriptor: &Descriptor) -> Result<Self> {
        Body::Bytes(document).with_json(&Rules::rfc(), |json| {
            check_spelling(&json)?;
            let [name, schema, endpoint, description, extension] =
                Envelope::open(json, ["name", "schema", "endpoint", "description", FEATURES_URN])?;
            for (member, own) in [(name, descriptor.name()), (schema, descriptor.schema())] {
                if let Some(other) =
                    member.text(false)?.filter(|text| !text.eq_ignore_ascii_case(own))
                {
                    let detail = format!("the document is for {}, not for {own}", Quoted(&other));
                    return Err(Error::value(detail));
                }
            }
            Ok(Self {
                endpoint: endpoint.text(false)?.map(String::from),
                description: description.text(false)?.map(String::from),
                features: Features::from_extension(extension)?,
            })
        })
    }
}

impl Features {
    /// Reads the features extension of a resource type document, in the form in which
    /// `/ResourceTypes` shows it. An unknown key in the extension is an error, since a misspelt
    /// restriction would otherwise be no restriction.
    pub fn from_resource_type(document: &[u8]) -> Result<Self> {
        Body::Bytes(document).with_json(&Rules::rfc(), |json| {
            check_spelling(&json)?;
            let [extension] = Envelope::open(json, [FEATURES_URN])?;
            Ok(Self::from_extension(extension)?.unwrap_or_default())
        })
    }

    fn from_extension(extension: Envelope<'_>) -> Result<Option<Self>> {
        let mut features = Self::default();
        extension.json.map(|json| features.read(json, "").map(|()| features)).transpose()
    }

    fn read(&mut self, json: Json<'_>, section: &str) -> Result<()> {
        let Json::Object(members) = json else {
            let place = if section.is_empty() { FEATURES_URN } else { section };
            return Err(Error::syntax(format!("features: {} expects an object", Quoted(place))));
        };
        for (key, value) in members {
            let name = key.to_ascii_lowercase();
            let mistyped =
                |what| Error::syntax(format!("features: {} expects {what}", Quoted(&key)));
            let flag = || {
                if let Json::Boolean(flag) = value {
                    Ok(flag)
                } else {
                    Err(mistyped("true or false"))
                }
            };
            let roles = || {
                let roles = value.items().iter().map(|role| role.as_str().map(str::to_owned));
                roles.collect::<Option<Vec<_>>>().ok_or_else(|| mistyped("an array of strings"))
            };
            let action = |prefix| {
                let rest = name.strip_prefix(prefix)?;
                Action::ALL.into_iter().position(|action| action.name().eq_ignore_ascii_case(rest))
            };
            match (
                section.to_ascii_lowercase().as_str(),
                name.as_str(),
                action("disable"),
                action("roles"),
            ) {
                ("", "singletonendpoint", ..) => self.singleton = Some(flag()?),
                ("", "autofiltering", ..) => self.auto_filtering = flag()?,
                ("", "autosorting", ..) => self.auto_sorting = flag()?,
                ("", "disabled", ..) => self.disabled = flag()?,
                ("", "returnresourcesonbulk", ..) => self.denies_bulk_return = !flag()?,
                ("", "denyreturnresourcesonbulk", ..) => self.denies_bulk_return = flag()?,
                ("", "endpointcontrol" | "authorization", ..) => self.read(value, &key)?,
                ("endpointcontrol", _, Some(action), _) => self.disabled_actions[action] = flag()?,
                ("authorization", "roles", ..) => self.roles = roles()?,
                ("authorization", "useoronroles", ..) => self.any_role = flag()?,
                ("authorization", _, _, Some(action)) => self.action_roles[action] = roles()?,
                _ => return Err(Error::syntax(format!("features: unknown key {}", Quoted(&key)))),
            }
        }
        Ok(())
    }

    /// The extension's members. Without `all`, only those that differ from the default.
    pub(crate) fn to_members(&self, all: bool) -> Map<String, Value> {
        let flag = |name: String, set: bool| (set || all).then_some((name, Value::Bool(set)));
        let roles = |name: String, roles: &[String]| {
            (!roles.is_empty()).then(|| (name, Value::from(roles)))
        };
        let section = |name: &str, members: Map<_, _>| {
            (!members.is_empty()).then(|| (name.to_owned(), members.into()))
        };
        let control = Action::ALL.map(|action| {
            flag(format!("disable{}", action.name()), self.disabled_actions[action as usize])
        });
        let by_action = Action::ALL.map(|action| {
            roles(format!("roles{}", action.name()), &self.action_roles[action as usize])
        });
        let overall =
            [roles("roles".into(), &self.roles), flag("useOrOnRoles".into(), self.any_role)];
        let members = [
            flag("singletonEndpoint".into(), self.is_singleton()),
            flag("autoFiltering".into(), self.auto_filtering),
            flag("autoSorting".into(), self.auto_sorting),
            flag("disabled".into(), self.disabled),
            (self.denies_bulk_return || all)
                .then(|| ("returnResourcesOnBulk".into(), Value::Bool(!self.denies_bulk_return))),
            section("endpointControl", control.into_iter().flatten().collect()),
            section("authorization", overall.into_iter().chain(by_action).flatten().collect()),
        ];
        members.into_iter().flatten().collect()
    }
}

/// A key that looks like the extension's URN was surely meant to be it.
fn check_spelling(document: &Json<'_>) -> Result<()> {
    let Json::Object(members) = document else { return Ok(()) };
    let is_near = |key: &str| {
        key.to_ascii_lowercase().contains("feature") && !key.eq_ignore_ascii_case(FEATURES_URN)
    };
    members.iter().find(|(key, _)| is_near(key)).map_or(Ok(()), |(key, _)| {
        Err(Error::syntax(format!("features: expected {FEATURES_URN}, found {}", Quoted(key))))
    })
}
