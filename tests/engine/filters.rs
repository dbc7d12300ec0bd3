//! The grammar and the meaning of filters.

use scim_runtime::prelude::*;
use scim_tests::vessel::Vessel;
use serde_json::json;

use crate::table::{presets, refusal, vessel, with_urns};

#[track_caller]
fn check(holding: &[&str], failing: &[&str]) {
    let sample = vessel(json!({
        "name": "Straße \"Ø\"", "hullNumber": "Hb", "callSign": "", "rig": "ketch", "berths": 6,
        "draught": 1.5, "launched": "2001-05-17T10:00:00+02:00", "insured": false, "ensign": "AAEC",
        "ports": ["Oslo", "Kiel"], "engine": {"power": 9}, "owner": {"value": "u1"},
        "radios": [{"value": "a", "type": "hf"}, {"value": "b", "type": "vhf", "primary": true}],
        "holds": [{"cargo": ["salt", "cod"]}, {"label": "aft"}], "<Survey>": {"passed": true},
    }));
    for (texts, expected) in [(holding, true), (failing, false)] {
        for text in texts {
            let filter = Filter::<Vessel>::parse(&with_urns(text), &Rules::rfc()).unwrap();
            assert_eq!(filter.matches(&sample), expected, "{text}");
            assert_eq!(Filter::parse(&filter.to_string(), &Rules::rfc()).unwrap(), filter);
        }
    }
}

#[test]
fn text_compares_alike_in_either_unicode_form_and_width() {
    for name in ["José ガイ", "JOSE\u{301} カ\u{3099}イ", "Ｊｏｓé\u{3000}ｶﾞｲ"] {
        let sample = vessel(json!({"name": name, "hullNumber": "é"}));
        let holds = |text| Filter::<Vessel>::parse(text, &Rules::rfc()).unwrap().matches(&sample);
        for text in [
            "name eq \"josé ガイ\"",
            "name sw \"Jose\u{301}\"",
            "name co \"É ｶﾞ\"",
            "name ew \"ｲ\"",
            "name gt \"josf\"",
        ] {
            assert!(holds(text), "{text} of {name}");
        }
        assert!(!holds("name sw \"jose\"") && !holds("hullNumber eq \"e\u{301}\""), "{name}");
    }
}

#[test]
fn text_compares_by_unicode_case_folding_unless_it_is_case_exact() {
    check(
        &[
            r#"name eq "STRASSE \"\u00f8\"""#,
            r#"name co "ASS""#,
            r#"name sw "sTRAß""#,
            r#"name ew "ø\"""#,
            r#"name gt "strasr""#,
            r#"name lt "T""#,
            r#"name co """#,
            r#"hullNumber eq "Hb""#,
            r#"hullNumber lt "a""#,
            r#"hullNumber ge "Hb""#,
            r#"hullNumber le "Hb""#,
            r#"rig eq "KETCH""#,
            r#"rig ne "raft""#,
            r#"flag co "o""#,
            r#"flag sw "n""#,
            r#"flag ew "nO""#,
        ],
        &[
            r#"name ne "strasse \"ø\"""#,
            r#"name sw "ø""#,
            r#"name ew "s""#,
            r#"hullNumber eq "hb""#,
            r#"hullNumber co "B""#,
            r#"hullNumber gt "Hb""#,
            r#"id eq "V1""#,
            r#"flag sw "NOR""#,
            r#"flag ew "ø""#,
        ],
    );
}

#[test]
fn numbers_booleans_and_dates_compare_by_value() {
    check(
        &[
            "berths eq 6",
            "berths eq 6.0",
            "berths lt 10",
            "berths gt -1",
            "berths le 6.5",
            "draught eq 15e-1",
            "draught gt 1",
            "insured eq false",
            "insured ne TRUE",
            r#"ensign eq "AAEC""#,
            r#"launched eq "2001-05-17T08:00:00Z""#,
            r#"launched lt "2001-05-17T08:00:00.001""#,
        ],
        &[
            "berths gt 6",
            "berths ge 1e30",
            "draught le 1",
            "insured eq true",
            r#"ensign eq "aaec""#,
            r#"launched gt "2001-05-17T09:00:00Z""#,
        ],
    );
}

#[test]
fn an_unassigned_attribute_is_null_and_unequal_to_everything() {
    check(
        &[
            "channel eq null",
            "channel ne 1",
            r#"engine.maker ne "M""#,
            r#"signals ne "a""#,
            "crew eq null",
            "<Charter>:rate ne 1",
            "berths ne null",
            "callSign ne null",
            "insured pr",
            "engine pr",
            "<Survey> pr",
        ],
        &[
            "channel pr",
            "channel lt 1",
            "channel ge 1",
            r#"engine.maker co """#,
            "ports eq null",
            "callSign pr",
            "<Charter> pr",
            "crew[not (value pr)]",
        ],
    );
}

#[test]
fn a_list_matches_by_any_value_and_brackets_keep_terms_on_one_value() {
    check(
        &[
            r#"ports eq "kiel""#,
            r#"ports ne "Kiel""#,
            r#"ports[value sw "k"]"#,
            r#"radios eq "b""#,
            r#"owner eq "u1""#,
            r#"radios.type eq "hf" and radios.primary eq true"#,
            r#"radios[type eq "vhf" and primary eq true]"#,
            r#"holds[cargo eq "salt" and cargo eq "cod"]"#,
            r#"holds.cargo eq "cod""#,
            "engine[power eq 9]",
            r#"holds.cargo[value ew "t"]"#,
            "holds[cargo eq null]",
        ],
        &[
            r#"radios[type eq "hf" and primary eq true]"#,
            r#"ports[value sw "k" and value ew "o"]"#,
            r#"not (ports eq "Kiel")"#,
            "holds[label pr and cargo pr]",
        ],
    );
}

#[test]
fn not_binds_tighter_than_and_and_that_tighter_than_or() {
    check(
        &[
            "name pr or channel pr and crew pr",
            "crew pr and channel pr or name pr",
            "not (crew pr) and name pr",
            "NOT(not(name pr))",
            "((name pr))AND(berths pr)",
            "\tname\r\npr ",
            "<Vessel>:NAME Pr",
        ],
        &["(name pr or channel pr) and crew pr", "not (crew pr or name pr)"],
    );
}

#[test]
fn schemas_holds_the_core_schema_and_the_extensions_present() {
    check(
        &[
            r#"schemas eq "<Vessel>""#,
            r#"schemas eq "<Survey>""#,
            "schemas pr",
            r#"name pr and schemas ew "SURVEY""#,
        ],
        &[r#"schemas eq "<Charter>""#, r#"schemas eq "urn:other""#, "schemas eq null"],
    );
}

#[test]
fn a_fault_is_invalid_filter_at_its_position_in_characters() {
    for (text, position, cause) in [
        ("", 1, "expected an attribute, found the end"),
        ("name", 5, "expected an operator"),
        ("name is 1", 6, "expected an operator"),
        ("name eq", 8, "expected a value"),
        ("name eq 'a'", 9, "double quotes"),
        ("name eq “a”", 9, "double quotes"),
        (r#"name eq "a"#, 9, "not closed"),
        (r#"name eq "a\"#, 9, "not closed"),
        (r#"name eq "DOM\ana""#, 9, "bad escape"),
        (r#"name eq "\ud800""#, 9, "bad escape"),
        (r#"name eq "øø" x"#, 14, "expected \"and\""),
        ("name pr and", 12, "expected an attribute"),
        ("name pr or or name pr", 12, "unknown attribute \"or\""),
        ("not name pr", 5, "expected '('"),
        ("(name pr", 9, "expected ')'"),
        ("name pr)", 8, "found ')'"),
        ("()", 2, "expected an attribute"),
        ("radios[type pr", 15, "expected ']'"),
        ("radios[radios[type pr]]", 8, "unknown attribute"),
        ("name[value pr]", 5, "takes no filter"),
        ("name pr or keel pr", 12, "unknown attribute \"keel\""),
        ("notes pr", 1, "unknown attribute"),
        ("engine eq 1", 8, "complex"),
        ("berths co 1", 8, "does not apply"),
        ("insured gt true", 9, "does not apply"),
        (r#"ensign lt "AA==""#, 8, "does not apply"),
        ("berths gt null", 8, "null compares only"),
        (r#"berths eq "six""#, 11, "an integer"),
        ("draught eq NaN", 12, "a number"),
        ("draught eq 1e999", 12, "a number"),
        (r#"launched eq "May""#, 13, "a date and time"),
        ("safeCode pr", 1, "never returned"),
        (r#"password sw "a""#, 1, "never returned"),
        ("holds[lock pr]", 7, "never returned"),
    ] {
        for rules in presets() {
            let error = Filter::<Vessel>::parse(text, &rules).unwrap_err();
            assert_eq!(refusal(&error), "invalidFilter");
            let placed = error.detail().starts_with(&format!("at position {position}:"));
            assert!(placed && error.detail().contains(cause), "{text}: {error}");
        }
    }
}
