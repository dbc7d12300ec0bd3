use scim_runtime::model::Meta;
use scim_runtime::{Binary, DateTime, ScimResource};
use serde_json::json;

use crate::field_types::Floor;
use crate::printer::{Ink, decode, definition};

const REGION: &str = "north";

#[derive(Debug, Clone, ScimResource)]
#[scim(schema = "urn:example:Preset")]
struct Preset {
    id: Option<String>,
    meta: Option<Meta>,
    #[scim(default = "EN")]
    text: Option<String>,
    #[scim(default = REGION)]
    constant: String,
    #[scim(default = true)]
    flag: bool,
    #[scim(default = -3)]
    small: Option<i8>,
    #[scim(default = u64::MAX)]
    large: Option<u64>,
    #[scim(default = 0.5)]
    ratio: Option<f64>,
    #[scim(default = "9999-12-31T23:59:59Z")]
    never: Option<DateTime>,
    #[scim(default = "AQI=")]
    bytes: Option<Binary>,
    #[scim(default = Ink::SolidWax)]
    variant: Option<Ink>,
    #[scim(default = "uv")]
    spelt: Ink,
    #[scim(default = Floor(2))]
    newtype: Option<Floor>,
    #[scim(default = ["a", "b"])]
    texts: Vec<String>,
    #[scim(default = vec![1, 2])]
    numbers: Option<Vec<u16>>,
    #[scim(default = Ink::Toner)]
    one: Vec<Ink>,
    #[scim(read_only, default = 1)]
    revision: u32,
}

#[test]
fn a_default_of_any_type_is_filled_in_and_published() {
    let expected = json!({
        "text": "EN", "constant": "north", "flag": true, "small": -3, "large": u64::MAX,
        "ratio": 0.5, "never": "9999-12-31T23:59:59Z", "bytes": "AQI=", "variant": "solidWax",
        "spelt": "UV", "newtype": 2, "texts": ["a", "b"], "numbers": [1, 2], "one": ["toner"],
        "revision": 1,
    });
    let filled = serde_json::to_value(decode::<Preset>(json!({})).unwrap()).unwrap();
    for (name, value) in expected.as_object().unwrap() {
        assert_eq!(&filled[name], value, "{name}");
        assert_eq!(&definition::<Preset>(name)["defaultValue"], value, "{name}");
    }
}
