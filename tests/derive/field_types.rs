use scim_runtime::model::Meta;
use scim_runtime::{Patch, ScimResource, ScimValue};
use serde_json::json;
use uuid::Uuid;

use crate::printer::*;

#[derive(Debug, Clone, PartialEq)]
pub struct Floor(pub u8);

impl ScimValue for Floor {
    type Wire = u8;
    type Error = &'static str;

    fn to_wire(&self) -> u8 {
        self.0
    }

    fn from_wire(floor: u8) -> Result<Self, Self::Error> {
        if floor == 13 { Err("there is no 13th floor") } else { Ok(Self(floor)) }
    }
}

type Names = Vec<String>;
type MaybeSite = Option<Site>;

#[derive(Debug, Clone, Default, PartialEq, ScimResource)]
#[scim(schema = "urn:example:Desk")]
struct Desk {
    id: Option<String>,
    meta: Option<Meta>,
    #[scim(maximum = 20)]
    floor: Option<Floor>,
    owner: Option<Uuid>,
    #[scim(max_items = 2)]
    names: Names,
    site: MaybeSite,
    drawers: Option<Vec<u8>>,
}

#[test]
fn serde_keeps_every_type() {
    let text = serde_json::to_string(&printer()).unwrap();
    assert_eq!(serde_json::from_str::<Printer>(&text).unwrap(), printer());
}

#[test]
fn an_alias_is_the_type_that_it_stands_for() {
    assert_eq!(definition::<Desk>("names")["multiValued"], true);
    assert_eq!("site.room".parse::<DeskPath>().unwrap(), DeskPath::SiteSub(SitePath::Room));
}

#[test]
fn a_newtype_is_checked_by_its_conversion_and_its_keys() {
    let owner = Uuid::from_u128(7);
    let desk: Desk = decode(json!({ "floor": 3, "owner": owner.to_string() })).unwrap();
    assert!(Desk::FLOOR.lt(Floor(4)).and(Desk::OWNER.eq(owner)).matches(&desk));
    assert!(decode::<Desk>(json!({ "floor": 13 })).unwrap_err().detail().contains("no 13th floor"));
    assert!(decode::<Desk>(json!({ "floor": 21 })).is_err());
}

#[test]
fn an_optional_list_is_none_when_empty() {
    let mut desk: Desk = decode(json!({ "drawers": [] })).unwrap();
    assert_eq!(desk.drawers, None);
    Patch::from(Desk::DRAWERS.add([1, 2])).apply(&mut desk).unwrap();
    Patch::from(Desk::DRAWERS.remove_values([1])).apply(&mut desk).unwrap();
    assert_eq!(desk.drawers, Some(vec![2]));
    Patch::from(Desk::DRAWERS.remove_values([2])).apply(&mut desk).unwrap();
    assert_eq!(desk.drawers, None);
}

#[test]
fn an_enum_is_its_canonical_value_in_any_case() {
    assert_eq!(definition::<Printer>("ink")["canonicalValues"], json!(["toner", "solidWax", "UV"]));
    assert_eq!(serde_json::to_value(Ink::SolidWax).unwrap(), "solidWax");
    assert_eq!(serde_json::from_value::<Ink>(json!("SOLIDwax")).unwrap(), Ink::SolidWax);
    let error = serde_json::from_value::<Ink>(json!("oil")).unwrap_err();
    assert_eq!(error.to_string(), "expected one of toner, solidWax, UV");
}
