//! `generate` and `compare` on files and standard input.

use std::io::Write;

use crate::process::{Outcome, Scim};

const ROOM: &str = r#"{"id": "urn:example:Room", "name": "Room", "description": "Un café.",
    "attributes": [{"name": "seats", "type": "int"}]}"#;
const WIDER: &str = r#"{"id": "urn:example:Room", "name": "Room", "description": "Un café.",
    "attributes": [{"name": "seats", "type": "integer"}, {"name": "floor"}]}"#;

fn rooms() -> Scim {
    Scim::with(&[("room.json", ROOM.as_bytes()), ("wider.json", WIDER.as_bytes())])
}

#[test]
fn code_goes_to_standard_output_and_warnings_to_standard_error() {
    let Outcome { code, output, errors } = rooms().run(&["generate", "room.json"]);
    assert_eq!(code, 0);
    assert!(output.ends_with("    pub seats: Option<i64>,\n}\n"), "{output}");
    assert_eq!(errors, "warning: urn:example:Room seats: type \"int\" is read as \"integer\"\n");
}

#[test]
fn files_and_standard_input_make_one_set() {
    let resource_type = br#"{"name": "Room", "endpoint": "/Spaces", "schema": "urn:example:Room"}"#;
    let outcome =
        Outcome::of(&mut rooms().command(&["generate", "-", "wider.json"]), resource_type);
    assert!(outcome.output.contains(r#"endpoint = "/Spaces""#), "{outcome:?}");
}

#[test]
fn every_encoding_that_the_server_reads_gives_the_same_code() {
    let expected = rooms().run(&["generate", "room.json"]).output;
    assert!(expected.contains("/// Un café."));
    for text in [ROOM.to_owned(), format!("\u{feff}{ROOM}")] {
        let utf16 = |unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect();
        for bytes in [text.clone().into_bytes(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)] {
            assert_eq!(Scim::with(&[("a", &bytes)]).run(&["generate", "a"]).output, expected);
        }
    }
}

#[test]
fn a_legacy_code_page_is_refused_by_name() {
    let latin: Vec<u8> = ROOM.chars().map(|c| c as u8).collect();
    let outcome = Scim::with(&[("a", &latin)]).run(&["generate", "a"]);
    outcome.assert_refused("a: the text is not UTF-8");
    outcome.assert_refused("Windows-1252, so save it in UTF-8");
}

#[test]
fn compare_exits_with_one_only_for_what_breaks_a_client() {
    let compare = |old, new| {
        let outcome = rooms().run(&["compare", old, new]);
        (outcome.code, outcome.output)
    };
    assert_eq!(compare("room.json", "room.json"), (0, String::new()));
    let added = "compatible  urn:example:Room floor: added\n";
    assert_eq!(compare("room.json", "wider.json"), (0, added.into()));
    let removed = "breaking    urn:example:Room floor: removed\n";
    assert_eq!(compare("wider.json", "room.json"), (1, removed.into()));
}

#[test]
fn a_closed_pipe_keeps_the_exit_code() {
    let scim = rooms();
    let mut child = scim.command(&["compare", "wider.json", "-"]).spawn().unwrap();
    drop(child.stdout.take());
    child.stdin.take().unwrap().write_all(ROOM.as_bytes()).unwrap();
    assert_eq!(child.wait_with_output().unwrap().status.code(), Some(1));
}

#[test]
fn bad_arguments_and_unreadable_sources_exit_with_two() {
    let scim = Scim::with(&[("room", ROOM.as_bytes()), ("list", b"[]"), ("page", b"<html>")]);
    for (arguments, message) in [
        (&["generate"][..], "<SOURCE>"),
        (&["compare", "room"], "<NEW>"),
        (&["generate", "room", "absent"], "cannot read absent"),
        (&["generate", "."], "cannot read ."),
        (&["generate", "room", "page"], "page: this is not JSON"),
        (&["generate", "-"], "standard input: this is empty"),
        (&["generate", "list"], "no schema to generate"),
        (&["compare", "list", "room"], "list holds no schema"),
        (&["compare", "-", "-"], "only once"),
    ] {
        scim.run(arguments).assert_refused(message);
    }
}
