use crate::resource::ScimResource;
use crate::schema::{AttributePath, Descriptor};

/// What a handler is told about its type when the service is built.
#[derive(Debug, Clone)]
pub struct Registration {
    descriptor: &'static Descriptor,
    pub(crate) unique: Vec<AttributePath>,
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
