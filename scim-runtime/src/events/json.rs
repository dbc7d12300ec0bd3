//! The JSON of an event. Stores keep it, so a name in it never changes.

use serde::de::{self, DeserializeOwned};
use serde::ser::SerializeMap;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::{Map, Value};

use super::event::{Cause, Content, Event, MembersChange, Origin};
use crate::error::{Error, Result};

impl Cause {
    const ALL: [Self; 3] = [Self::Request, Self::MemberDeleted, Self::GroupDeleted];

    fn name(self) -> &'static str {
        match self {
            Self::Request => "request",
            Self::MemberDeleted => "memberDeleted",
            Self::GroupDeleted => "groupDeleted",
        }
    }
}

impl Event {
    /// The JSON without the position, which a store keeps beside it.
    #[doc(hidden)]
    pub fn to_stored(&self) -> Result<String> {
        let mut json = Vec::new();
        self.write(None, &mut serde_json::Serializer::new(&mut json)).map_err(Error::internal)?;
        String::from_utf8(json).map_err(Error::internal)
    }

    /// The inverse of [`to_stored`](Self::to_stored).
    #[doc(hidden)]
    pub fn from_stored(position: u64, json: &str) -> Result<Self> {
        let event = serde_json::from_str(json).map(|event| Self { position, ..event });
        event.map_err(|fault| Error::internal(format!("event {position} is damaged: {fault}")))
    }

    fn write<S: Serializer>(&self, position: Option<u64>, output: S) -> Result<S::Ok, S::Error> {
        let mut map = output.serialize_map(None)?;
        if let Some(position) = position {
            map.serialize_entry("position", &position)?;
        }
        map.serialize_entry("time", &self.origin.time)?;
        map.serialize_entry("tenant", &self.origin.tenant)?;
        map.serialize_entry("actor", &self.origin.actor)?;
        map.serialize_entry("resourceType", &self.resource_type)?;
        map.serialize_entry("resourceId", &self.resource_id)?;
        match &self.content {
            Content::Created { after } => {
                map.serialize_entry("kind", "created")?;
                map.serialize_entry("after", after)?;
            }
            Content::Updated { before, after, changed_secrets } => {
                map.serialize_entry("kind", "updated")?;
                map.serialize_entry("before", before)?;
                map.serialize_entry("after", after)?;
                if !changed_secrets.is_empty() {
                    map.serialize_entry("changedSecrets", changed_secrets)?;
                }
            }
            Content::Deleted { before } => {
                map.serialize_entry("kind", "deleted")?;
                map.serialize_entry("before", before)?;
            }
            Content::Members(MembersChange { added, removed, cause }) => {
                map.serialize_entry("kind", "members")?;
                map.serialize_entry("added", added)?;
                map.serialize_entry("removed", removed)?;
                map.serialize_entry("cause", cause.name())?;
            }
        }
        map.end()
    }
}

impl Serialize for Event {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        self.write(Some(self.position), output)
    }
}

impl<'de> Deserialize<'de> for Event {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        Unread(Map::deserialize(input)?).event().map_err(de::Error::custom)
    }
}

/// The members of an event's object that have not been taken yet.
struct Unread(Map<String, Value>);

impl Unread {
    fn event(mut self) -> Result<Event, String> {
        Ok(Event {
            position: self.take::<Option<u64>>("position")?.unwrap_or_default(),
            origin: Origin {
                time: self.take("time")?,
                tenant: self.take("tenant")?,
                actor: self.take("actor")?,
            },
            resource_type: self.take("resourceType")?,
            resource_id: self.take("resourceId")?,
            content: self.content()?,
        })
    }

    fn content(&mut self) -> Result<Content, String> {
        Ok(match self.take::<String>("kind")?.as_str() {
            "created" => Content::Created { after: self.resource("after")? },
            "updated" => Content::Updated {
                before: self.resource("before")?,
                after: self.resource("after")?,
                changed_secrets: self.take::<Option<_>>("changedSecrets")?.unwrap_or_default(),
            },
            "deleted" => Content::Deleted { before: self.resource("before")? },
            "members" => Content::Members(MembersChange {
                added: self.take("added")?,
                removed: self.take("removed")?,
                cause: self.cause()?,
            }),
            other => return Err(format!("kind: {other:?} is unknown")),
        })
    }

    fn cause(&mut self) -> Result<Cause, String> {
        let name: String = self.take("cause")?;
        let cause = Cause::ALL.into_iter().find(|cause| cause.name() == name);
        cause.ok_or_else(|| format!("cause: {name:?} is unknown"))
    }

    fn resource(&mut self, name: &str) -> Result<Value, String> {
        self.0.remove(name).filter(Value::is_object).ok_or(format!("{name}: expected an object"))
    }

    fn take<T: DeserializeOwned>(&mut self, name: &str) -> Result<T, String> {
        serde_json::from_value(self.0.remove(name).unwrap_or_default())
            .map_err(|fault| format!("{name}: {fault}"))
    }
}
