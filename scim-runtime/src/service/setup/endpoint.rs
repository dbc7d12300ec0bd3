//! A resource type as it is registered.

use std::fmt;

use crate::resource::ScimResource;
use crate::rules::Rules;
use crate::schema::PathOf;
use crate::service::config::{Features, Live};
use crate::service::handler::{AnyValidator, Handler, Registration, Validator};
use crate::service::operation::{Backend, Mount, Typed};

type Validators<R> = Vec<Box<dyn AnyValidator<R>>>;

/// A resource type with its handler, and whatever else is chosen at registration.
#[must_use]
pub struct Endpoint<R> {
    backend: Box<dyn FnOnce(Validators<R>) -> Box<dyn Backend> + Send>,
    validators: Validators<R>,
    features: Features,
    registration: Registration,
}

impl<R: ScimResource> Endpoint<R> {
    /// Serves `R` through `handler`.
    pub fn new(handler: impl Handler<R>) -> Self {
        Self {
            backend: Box::new(|validators| Box::new(Typed::new(handler, validators))),
            validators: Vec::new(),
            features: Features::default().with_singleton(R::describe().is_singleton()),
            registration: Registration::of::<R>(),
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
        if !self.registration.unique.contains(&path) {
            self.registration.unique.push(path);
        }
        self
    }

    pub(crate) fn mount(self, rules: &Rules) -> Mount {
        let descriptor = R::describe();
        Mount {
            descriptor,
            has_validators: !self.validators.is_empty(),
            backend: (self.backend)(self.validators),
            registration: self.registration,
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
