//! The other derives on a type. The compiler does not pass them on, so they are looked up in its file.

use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};

/// Attributes that read no `#[serde(…)]` and add no derive that does.
const INERT: &str = "allow cfg deny doc expect must_use non_exhaustive repr scim serde warn";
const DERIVES: &str = "Clone Copy Debug Default Eq Hash Ord PartialEq PartialOrd \
    ScimComplex ScimEnum ScimExtension ScimResource scim_runtime";

/// Whether it is certain that nothing else on the type, such as `JsonSchema`, reads `#[serde(…)]`.
pub fn none_reads_serde(name: &Ident) -> bool {
    let file = proc_macro::Span::call_site().local_file();
    let tokens = file.and_then(|file| std::fs::read_to_string(file).ok()?.parse().ok());
    is_certain(tokens.unwrap_or_default(), &name.to_string())
}

fn is_certain(file: TokenStream, name: &str) -> bool {
    let mut verdicts = Vec::new();
    judge_namesakes(file, name, true, &mut verdicts);
    !verdicts.is_empty() && verdicts.iter().all(|is_inert| *is_inert)
}

/// For each struct or enum with this name, whether all its attributes are known. They are not
/// `as_written` within a macro, or within an item whose own attribute may be one.
fn judge_namesakes(tokens: TokenStream, name: &str, as_written: bool, verdicts: &mut Vec<bool>) {
    let (mut all_known, mut previous) = (as_written, String::new());
    for token in tokens {
        let follows_keyword = ["struct", "enum"].contains(&&*previous);
        match &token {
            TokenTree::Group(group) if previous == "#" => all_known &= is_known(group.stream()),
            TokenTree::Group(group) => {
                judge_namesakes(group.stream(), name, all_known, verdicts);
                if group.delimiter() == Delimiter::Brace {
                    all_known = as_written;
                }
            }
            TokenTree::Ident(ident) if follows_keyword && ident == name => verdicts.push(all_known),
            TokenTree::Punct(mark) => match mark.as_char() {
                // The name that a macro substitutes could be this one.
                '$' if follows_keyword => verdicts.push(false),
                '!' if previous != "#" => all_known = false,
                ';' => all_known = as_written,
                _ => {}
            },
            _ => {}
        }
        previous =
            if matches!(token, TokenTree::Group(_)) { String::new() } else { token.to_string() };
    }
}

fn is_known(attribute: TokenStream) -> bool {
    let is_among = |names: &str, ident: &Ident| names.split_whitespace().any(|name| ident == name);
    match &Vec::from_iter(attribute)[..] {
        [TokenTree::Ident(name), TokenTree::Group(list)] if name == "derive" => {
            list.stream().into_iter().all(|token| match token {
                TokenTree::Ident(derive) => is_among(DERIVES, &derive),
                _ => true,
            })
        }
        [TokenTree::Ident(name), ..] => is_among(INERT, name),
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::is_certain;

    #[test]
    fn a_macro_may_add_a_derive_that_the_file_does_not_show() {
        for (file, expected) in [
            ("#![deny(warnings)] #[derive(Debug, ScimResource)] pub(crate) struct A {}", true),
            ("m! {} m!(); mod inner { #[derive(ScimResource)] struct A {} }", true),
            ("#[derive(JsonSchema, ScimResource)] struct A {}", false),
            ("with_derives! { struct A {} }", false),
            ("with_derives! { struct B {} #[derive(ScimResource)] struct A {} }", false),
            ("#[with_derives] mod inner { #[derive(ScimResource)] struct A {} }", false),
            ("with_derives!(struct A {}); mod other { struct A; }", false),
            ("macro_rules! m { ($n:ident) => { struct $n {} } } mod other { struct A; }", false),
        ] {
            assert_eq!(is_certain(file.parse().unwrap(), "A"), expected, "{file}");
        }
    }
}
