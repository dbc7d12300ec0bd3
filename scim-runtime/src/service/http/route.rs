//! From a method and a path to an operation.

use std::sync::Arc;

use http::header::{CONTENT_ENCODING, CONTENT_TYPE, ETAG, LOCATION};
use http::{Method, StatusCode};

use super::base_url::Prefix;
use super::reply::{self, Reply};
use crate::address::Address;
use crate::codec::Body;
use crate::error::{Error, Quoted, Result, ScimType};
use crate::json::check_charset;
use crate::query::SearchRequest;
use crate::service::config::Action;
use crate::service::operation::{
    Precondition, Session, Target, no_endpoint, only, requested, success,
};

impl Session<'_> {
    pub async fn route(&self, body: &[u8]) -> Result<Reply> {
        let path = self.path();
        let address = Address::parse(path).ok_or_else(|| no_endpoint(path))?;
        self.check_encoding(body)?;
        let id = address.id.as_deref();
        let query = || SearchRequest::from_query_string(self.uri.query().unwrap_or_default());
        let posted = || if self.method == Method::POST { Ok(body) } else { Err(only("POST")) };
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
            ("bulk", None) => self.bulk(posted()?, &requested(&query()?)).await.map(reply::ok),
            (".search", None) => self.search_all(&search()?).await.map(reply::ok),
            ("", None) if self.method == Method::GET => {
                self.search_all(&query()?).await.map(reply::ok)
            }
            ("", None) => Err(only("GET")),
            ("me", None) => self.me(&query()?, body).await,
            _ => self
                .discover(&address, query)
                .unwrap_or_else(|| Err(no_endpoint(path)))
                .map(reply::ok),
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
            return self.search(&[(target.mount, call)], request).await.map(reply::ok);
        }
        if target.settings.features.is_singleton()
            && target.action == Action::Get
            && request.filter.is_some()
        {
            return Err(Error::scim(ScimType::InvalidFilter, "a singleton cannot be filtered"));
        }
        call.precondition = Precondition::of(&self.caller.headers);
        let Some(found) = self.perform(&call, &target, Body::Bytes(body)).await? else {
            let mut reply = reply::empty(StatusCode::NO_CONTENT);
            if target.is_patch {
                reply::set_header(&mut reply, LOCATION, Some(&call.location(target.id)));
                let version = call.reported_version().filter(|_| self.provider.capabilities.etag);
                reply::set_header(&mut reply, ETAG, version.as_deref());
            }
            return Ok(reply);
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
}
