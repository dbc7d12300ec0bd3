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
    let mut verdicts = Vec::new();
    judge_namesakes(tokens.unwrap_or_default(), &name.to_string(), &mut verdicts);
    !verdicts.is_empty() && verdicts.iter().all(|is_inert| *is_inert)
}

/// For each struct or enum with this name, whether all its attributes are known.
fn judge_namesakes(tokens: TokenStream, name: &str, verdicts: &mut Vec<bool>) {
    let (mut all_known, mut previous) = (true, String::new());
    for token in tokens {
        match &token {
            TokenTree::Group(group) if previous == "#" => all_known &= is_known(group.stream()),
            TokenTree::Group(group) if group.delimiter() == Delimiter::Brace => {
                judge_namesakes(group.stream(), name, verdicts);
                all_known = true;
            }
            TokenTree::Ident(ident)
                if ident == name && ["struct", "enum"].contains(&&*previous) =>
            {
                verdicts.push(all_known);
            }
            // What a macro substitutes could be anything.
            TokenTree::Punct(mark) if mark.as_char() == '$' => all_known = false,
            TokenTree::Punct(mark) if mark.as_char() == ';' => all_known = true,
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
                other => other.to_string() != "$",
            })
        }
        [TokenTree::Ident(name), ..] => is_among(INERT, name),
        _ => false,
    }
}
