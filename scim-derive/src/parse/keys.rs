//! The keys of `#[scim(…)]`: how each is spelt, what it takes and where it goes.

/// What `#[scim(…)]` stands on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place {
    Resource,
    Extension,
    Complex,
    Enum,
    Field,
    Variant,
}

impl Place {
    pub fn noun(self) -> &'static str {
        match self {
            Self::Resource => "a resource struct",
            Self::Extension => "an extension struct",
            Self::Complex => "a complex struct",
            Self::Enum => "an enum",
            Self::Field => "a field",
            Self::Variant => "a variant",
        }
    }
}

/// What follows a key.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Flag,
    Text,
    Texts,
    Path,
    TextOrPath,
    Expr,
}

macro_rules! keys {
    ($($key:ident $name:literal $form:ident $example:literal [$($place:ident)*];)*) => {
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub enum Key { $($key),* }

        impl Key {
            pub const ALL: &[Self] = &[$(Self::$key),*];

            pub fn name(self) -> &'static str {
                match self { $(Self::$key => $name),* }
            }

            pub fn form(self) -> Form {
                match self { $(Self::$key => Form::$form),* }
            }

            /// The key as it could be written.
            pub fn example(self) -> &'static str {
                match self { $(Self::$key => concat!($name, $example)),* }
            }

            pub fn places(self) -> &'static [Place] {
                match self { $(Self::$key => &[$(Place::$place),*]),* }
            }
        }
    };
}

keys! {
    Schema "schema" Text " = \"urn:example:scim:schemas:2.0:Device\"" [Resource Extension];
    Name "name" Text " = \"Device\"" [Resource Extension];
    Endpoint "endpoint" Text " = \"/Devices\"" [Resource];
    Singleton "singleton" Flag "" [Resource];
    Crate "crate" Path " = my_scim" [Resource Extension Complex Enum];
    Rename "rename" Text " = \"type\"" [Field Variant];
    Required "required" Flag "" [Field];
    ReadOnly "read_only" Flag "" [Field];
    WriteOnly "write_only" Flag "" [Field];
    Immutable "immutable" Flag "" [Field];
    Returned "returned" Text " = \"request\"" [Field];
    Unique "unique" Flag "" [Field];
    CaseExact "case_exact" Flag "" [Field];
    CanonicalValues "canonical_values" Texts " = [\"work\", \"home\"]" [Field];
    ReferenceTypes "reference_types" Texts " = [\"User\", \"external\"]" [Field];
    ResourceRef "resource_ref" TextOrPath " = \"User\"" [Field];
    Default "default" Expr " = \"EN\"" [Field];
    Validate "validate" Path " = my_function" [Field Resource Extension Complex];
    MinLength "min_length" Expr " = 1" [Field];
    MaxLength "max_length" Expr " = 40" [Field];
    Pattern "pattern" Text " = \"[a-z]+\"" [Field];
    Minimum "minimum" Expr " = 1" [Field];
    Maximum "maximum" Expr " = 100" [Field];
    MultipleOf "multiple_of" Expr " = 5" [Field];
    MinItems "min_items" Expr " = 1" [Field];
    MaxItems "max_items" Expr " = 10" [Field];
    NotBefore "not_before" Text " = \"2020-01-01T00:00:00Z\"" [Field];
    NotAfter "not_after" Text " = \"2040-01-01T00:00:00Z\"" [Field];
    KeepOnPut "keep_on_put" Flag "" [Field];
    Extension "extension" Flag "" [Field];
    OtherExtensions "other_extensions" Flag "" [Field];
    Skip "skip" Flag "" [Field];
    Flatten "flatten" Flag "" [Field];
}

impl Key {
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|key| key.name() == name)
    }

    pub fn of(place: Place) -> impl Iterator<Item = Self> {
        Self::ALL.iter().copied().filter(move |key| key.places().contains(&place))
    }

    /// The key that someone who wrote `name` probably meant.
    pub fn closest(name: &str, place: Place) -> Option<Self> {
        let name = name.to_lowercase();
        Self::of(place)
            .map(|key| (strsim::osa_distance(&name, key.name()), key))
            .filter(|(distance, key)| {
                *distance <= name.len().max(3) / 3 || key.name().starts_with(&name)
            })
            .min_by_key(|(distance, _)| *distance)
            .map(|(_, key)| key)
    }
}
