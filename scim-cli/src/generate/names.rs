//! Rust names that are legal and distinct.

use std::collections::HashSet;

use heck::{ToSnakeCase, ToUpperCamelCase};

/// What generated code uses, and what a program that imports it would hate to lose.
const TAKEN_TYPES: &str = "Binary Box Clone Copy DateTime Debug Default Drop Eq Err From Into \
    Iterator Meta None Ok Option Ord PartialEq Password Result ScimComplex ScimExtension \
    ScimResource Self Send Sized Some String Sync Vec";

const KEYWORDS: &str = "abstract as async await become box break const continue crate do dyn else \
    enum extern false final fn for gen if impl in let loop macro match mod move mut override priv \
    pub ref return self static struct super trait true try type typeof unsafe unsized use virtual \
    where while yield";

/// What the derive declares for a struct, as endings of its name.
const COMPANIONS: &[&str] = &["", "Path", "Patch", "PatchVisitor"];

/// The names that have been given out in one scope.
pub struct Names {
    taken: HashSet<String>,
    endings: &'static [&'static str],
    /// What goes before the number that makes a name distinct.
    separator: &'static str,
    ignores_case: bool,
}

impl Names {
    pub fn of_types() -> Self {
        Self { endings: COMPANIONS, ..Self::besides(TAKEN_TYPES) }
    }

    pub fn of_fields() -> Self {
        Self { separator: "_", ..Self::besides("") }
    }

    /// For names on the wire; `reserved` is in lower case.
    pub fn in_any_case(reserved: &str) -> Self {
        Self { ignores_case: true, ..Self::besides(reserved) }
    }

    fn besides(reserved: &str) -> Self {
        let taken = reserved.split_whitespace().map(str::to_owned).collect();
        Self { taken, endings: &[""], separator: "", ignores_case: false }
    }

    /// Takes `name`, or else `alternative`, or else `name` with a number.
    pub fn claim(&mut self, name: &str, alternative: Option<String>) -> String {
        let (stem, separator) = (name.trim_end_matches('_'), self.separator);
        let numbered = (2..).map(|number: usize| format!("{stem}{separator}{number}"));
        let mut candidates = [name.to_owned()].into_iter().chain(alternative).chain(numbered);
        candidates.find(|candidate| self.take(candidate)).unwrap_or_default()
    }

    fn take(&mut self, name: &str) -> bool {
        let name = if self.ignores_case { name.to_ascii_lowercase() } else { name.to_owned() };
        let family: Vec<_> = self.endings.iter().map(|ending| format!("{name}{ending}")).collect();
        let free = family.iter().all(|member| !self.taken.contains(member));
        if free {
            self.taken.extend(family);
        }
        free
    }
}

/// `name` as a type's name. For one with no ASCII letter, the end of the schema's `id` stands in.
pub fn of_type(name: &str, id: &str) -> String {
    let camel = [name, last_segment(id)].into_iter().map(camel).find(|name| !name.is_empty());
    match camel {
        Some(name) if name.starts_with(|c: char| c.is_ascii_alphabetic()) => name,
        digits => format!("Type{}", digits.unwrap_or_default()),
    }
}

/// `name` behind the part of `id` that tells it from its namesakes, as in `AcmeUser`.
pub fn qualified(name: &str, id: &str) -> Option<String> {
    const USUAL: &str = "urn http https ietf params scim schema schemas extension extensions core";
    let is_telling = |segment: &&str| {
        segment.trim_start_matches('v').starts_with(|c: char| c.is_ascii_alphabetic())
            && !USUAL.split(' ').any(|usual| usual.eq_ignore_ascii_case(segment))
            && camel(segment) != name
    };
    id.rsplit([':', '/']).find(is_telling).map(|segment| format!("{}{name}", camel(segment)))
}

pub fn last_segment(id: &str) -> &str {
    id.rsplit([':', '/']).find(|segment| !segment.is_empty()).unwrap_or(id)
}

pub fn camel(text: &str) -> String {
    text.replace(|c: char| !c.is_ascii(), " ").to_upper_camel_case()
}

/// The field for a legal attribute name. `kind` and `reference` are as in the built-in models.
pub fn of_field(name: &str) -> String {
    match name.to_snake_case() {
        _ if name == "$ref" => "reference".into(),
        snake if snake == "type" => "kind".into(),
        snake if KEYWORDS.split_whitespace().any(|keyword| keyword == snake) => snake + "_",
        snake => snake,
    }
}

/// The name of one element of a list called `name`.
pub fn singular(name: &str) -> String {
    let ends_with_one = |endings: &[&str]| endings.iter().any(|ending| name.ends_with(ending));
    match (name.strip_suffix("ies"), name.strip_suffix("es"), name.strip_suffix('s')) {
        (Some(stem), ..) => format!("{stem}y"),
        (_, Some(stem), _) if ends_with_one(&["sses", "xes", "ches", "shes"]) => stem.into(),
        (.., Some(stem)) if !ends_with_one(&["ss", "us", "is"]) => stem.into(),
        _ => name.into(),
    }
}

/// The endpoint that the derive gives a type with this name.
pub fn default_endpoint(name: &str, singleton: bool) -> String {
    let before_y = name.strip_suffix('y').filter(|stem| !stem.ends_with(['a', 'e', 'i', 'o', 'u']));
    let hisses = name.ends_with(['s', 'x', 'z']) || name.ends_with("ch") || name.ends_with("sh");
    match before_y {
        _ if singleton => format!("/{name}"),
        Some(stem) => format!("/{stem}ies"),
        None => format!("/{name}{}", if hisses { "es" } else { "s" }),
    }
}
