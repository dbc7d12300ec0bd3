use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use http::{Extensions, HeaderMap};

use super::identity::Identity;
use crate::projection::Selection;
use crate::schema::{AttributePath, Descriptor};

/// What a handler knows about the request. Clones are cheap.
///
/// To call a handler or a store yourself, make one with `Context::default()` or from an [`Identity`].
#[derive(Clone, Default)]
pub struct Context {
    pub(crate) request: Arc<Caller>,
    /// `None` if the whole resource is needed.
    pub(crate) needed: Option<(&'static Descriptor, Arc<Selection>)>,
    pub(crate) singleton: bool,
    pub(crate) validates: bool,
    /// Where a patch visitor reports the version.
    pub(crate) version: Option<Arc<Mutex<Option<String>>>>,
}

#[derive(Default)]
pub(crate) struct Caller {
    pub identity: Identity,
    pub headers: HeaderMap,
    pub extensions: Extensions,
}

impl Context {
    /// The client.
    pub fn identity(&self) -> &Identity {
        &self.request.identity
    }

    /// The client's tenant; empty for the default one.
    pub fn tenant(&self) -> &str {
        self.identity().tenant()
    }

    /// The request's headers.
    pub fn headers(&self) -> &HeaderMap {
        &self.request.headers
    }

    /// What your middleware put into the request's extensions.
    pub fn extensions(&self) -> &Extensions {
        &self.request.extensions
    }

    /// Whether the resource that the handler returns must hold this attribute, or a part of it.
    /// If not, the handler may skip loading it. It never says what a handler should write.
    ///
    /// Name it by a handle, such as `Group::MEMBERS`, or by the path enum.
    pub fn needs(&self, attribute: impl Into<AttributePath>) -> bool {
        let path = attribute.into();
        let for_headers = path.extension.is_none() && matches!(path.attribute.name, "id" | "meta");
        // By name, because the path may be that of a flattened type.
        for_headers
            || self.needed.as_ref().is_none_or(|(descriptor, needed)| {
                descriptor.path(&path.leaf().full_name).is_none_or(|own| needed.keeps(own.leaf()))
            })
    }

    /// Whether the type is served as a singleton, whose id is the type's name.
    pub fn is_singleton(&self) -> bool {
        self.singleton
    }

    /// Whether the type has hooks or a request validator. These see only what a patch visitor
    /// leaves to the default, so a visitor that must not get round them should leave everything.
    pub fn has_validators(&self) -> bool {
        self.validates
    }

    /// Tells the resource's version after a PATCH whose visitor ends without the resource, for the
    /// `ETag` of the 204. Call it in `finish`, on the context that `patch_visitor` was given.
    pub fn report_version(&self, version: impl Into<String>) {
        if let Some(place) = &self.version {
            *place.lock().unwrap_or_else(PoisonError::into_inner) = Some(version.into());
        }
    }
}

impl From<Identity> for Context {
    fn from(identity: Identity) -> Self {
        Self { request: Arc::new(Caller { identity, ..Caller::default() }), ..Self::default() }
    }
}

/// Leaves out the headers, which hold the client's credentials.
impl fmt::Debug for Context {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Context").field("identity", self.identity()).finish_non_exhaustive()
    }
}
