use std::fmt;

use http::StatusCode;

/// The `scimType` of an error (RFC 7644 table 9, RFC 9865 table 3).
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ScimType {
    /// A filter is malformed or does not fit the schema.
    InvalidFilter,
    /// The request asks for more work than the service will do.
    TooMany,
    /// A unique value is taken.
    Uniqueness,
    /// The change conflicts with the attribute's mutability.
    Mutability,
    /// The body is malformed.
    InvalidSyntax,
    /// A PATCH path is malformed or unknown.
    InvalidPath,
    /// A PATCH path selects nothing.
    NoTarget,
    /// A value is missing or does not fit its attribute.
    InvalidValue,
    /// The protocol version is not supported.
    InvalidVers,
    /// The URL holds sensitive information.
    Sensitive,
    /// The cursor was not issued for this query.
    InvalidCursor,
    /// The cursor is too old.
    ExpiredCursor,
    /// The page size is not acceptable.
    InvalidCount,
}

impl ScimType {
    /// The keyword on the wire.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::InvalidFilter => "invalidFilter",
            Self::TooMany => "tooMany",
            Self::Uniqueness => "uniqueness",
            Self::Mutability => "mutability",
            Self::InvalidSyntax => "invalidSyntax",
            Self::InvalidPath => "invalidPath",
            Self::NoTarget => "noTarget",
            Self::InvalidValue => "invalidValue",
            Self::InvalidVers => "invalidVers",
            Self::Sensitive => "sensitive",
            Self::InvalidCursor => "invalidCursor",
            Self::ExpiredCursor => "expiredCursor",
            Self::InvalidCount => "invalidCount",
        }
    }

    pub(super) fn status(self) -> StatusCode {
        match self {
            Self::Uniqueness => StatusCode::CONFLICT,
            Self::Sensitive => StatusCode::FORBIDDEN,
            _ => StatusCode::BAD_REQUEST,
        }
    }
}

impl fmt::Display for ScimType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}
