//! What a client may do with an attribute, as a type, so that a handle offers only that.

/// Filters and patches are both allowed.
#[derive(Debug)]
pub enum ReadWrite {}

/// Only filters are allowed.
#[derive(Debug)]
pub enum ReadOnly {}

/// Only patches are allowed.
#[derive(Debug)]
pub enum WriteOnly {}

#[doc(hidden)]
pub trait Access {
    /// The access to a sub-attribute that has `Own` by itself.
    type Within<Own: Access>: Access;
}

impl Access for ReadWrite {
    type Within<Own: Access> = Own;
}

impl Access for ReadOnly {
    type Within<Own: Access> = Self;
}

impl Access for WriteOnly {
    type Within<Own: Access> = Self;
}
