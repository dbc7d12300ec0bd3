use scim_runtime::model::{EnterpriseUserPath, ManagerPath, User, UserPath};
use scim_runtime::schema::PathOf;
use scim_runtime::{Projection, Rules, ScimResource, ScimType};

use crate::printer::*;

pub fn assert_every_path_round_trips<R: ScimResource>() {
    for path in R::descriptor().paths() {
        let variant: R::Path = path.to_string().to_uppercase().parse().unwrap();
        assert_eq!(variant.to_string(), path.to_string());
        assert_eq!(variant.attribute_path(), path);
    }
}

#[test]
fn every_path_parses_in_any_case_and_prints_as_declared() {
    assert_every_path_round_trips::<Printer>();
    assert_every_path_round_trips::<User>();
}

#[test]
fn variants_nest_for_sub_attributes_and_extensions() {
    let manager = UserPath::EnterpriseSub(EnterpriseUserPath::ManagerSub(ManagerPath::Ref));
    let urn = "urn:ietf:params:scim:schemas:extension:enterprise:2.0:User";
    assert_eq!(manager.to_string(), format!("{urn}:manager.$ref"));
    assert_eq!("trays".parse::<PrinterPath>().unwrap(), PrinterPath::Trays);
    assert_eq!("trays.type".parse::<PrinterPath>().unwrap(), PrinterPath::TraysSub(TrayPath::Type));
    assert_eq!(LEASE.parse::<PrinterPath>().unwrap(), PrinterPath::Lease);
    assert_eq!("urn:example:Printer:label".parse::<PrinterPath>().unwrap(), PrinterPath::Label);
}

#[test]
fn anything_else_is_an_invalid_path() {
    for text in ["", "colour", "label.x", "ink.x", "site.room.x", "trays[value eq 1]", "lessor"] {
        let error = text.parse::<PrinterPath>().unwrap_err();
        assert_eq!(error.scim_type(), Some(ScimType::InvalidPath), "{text}");
    }
}

#[test]
fn handles_and_variants_both_build_projections() {
    let rules = Rules::default();
    let built = Projection::<Printer>::new(&rules)
        .include(Printer::LEASE.get(Lease::DEPOT).get(Site::ROOM))
        .include(PrinterPath::Trays)
        .exclude(Printer::TRAYS.get(Tray::SIZES));
    assert_eq!(built.attributes(), "urn:example:Lease:depot.room,trays");
    let parsed = Projection::parse(&built.attributes(), &built.excluded_attributes(), &rules);
    assert_eq!(parsed.unwrap(), built);
}
