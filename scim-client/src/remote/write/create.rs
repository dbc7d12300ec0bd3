//! A POST that is never carried out twice.

use http::Method;
use percent_encoding::percent_decode_str;
use scim_runtime::message::RawResource;
use scim_runtime::schema::Descriptor;
use serde_json::Value;

use crate::connection::{Call, Repeat, Reply};
use crate::error::{Error, ErrorKind, Partial, Result};
use crate::json::{Key, Step, difference, member_ids};
use crate::remote::read::Scope;
use crate::remote::server::Remote;

impl Remote {
    /// Members that the server does not take in a POST are added afterwards.
    pub async fn create(
        &self,
        descriptor: &'static Descriptor,
        body: RawResource,
    ) -> Result<RawResource> {
        if member_ids(&body).next().is_none() || !self.refuses_members(descriptor, &body) {
            match self.post(descriptor, &body).await {
                Err(error) if self.blames_members(&error, &body) => {}
                outcome => return outcome,
            }
        }
        let mut bare = body.into_object();
        let members = bare.remove("members").unwrap_or_default();
        let created = self.post(descriptor, &bare.into()).await?;
        let id = created.id().unwrap_or_default().into_owned();
        let steps = members.as_array().into_iter().flatten().cloned().map(Step::Add).collect();
        self.patch_in_parts(descriptor, &id, steps, None).await.map_err(|error| {
            let partial = error.partial().cloned().unwrap_or_default();
            error.with_partial(Partial { id: id.clone(), ..partial })
        })?;
        // Its version is that of the group before it had members.
        let mut whole = created.into_object();
        whole.get_mut("meta").and_then(Value::as_object_mut).map(|meta| meta.remove("version"));
        whole.insert("members".into(), members);
        Ok(whole.into())
    }

    async fn post(
        &self,
        descriptor: &'static Descriptor,
        body: &RawResource,
    ) -> Result<RawResource> {
        let has_key = key(body, descriptor).is_some();
        let call = Call {
            body: body.to_json(),
            repeat: if has_key { Repeat::IfRateLimited } else { Repeat::IfTurnedAway },
            ..Call::new(Method::POST, self.endpoint(descriptor).await?)
        };
        let (mut patience, mut in_doubt) = (self.connection.settings.patience.clone(), false);
        loop {
            let error = match self.connection.send(&call).await {
                Ok(reply) => match self.created(&reply, descriptor).await {
                    Ok(created) => return Ok(created),
                    Err(error) => error.in_doubt_if(true),
                },
                Err(error) => error,
            };
            // A conflict may be with an earlier try that was slow to finish.
            let needs_look = error.may_have_applied()
                || error.has_status(&[503])
                || (in_doubt && error.has_status(&[409]));
            if !needs_look || !has_key {
                return Err(error.in_doubt_if(in_doubt));
            }
            in_doubt |= error.may_have_applied();
            let is_passing =
                error.kind() == ErrorKind::NoReply || error.has_status(&[502, 503, 504]);
            let wait = is_passing.then(|| patience.spend(&error, false)).flatten();
            if wait.is_none() && !in_doubt {
                return Err(error);
            }
            tokio::time::sleep(wait.unwrap_or_default()).await;
            match self.find_created(descriptor, body).await {
                Ok(Some(created)) => return Ok(created),
                Ok(None) if wait.is_some() => {}
                _ => return Err(error.in_doubt_if(true)),
            }
        }
    }

    /// The resource in the reply, or else at its `Location`, of which only the id is used.
    async fn created(&self, reply: &Reply, descriptor: &'static Descriptor) -> Result<RawResource> {
        let location = reply.header("location").and_then(|url| url.rsplit_once('/'));
        let id = location.and_then(|(_, id)| percent_decode_str(id).decode_utf8().ok());
        match (self.resource_in(reply, descriptor).await, id) {
            (Err(error), Some(id)) => {
                self.fetch(descriptor, &id, &Scope::plain()).await.or(Err(error))
            }
            (created, _) => created,
        }
    }

    /// The resource that a POST of `body` made, if it made one. Somebody else's of the same name
    /// differs in some value.
    pub async fn find_created(
        &self,
        descriptor: &'static Descriptor,
        body: &RawResource,
    ) -> Result<Option<RawResource>> {
        let Some(key) = key(body, descriptor) else { return Ok(None) };
        let mut found = self.look_up(descriptor, key).await?;
        found.retain(|found| {
            // A server may drop what it does not support, or repeat it in its own form.
            let mut sent = body.as_object().clone();
            sent.retain(|name, json| {
                name == "externalId"
                    || (found.get(name).is_some() && !json.is_array() && !json.is_object())
            });
            difference(&sent, found.as_object(), descriptor).is_empty()
        });
        if found.len() > 1 {
            return Err(Error::new(
                ErrorKind::Ambiguous,
                "several resources may be the one created",
            ));
        }
        Ok(found.pop())
    }
}

fn key<'a>(body: &'a RawResource, descriptor: &'static Descriptor) -> Option<Key<'a>> {
    Key::name(body, descriptor).or_else(|| Key::external_id(body, descriptor))
}
