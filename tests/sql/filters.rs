//! Random filters on probes, as text.

use scim_runtime::ScimResource;
use scim_runtime::schema::{Attribute, AttributePath, AttributeType};
use scim_runtime::sql::Dialect;
use serde_json::Value;

use crate::probe::{COVER, Probe};
use crate::samples::{INSTANTS, INTEGERS, Samples, UUIDS};

const OPERATORS: &[&str] = &["eq", "ne", "eq", "ne", "gt", "ge", "lt", "le", "co", "sw", "ew"];
const NUMBERS: &[&str] = &[
    "0.1",
    "-0.5",
    "-1.5",
    "1.0",
    "2.5",
    "9007199254740992.0",
    "9223372036854775807.0",
    "9223372036854775808",
    "-9223372036854775809",
    "1e300",
    "-1e300",
];
const EXTREME_INSTANTS: &[&str] = &[
    "0000-01-01T00:00:00+23:00",
    "0000-06-01T00:00:00Z",
    "0001-01-01T00:00:00Z",
    "9999-12-31T23:59:59Z",
    "9999-12-31T23:59:59-23:00",
];

pub fn mapped_paths() -> Vec<AttributePath> {
    let is_mapped = |path: &AttributePath| match path.attribute().name() {
        "meta" => path.leaf().name() == "resourceType",
        name => name != "unmapped",
    };
    Probe::descriptor().paths().into_iter().filter(is_mapped).collect()
}

impl Samples {
    pub fn filter(&mut self, depth: usize) -> String {
        // Terms on the same attribute are the ones that get merged.
        let paths = mapped_paths();
        let few: Vec<_> = (0..self.rng.usize(1..4)).map(|_| self.pick(&paths)).collect();
        self.joined(depth, &|this| {
            let path = this.pick(&few);
            this.root_term(path)
        })
    }

    fn joined(&mut self, depth: usize, term: &dyn Fn(&mut Self) -> String) -> String {
        match if depth == 0 { 0 } else { self.rng.u8(..5) } {
            0 => term(self),
            1 => format!("not ({})", self.joined(depth - 1, term)),
            _ => {
                let count = self.rng.usize(2..4);
                let terms: Vec<_> = (0..count).map(|_| self.joined(depth - 1, term)).collect();
                format!("({})", terms.join(self.pick(&[" and ", " or "])))
            }
        }
    }

    fn root_term(&mut self, path: AttributePath) -> String {
        let leaf = path.leaf();
        let subs: Vec<_> = leaf.sub_attributes().iter().collect();
        if leaf.is_extension() {
            let operator = self.pick(&["eq", "ne"]);
            return format!("schemas {operator} \"{}\"", self.pick(&[COVER, "urn:example:Other"]));
        }
        if (subs.is_empty() && !leaf.is_multi_valued()) || self.rng.bool() {
            return self.term(&path.to_string(), leaf);
        }
        let inner = self.joined(1, &|this| match subs.is_empty() {
            true => this.term("value", leaf),
            false => {
                let sub = this.pick(&subs);
                this.term(sub.name(), sub)
            }
        });
        format!("{path}[{inner}]")
    }

    fn term(&mut self, name: &str, attribute: &Attribute) -> String {
        let compared = attribute.sub_attribute("value").unwrap_or(attribute);
        let (operators, value) = match compared.attribute_type() {
            kind if kind == AttributeType::Complex || self.rng.u8(..6) == 0 => {
                return format!("{name} {}", self.pick(&["pr", "eq null", "ne null"]));
            }
            AttributeType::Boolean => (2, self.rng.bool().to_string()),
            AttributeType::Integer | AttributeType::Decimal => match self.rng.bool() {
                true => (8, self.pick(INTEGERS).to_string()),
                false => (8, self.pick(NUMBERS).to_owned()),
            },
            AttributeType::DateTime => (8, format!("\"{}\"", self.instant(compared))),
            _ => (OPERATORS.len(), Value::from(self.text_for(compared)).to_string()),
        };
        format!("{name} {} {value}", self.pick(&OPERATORS[..operators]))
    }

    fn instant(&mut self, attribute: &Attribute) -> String {
        let fractions = ["", "", ".001", ".5", ".001001", ".001001001", ".0005", ".999999999"];
        // `julianday` is documented to read only milliseconds.
        let coarse = attribute.name() == "native" && self.dialect == Dialect::Sqlite;
        let fraction = self.pick(&fractions[..if coarse { 4 } else { fractions.len() }]);
        let pool = self.pick(&[INSTANTS, INSTANTS, EXTREME_INSTANTS]);
        let instant = self.pick(pool);
        [&instant[..19], fraction, &instant[19..]].concat()
    }

    fn text_for(&mut self, attribute: &Attribute) -> String {
        match (attribute.name(), self.rng.u8(..4)) {
            ("owner", 0) => self.pick(UUIDS).to_uppercase(),
            ("owner", 1) => self.pick(UUIDS).to_owned(),
            ("owner", 2) => self.pick(&["0A1b", "-4000-", "B1", "0a1b2c3d00004000"]).to_owned(),
            ("serial", 0 | 1) => self.pick(INTEGERS).to_string(),
            ("serial" | "id", _) => {
                self.pick(&["01", "+1", "1.0", "-0", "1", "101", "A"]).to_owned()
            }
            ("resourceType", 0) => "Probe".to_owned(),
            ("name" | "code" | "tags" | "addresses", _) => self.unicode_text(),
            (_, 0) if self.rng.bool() => self.plain_text() + "\0a",
            _ => self.plain_text(),
        }
    }
}
