//! A resource type as it is registered, and as the running service holds it.

use std::fmt;
use std::sync::{Arc, PoisonError, RwLock};

use super::backend::{Backend, Typed};
use super::handler::AnyValidator;
use super::{Features, Handler, Validator};
use crate::resource::ScimResource;
use crate::rules::Rules;
use crate::schema::{AttributePath, Descriptor, PathOf};

type Validators<R> = Vec<Box<dyn AnyValidator<R>>>;

/// A resource type with its handler, and whatever else is chosen at registration.
#[must_use]
pub struct Endpoint<R> {
    backend: Box<dyn FnOnce(Validators<R>) -> Box<dyn Backend> + Send>,
    validators: Validators<R>,
    features: Features,
    unique: Vec<AttributePath>,
}

impl<R: ScimResource> Endpoint<R> {
    /// Serves `R` through `handler`.
    pub fn new(handler: impl Handler<R>) -> Self {
        Self {
            backend: Box::new(|validators| Box::new(Typed::new(handler, validators))),
            validators: Vec::new(),
            features: Features::default().with_singleton(R::describe().is_singleton()),
            unique: Registration::of::<R>().unique,
        }
    }

    /// Adds a request validator, which runs after those added before.
    pub fn validator(mut self, validator: impl Validator<R>) -> Self {
        self.validators.push(Box::new(validator));
        self
    }

    /// Sets the features that the type starts with.
    pub fn features(mut self, features: Features) -> Self {
        self.features = features.inheriting(&self.features);
        self
    }

    /// Makes an attribute unique that the derive does not, such as `Group::DISPLAY_NAME`.
    /// `/Schemas` says so and the ready-made stores enforce it; your own handler has to.
    pub fn unique(mut self, attribute: impl PathOf<R>) -> Self {
        let path = attribute.attribute_path();
        let path = path.comparable().unwrap_or(path);
        if !self.unique.contains(&path) {
            self.unique.push(path);
        }
        self
    }

    pub(super) fn mount(self, rules: &Rules) -> Mount {
        let descriptor = R::describe();
        Mount {
            descriptor,
            has_validators: !self.validators.is_empty(),
            backend: (self.backend)(self.validators),
            registration: Registration { descriptor, unique: self.unique },
            live: Live::new(self.features, rules),
        }
    }
}

impl<R: ScimResource> fmt::Debug for Endpoint<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Endpoint")
            .field("type", &R::NAME)
            .field("features", &self.features)
            .finish_non_exhaustive()
    }
}

/// What a handler is told about its type when the service is built.
#[derive(Debug, Clone)]
pub struct Registration {
    descriptor: &'static Descriptor,
    unique: Vec<AttributePath>,
}

impl Registration {
    /// `R` as the derive declares it.
    pub fn of<R: ScimResource>() -> Self {
        let descriptor = R::describe();
        Self {
            descriptor,
            unique: descriptor.paths().into_iter().filter(|path| path.leaf().unique).collect(),
        }
    }

    /// The type.
    pub fn descriptor(&self) -> &'static Descriptor {
        self.descriptor
    }

    /// The attributes of which no two resources of a tenant may share a value.
    pub fn unique(&self) -> &[AttributePath] {
        &self.unique
    }
}

pub(super) struct Mount {
    pub descriptor: &'static Descriptor,
    pub registration: Registration,
    pub backend: Box<dyn Backend>,
    pub has_validators: bool,
    pub live: Live,
}

/// What can change while the service runs.
#[derive(Clone)]
pub(super) struct Settings {
    pub features: Features,
    /// The service's rules, with this type's changed defaults.
    pub rules: Rules,
}

/// An operation takes one snapshot and keeps it.
pub(super) struct Live(RwLock<Arc<Settings>>);

impl Live {
    pub fn new(features: Features, rules: &Rules) -> Self {
        Self(RwLock::new(Arc::new(Settings { features, rules: rules.clone() })))
    }

    pub fn get(&self) -> Arc<Settings> {
        Arc::clone(&self.0.read().unwrap_or_else(PoisonError::into_inner))
    }

    pub fn update(&self, change: impl FnOnce(&mut Settings)) {
        change(Arc::make_mut(&mut self.0.write().unwrap_or_else(PoisonError::into_inner)));
    }
}
