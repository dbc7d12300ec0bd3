//! A resource type as it is registered.

use std::fmt;

use super::served::Choice;
use crate::error::Result;
use crate::resource::ScimResource;
use crate::rules::Rules;
use crate::schema::PathOf;
use crate::service::config::{Features, Live, ResourceTypeDocument};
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
    choice: Choice,
    endpoint: String,
    description: String,
}

impl<R: ScimResource> Endpoint<R> {
    /// Serves `R` through `handler`.
    pub fn new(handler: impl Handler<R>) -> Self {
        Self {
            backend: Box::new(|validators| Box::new(Typed::new(handler, validators))),
            validators: Vec::new(),
            features: Features::default().with_singleton(R::describe().is_singleton()),
            registration: Registration::of::<R>(),
            choice: Choice::default(),
            endpoint: R::ENDPOINT.to_owned(),
            description: R::describe().description().to_owned(),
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

    /// Serves the type at another endpoint than the derive's, such as `/People`.
    pub fn at(mut self, endpoint: &str) -> Self {
        self.endpoint = format!("/{}", endpoint.trim_matches('/'));
        self
    }

    /// Gives the type another description in `/ResourceTypes` than the struct's doc comment.
    pub fn description(mut self, description: impl Into<String>) -> Self {
        self.description = description.into();
        self
    }

    /// Takes the endpoint, the description and the [features](Features::from_resource_type) from a
    /// resource type document, each if it is there. Fails if it has another `name` or `schema`.
    pub fn resource_type(mut self, document: &[u8]) -> Result<Self> {
        let document = ResourceTypeDocument::read(document, R::describe())?;
        self.description = document.description.unwrap_or(self.description);
        if let Some(endpoint) = document.endpoint {
            self = self.at(&endpoint);
        }
        Ok(document.features.into_iter().fold(self, Self::features))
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

    /// Leaves out an attribute, a sub-attribute or an extension, such as `User::PASSWORD`.
    ///
    /// It is missing from `/Schemas` and from replies, ignored in writes, and refused in filters and
    /// sorts. What is stored for it stays.
    pub fn without(mut self, attribute: impl PathOf<R>) -> Self {
        self.choice.without.push(attribute.attribute_path());
        self
    }

    /// Leaves out all but these attributes, with their parts, and `id` and `meta`:
    /// `.only(&[&User::USER_NAME, &User::EMAILS.get(Email::VALUE), &User::ACTIVE])`.
    /// A second call narrows the first.
    pub fn only(mut self, attributes: &[&dyn PathOf<R>]) -> Self {
        self.choice.only.push(attributes.iter().map(|path| path.attribute_path()).collect());
        self
    }

    pub(crate) fn mount(mut self, rules: &Rules) -> Mount {
        let (descriptor, has_validators) = (R::describe(), !self.validators.is_empty());
        let backend = (self.backend)(self.validators);
        self.choice.only.extend(backend.attributes());
        self.registration.left_out = self.choice.left_out(descriptor);
        let mut rules = rules.clone();
        rules.scope_mut().left_out.clone_from(&self.registration.left_out);
        rules.scope_mut().unique = self.registration.unique.as_slice().into();
        let live = Live::new(self.features, &rules);
        Mount {
            descriptor,
            endpoint: self.endpoint,
            description: self.description,
            has_validators,
            batch_size: backend.batch_size(),
            backend,
            registration: self.registration,
            live,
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
