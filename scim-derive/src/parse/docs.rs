//! Turns doc comments into descriptions.

use syn::Attribute;

use super::text;

/// The prose of a doc comment, unwrapped, up to its first heading or code block.
pub fn description(attributes: &[Attribute]) -> String {
    let comments: Vec<String> = attributes
        .iter()
        .filter(|attribute| attribute.path().is_ident("doc"))
        .filter_map(|attribute| {
            Some(text(&attribute.meta.require_name_value().ok()?.value)?.value())
        })
        .collect();
    let lines: Vec<&str> = comments
        .iter()
        .flat_map(|comment| comment.split('\n'))
        .map(str::trim)
        .take_while(|line| !line.starts_with("```") && !is_heading(line))
        .collect();
    let paragraphs = lines.split(|line| line.is_empty()).filter(|lines| !lines.is_empty());
    paragraphs.map(|lines| lines.join(" ")).collect::<Vec<_>>().join("\n\n")
}

fn is_heading(line: &str) -> bool {
    line.starts_with('#') && line.trim_start_matches('#').starts_with(' ')
}
