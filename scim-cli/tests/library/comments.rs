use serde_json::json;

use crate::{THING, bare, generate};

/// The lines of the doc comment, and the number of warnings.
fn comment(description: &str) -> (Vec<String>, usize) {
    let schema = |text| json!({"id": THING, "description": text, "attributes": []});
    let generated = generate(&schema(description));
    let allowance = " #[allow(rustdoc::bare_urls, rustdoc::broken_intra_doc_links)]";
    assert_eq!(bare(&generated).replace(allowance, ""), bare(&generate(&schema(""))));
    let lines = generated.code().split('\n').filter_map(|line| line.strip_prefix("///"));
    (lines.map(|line| line.trim_start().to_owned()).collect(), generated.warnings().len())
}

#[test]
fn a_description_cannot_leave_its_comment_or_become_a_doctest() {
    for (description, lines, warnings) in [
        ("One.\n\n\nTwo,\n  three.", &["One.", "", "Two, three."][..], 0),
        ("*/ fn main() {}\rmod x;\u{2028}\"]", &["*/ fn main() {} mod x; \"]"], 0),
        ("Run:\n\n```\npanic!()\n```", &["Run: ``` panic!() ```"], 0),
        ("Run:\n\n    panic!()", &["Run:", "", "panic!()"], 0),
        ("Run:\n\n> ~~~\n\n# Title\n\n1. a", &["Run: > ~~~ # Title 1. a"], 0),
        ("```\npanic!()", &[r"\``` panic!()"], 1),
        ("12. ``` x", &[r"12\. ``` x"], 1),
        (r"<script>, \<b> and a < b", &[r"\<script>, \<b> and a < b"], 1),
        ("a\u{202e}b\0c", &["abc"], 1),
    ] {
        let expected = lines.iter().map(|line| (*line).to_owned()).collect();
        assert_eq!(comment(description), (expected, warnings));
    }
}

#[test]
fn long_descriptions_are_wrapped_but_never_before_markup() {
    let (lines, _) = comment(&"word ``` ".repeat(100));
    assert!(lines.len() > 5);
    assert!(lines.iter().all(|line| line.starts_with("word") && line.len() <= 100), "{lines:?}");
}
