//! The keys by which unique values are compared.

use crate::schema::AttributePath;
use crate::value::{Object, Scalar, text};

/// Text that is the same for two values of the attribute exactly if they are `eq`.
pub fn unique_key(value: &Scalar<'_>, path: &AttributePath) -> String {
    match value {
        Scalar::Text(text) => text::comparable(text, path.leaf().case_exact).into_owned(),
        Scalar::PasswordHash(hash) => hash.to_string(),
        Scalar::Boolean(flag) => flag.to_string(),
        Scalar::Integer(number) => number.to_string(),
        Scalar::Decimal(number) => (number + 0.0).to_string(),
        Scalar::DateTime(time) => {
            format!("{}.{:09}", time.unix_seconds(), time.subsec_nanoseconds())
        }
    }
}

/// The [`unique_key`] of each value that `resource` has for these attributes.
pub fn unique_keys<'a>(
    resource: &'a dyn Object,
    unique: &'a [AttributePath],
) -> impl Iterator<Item = (AttributePath, String)> {
    unique.iter().flat_map(move |path| {
        path.scalars(resource).map(move |value| (*path, unique_key(&value, path)))
    })
}
