//! What a hook is handed to say what is wrong.

use std::fmt::{self, Display};
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};

use crate::error::Violations;
use crate::schema::{Attribute, PathOf};

/// Where the hook of a struct `T`, or a request validator, puts its findings.
///
/// It dereferences to the [`Violations`] found so far, which also set the status and headers.
pub struct Report<'a, T> {
    parent: Option<&'static Attribute>,
    violations: &'a mut Violations,
    subject: PhantomData<fn(&T)>,
}

impl<'a, T> Report<'a, T> {
    #[doc(hidden)]
    pub fn new(parent: Option<&'static Attribute>, violations: &'a mut Violations) -> Self {
        Self { parent, violations, subject: PhantomData }
    }

    /// Refuses the value as a whole.
    pub fn error(&mut self, message: impl Display) {
        self.violations.add(self.parent.map(|parent| parent.full_name.as_str()), message);
    }

    /// Refuses one attribute.
    pub fn error_at(&mut self, path: impl PathOf<T>, message: impl Display) {
        let path = path.attribute_path();
        let in_parent = self
            .parent
            .and_then(|parent| path.steps().try_fold(parent, |at, step| at.subs.get(step.index)));
        self.violations.add(Some(&in_parent.unwrap_or(path.leaf()).full_name), message);
    }
}

impl<T> fmt::Debug for Report<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Report").field(&self.violations).finish()
    }
}

impl<T> Deref for Report<'_, T> {
    type Target = Violations;

    fn deref(&self) -> &Violations {
        self.violations
    }
}

impl<T> DerefMut for Report<'_, T> {
    fn deref_mut(&mut self) -> &mut Violations {
        self.violations
    }
}

/// Where the hook of a field puts its findings: a [`Report`] whose `error` is on that field.
pub type FieldReport<'a> = Report<'a, ()>;
