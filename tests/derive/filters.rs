use proptest::prelude::*;
use scim_runtime::filter::Expr;
use scim_runtime::{Binary, DateTime, Filter, Rules};

use crate::printer::*;

#[track_caller]
fn check(filter: Filter<Printer>, text: &str, holds: bool) {
    assert_eq!(filter.to_string(), text);
    assert_eq!(Filter::parse(text, &Rules::rfc()).unwrap(), filter);
    assert_eq!(filter.matches(&printer()), holds, "{text}");
}

#[test]
fn each_type_compares_with_its_own_values() {
    let noon: DateTime = "2030-01-02T12:00:00Z".parse().unwrap();
    check(Printer::LABEL.eq("HALL"), r#"label eq "HALL""#, true);
    check(Printer::ONLINE.ne(true), "online ne true", false);
    check(Printer::SPEED.ge(40), "speed ge 40", true);
    check(Printer::PAGES.gt(u64::MAX - 1), "pages gt 18446744073709551614", true);
    check(Printer::WEIGHT.le(9.0), "weight le 9.0", false);
    check(Printer::INSTALLED.lt(noon), r#"installed lt "2030-01-02T12:00:00Z""#, true);
    check(Printer::FIRMWARE.eq(Binary::from_bytes("rev7")), r#"firmware eq "cmV2Nw==""#, true);
    check(Printer::INK.eq(Ink::SolidWax), r#"ink eq "solidWax""#, true);
}

#[test]
fn text_is_searched_and_anything_tested_for_presence() {
    check(Printer::LABEL.contains("al"), r#"label co "al""#, true);
    check(Printer::TAGS.starts_with("lo"), r#"tags sw "lo""#, true);
    check(Printer::LABEL.ends_with("x"), r#"label ew "x""#, false);
    check(Printer::LEASE.present(), "urn:example:Lease pr", true);
    check(Printer::SITE.unassigned(), "site eq null", false);
    check(!Printer::SITE.unassigned(), "site ne null", true);
}

#[test]
fn combinations_keep_their_grouping() {
    let either = Printer::SPEED.lt(20).or(Printer::ONLINE.eq(true));
    let text = "(speed lt 20 or online eq true) and not (label pr)";
    check(either.and(!Printer::LABEL.present()), text, false);
}

#[test]
fn any_asks_one_value_for_the_whole_filter() {
    let photo = || Tray::TYPE.eq("photo");
    let text = r#"trays[type eq "photo" and value eq 1]"#;
    check(Printer::TRAYS.any(photo().and(Tray::VALUE.eq(1))), text, false);
    check(Printer::TRAYS.any(photo()), r#"trays[type eq "photo"]"#, true);
    check(Printer::TAGS.any(Printer::TAGS.value().ne("red")), r#"tags[value ne "red"]"#, true);
    let sizes = Printer::TRAYS.get(Tray::SIZES);
    check(sizes.any(sizes.value().eq("a5")), r#"trays.sizes[value eq "a5"]"#, true);
}

#[test]
fn get_reaches_into_an_extension_from_either_end() {
    let text = r#"urn:example:Lease:depot.building eq "South""#;
    check(Printer::LEASE.get(Lease::DEPOT).get(Site::BUILDING).eq("South"), text, true);
    check(Printer::LEASE.get(Lease::DEPOT.get(Site::BUILDING)).eq("South"), text, true);
}

#[test]
fn a_filter_in_brackets_names_the_attribute_of_the_resource() {
    let filter = Printer::TRAYS.any(Tray::TYPE.present());
    let Expr::Any(outer, inner) = filter.expr() else { panic!("{filter}") };
    let Expr::Present(inner) = **inner else { panic!("{filter}") };
    assert!(std::ptr::eq(inner.leaf(), outer.leaf().sub_attribute("type").unwrap()));
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: proptest::test_runner::RngSeed::Fixed(7643),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_text_and_number_parse_back(text in r#"(["\\\[\]() \x00-\x1f]|\PC){0,12}"#, weight: f64) {
        let filter = Printer::TRAYS.any(Tray::TYPE.eq(&text)).or(Printer::WEIGHT.gt(weight));
        prop_assert_eq!(Filter::parse(&filter.to_string(), &Rules::rfc()).unwrap(), filter);
    }
}
