//! Random definitions of attributes.

use fastrand::Rng;
use serde_json::{Value, json};

const NAMES: &str = "value type kind $ref reference primary self Self crate match async gen new \
    name path patch nameSub employeeId employee_id employee-id URL x509 a$b clone default user";
const TYPES: &str = "string boolean decimal integer dateTime binary reference complex";

pub fn pick<T: Clone>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())].clone()
}

fn word(rng: &mut Rng, words: &'static str) -> &'static str {
    pick(rng, &Vec::from_iter(words.split(' ')))
}

pub fn prose(rng: &mut Rng) -> String {
    const WORDS: &str =
        "text and-some-more */ \" \\ \n \n\n \r \t ``` ~~~ # - 1. > [link] https://example.com é";
    (0..rng.usize(..40)).fold("Some".to_owned(), |text, _| text + " " + word(rng, WORDS))
}

pub fn markup(rng: &mut Rng) -> String {
    const WORDS: &str = "``` ~~~ # - 1. > <b> \u{202e} \0 [^a]: \n\n\t\tpanic!()\n\n \n```\nx\n```";
    format!("{} {} {}", word(rng, WORDS), word(rng, WORDS), prose(rng))
}

/// Attributes whose characteristics agree with each other.
pub fn sound(rng: &mut Rng, top: bool) -> Vec<Value> {
    let mut names: Vec<_> = NAMES.split(' ').filter(|name| *name != "Self").collect();
    rng.shuffle(&mut names);
    names[..rng.usize(1..if top { 10 } else { 5 })].iter().map(|n| one(n, top, rng)).collect()
}

fn one(name: &str, top: bool, rng: &mut Rng) -> Value {
    let kind = Some(word(rng, TYPES)).filter(|kind| top || *kind != "complex").unwrap_or("string");
    let (many, is_complex) = (rng.u8(..3) == 0, kind == "complex");
    let mutability = word(
        rng,
        if is_complex { "readWrite immutable" } else { "readWrite readOnly immutable writeOnly" },
    );
    let returned = match mutability {
        "writeOnly" => "never",
        _ => word(rng, "default default always request"),
    };
    let mut attribute = json!({"name": name, "type": kind, "multiValued": many,
        "required": rng.bool(), "mutability": mutability, "returned": returned});
    let (default, mut options) = match kind {
        "string" => (
            json!("a\\\"é"),
            json!({"caseExact": true, "canonicalValues": ["x", "\"\n"],
            "minLength": 2, "maxLength": 9, "pattern": pick(rng, &[r"a\S+", "[^#]*\"é"])}),
        ),
        "reference" if rng.bool() => {
            attribute["caseExact"] = true.into();
            attribute["referenceTypes"] = json!(["resource"]);
            attribute["resourceType"] = "User".into();
            (json!("1"), json!({}))
        }
        "reference" => (json!("a:b"), json!({"referenceTypes": ["User", "external"]})),
        "integer" => {
            (json!(-6), json!({"minimum": i64::MIN, "maximum": 1_u64 << 40, "multipleOf": 3}))
        }
        "decimal" => (
            json!(pick(rng, &[1.0, 2.5])),
            json!({"minimum": -1e-7, "maximum": 1e30, "multipleOf": 0.1}),
        ),
        "dateTime" => (
            json!("2030-01-01T00:00:00.5+02:00"),
            json!({"notBefore": "0000-01-01T00:00:00Z", "notAfter": "9999-12-31T23:59:59Z"}),
        ),
        "binary" => (json!("AQI="), json!({})),
        "boolean" => (json!(true), json!({})),
        _ => {
            attribute["subAttributes"] = sound(rng, false).into();
            (Value::Null, json!({}))
        }
    };
    options["description"] = prose(rng).into();
    if !is_complex && kind != "boolean" {
        options["uniqueness"] = "server".into();
    }
    if !is_complex && returned != "never" {
        options["defaultValue"] = if many { json!([default, default]) } else { default };
    }
    if many {
        (options["minItems"], options["maxItems"]) = (1.into(), 2.into());
    }
    for (key, value) in options.as_object().into_iter().flatten().filter(|_| rng.bool()) {
        attribute[key] = value.clone();
    }
    attribute
}

/// Attributes with any value for any key, nested `depth` deep.
pub fn wild(rng: &mut Rng, depth: u8) -> Vec<Value> {
    const ODD_NAMES: &str = "id ID externalId meta schemas password userName members 2fa a.b é";
    let values = json!([
        0, 1, 3, -2, 2.5, 1e25, u64::MAX, "4", "", "x", "(", "AQI", true, ["a", 1], [], null,
        "2030-01-01T00:00:00", "2020-02-29T23:59:60-08:00", {"value": "x"},
    ]);
    let values = values.as_array().map_or(&[][..], Vec::as_slice);
    let one = |_| {
        let names = pick(rng, &[NAMES, NAMES, ODD_NAMES]);
        let mut attribute = json!({
            "name": word(rng, names), "type": word(rng, TYPES), "description": markup(rng),
            "multiValued": rng.bool(), "required": rng.bool(), "caseExact": rng.bool(),
            "mutability": word(rng, "readWrite readOnly immutable writeOnly READ_ONLY"),
            "returned": word(rng, "default default always request never"),
            "uniqueness": word(rng, "none server global Maker"),
        });
        const KEYS: &str = "minLength maxLength pattern minimum maximum multipleOf minItems \
            maxItems notBefore notAfter defaultValue defaultValue defaultValue canonicalValues \
            referenceTypes resourceType vendorKey";
        for _ in 0..rng.usize(..8) {
            attribute[word(rng, KEYS)] = pick(rng, values);
        }
        if depth > 0 && rng.u8(..5) == 0 {
            attribute["subAttributes"] = wild(rng, depth - 1).into();
        }
        attribute
    };
    (0..4 + 2 * depth).map(one).collect()
}
