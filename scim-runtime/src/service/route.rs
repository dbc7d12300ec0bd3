//! From a method and a path to an operation.

use std::sync::Arc;

use http::header::{CONTENT_ENCODING, CONTENT_TYPE, ETAG, LOCATION};
use http::{Method, StatusCode};

use super::Action;
use super::call::{Call, Found, Prefix, Session};
use super::endpoint::{Mount, Settings};
use super::precondition::Precondition;
use super::reply::{self, Reply};
use crate::address::Address;
use crate::codec::Body;
use crate::error::{Error, Quoted, Result, ScimType};
use crate::json::check_charset;
use crate::projection::Requested;
use crate::query::SearchRequest;

/// A request on one resource, or the creation of one.
pub(super) struct Target<'a> {
    pub mount: &'a Mount,
    pub settings: Arc<Settings>,
    pub action: Action,
    /// Empty for a creation.
    pub id: &'a str,
    is_patch: bool,
}

impl<'a> Target<'a> {
    /// A query comes back as [`Action::List`].
    pub fn new(mount: &'a Mount, method: &Method, id: Option<&'a str>) -> Result<Self> {
        let settings = mount.live.get();
        let singleton = settings.features.is_singleton().then(|| mount.descriptor.name());
        let (action, id) = match (method, id, id.or(singleton)) {
            (&Method::POST, None, _) => (Action::Create, ""),
            (&Method::GET, _, None) => (Action::List, ""),
            (&Method::GET, _, Some(id)) => (Action::Get, id),
            (&Method::PUT | &Method::PATCH, _, Some(id)) => (Action::Update, id),
            (&Method::DELETE, _, Some(id)) => (Action::Delete, id),
            (_, Some(_), _) => return Err(reply::only("GET, PUT, PATCH, DELETE")),
            (_, None, Some(_)) => return Err(reply::only("GET, POST, PUT, PATCH, DELETE")),
            (_, None, None) => return Err(reply::only("GET, POST")),
        };
        Ok(Self { mount, settings, action, id, is_patch: method == Method::PATCH })
    }
}

impl Session<'_> {
    pub async fn route(&self, body: &[u8]) -> Result<Reply> {
        let path = self.path();
        let address = Address::parse(path).ok_or_else(|| reply::no_endpoint(path))?;
        self.check_encoding(body)?;
        let id = address.id.as_deref();
        let query = || SearchRequest::from_query_string(self.uri.query().unwrap_or_default());
        let posted =
            || if self.method == Method::POST { Ok(body) } else { Err(reply::only("POST")) };
        let search = || SearchRequest::from_json(posted()?, &self.provider.rules)?.and(query()?);
        if let Some(mount) = self.mount_at(&address) {
            let (target, request) = match id {
                Some(_) if address.is_search => {
                    (Target::new(mount, &Method::GET, None)?, search()?)
                }
                _ => (Target::new(mount, &self.method, id)?, query()?),
            };
            return self.serve(target, &request, body).await;
        }
        match (address.endpoint.to_ascii_lowercase().as_str(), id) {
            ("bulk", None) => self.bulk(posted()?, &requested(&query()?)).await,
            (".search", None) => self.search_all(&search()?).await,
            ("", None) if self.method == Method::GET => self.search_all(&query()?).await,
            ("", None) => Err(reply::only("GET")),
            ("me", None) => self.me(&query()?, body).await,
            _ => self.discover(&address, query).unwrap_or_else(|| Err(reply::no_endpoint(path))),
        }
    }

    /// The request's path below the base URL, whose own path a router may have taken off already.
    fn path(&self) -> &str {
        let path = self.uri.path();
        if self
            .caller
            .extensions
            .get::<Prefix>()
            .is_some_and(|prefix| self.base_url.ends_with(&prefix.0) && !prefix.0.is_empty())
        {
            return path;
        }
        let base = self.provider.base_url.as_deref().and_then(|url| url.splitn(4, '/').nth(3));
        let below = base.and_then(|base| path.strip_prefix('/')?.strip_prefix(base));
        below.filter(|below| below.is_empty() || below.starts_with('/')).unwrap_or(path)
    }

    pub fn mount_at(&self, address: &Address<'_>) -> Option<&Mount> {
        self.provider.mounts.iter().find(|mount| address.is_at(mount.descriptor.endpoint()))
    }

    /// Any media type will do: a body that is not JSON is refused when it is read.
    fn check_encoding(&self, body: &[u8]) -> Result<()> {
        let header = |name| {
            self.caller
                .headers
                .get(name)
                .and_then(|value| value.to_str().ok())
                .filter(|_| !body.is_empty())
        };
        if let Some(coding) = header(CONTENT_ENCODING).filter(|coding| {
            !["identity", "utf-8", ""].iter().any(|plain| plain.eq_ignore_ascii_case(coding))
        }) {
            let detail = format!(
                "the content encoding {} is not supported; send the body uncompressed",
                Quoted(coding)
            );
            return Err(Error::new(StatusCode::UNSUPPORTED_MEDIA_TYPE, detail));
        }
        let mut parameters = header(CONTENT_TYPE)
            .unwrap_or_default()
            .split(';')
            .filter_map(|parameter| parameter.split_once('='));
        let charset = parameters.find(|(name, _)| name.trim().eq_ignore_ascii_case("charset"));
        charset.map_or(Ok(()), |(_, charset)| check_charset(charset.trim().trim_matches('"'), body))
    }

    /// `/Me` is an alias (RFC 7644 section 3.11).
    async fn me(&self, request: &SearchRequest, body: &[u8]) -> Result<Reply> {
        let own = self
            .caller
            .identity
            .own_resource
            .as_ref()
            .and_then(|(name, id)| Some((self.provider.mount_named(name)?, id)));
        let (mount, id) =
            own.ok_or_else(|| Error::not_implemented("the client has no resource of its own"))?;
        self.serve(Target::new(mount, &self.method, Some(id))?, request, body).await
    }

    async fn serve(
        &self,
        target: Target<'_>,
        request: &SearchRequest,
        body: &[u8],
    ) -> Result<Reply> {
        let requested = requested(request);
        let mut call =
            self.call(target.mount, Arc::clone(&target.settings), target.action, &requested)?;
        if target.action == Action::List {
            return self.search(&[call], request).await;
        }
        if target.settings.features.is_singleton()
            && target.action == Action::Get
            && request.filter.is_some()
        {
            return Err(Error::scim(ScimType::InvalidFilter, "a singleton cannot be filtered"));
        }
        call.precondition = Precondition::of(&self.caller.headers);
        let Some(found) = self.perform(&call, &target, Body::Bytes(body)).await? else {
            return Ok(reply::empty(StatusCode::NO_CONTENT));
        };
        let mut reply = match target.action {
            Action::Get if call.precondition.is_cached(found.version.as_deref()) => {
                reply::empty(StatusCode::NOT_MODIFIED)
            }
            action => reply::json(success(action, true), found.to_json()),
        };
        reply::set_header(&mut reply, LOCATION, Some(&found.location));
        reply::set_header(
            &mut reply,
            ETAG,
            found.version.as_deref().filter(|_| self.provider.capabilities.etag),
        );
        Ok(reply)
    }

    /// Runs one operation, alone or in a bulk request. `None` if it gives no resource.
    pub async fn perform(
        &self,
        call: &Call<'_>,
        target: &Target<'_>,
        body: Body<'_>,
    ) -> Result<Option<Found>> {
        let (backend, id) = (&target.mount.backend, target.id);
        match target.action {
            Action::Create => backend.create(call, body).await.map(Some),
            Action::Get => backend.get(call, id).await.map(Some),
            Action::Update if !target.is_patch => backend.replace(call, id, body).await.map(Some),
            Action::Update if self.provider.capabilities.patch => {
                backend.patch(call, id, body).await
            }
            Action::Update => Err(Error::not_implemented("PATCH is not supported")),
            Action::Delete => backend.delete(call, id).await.map(|()| None),
            Action::List => Err(Error::value("the path must name one resource")),
        }
    }
}

pub(super) fn success(action: Action, has_resource: bool) -> StatusCode {
    match (action, has_resource) {
        (Action::Create, _) => StatusCode::CREATED,
        (_, true) => StatusCode::OK,
        (_, false) => StatusCode::NO_CONTENT,
    }
}

pub(super) fn requested(request: &SearchRequest) -> Requested {
    Requested::parse(
        request.attributes.iter().map(String::as_str),
        request.excluded.iter().map(String::as_str),
    )
}
