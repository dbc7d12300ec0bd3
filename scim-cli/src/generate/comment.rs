//! Descriptions as doc comments. Whatever a description holds, it stays prose: rustdoc finds no
//! code in it to run and no HTML, and the derive reads the same words back.

use crate::place::is_control;

/// The description without control characters, and with a backslash before any markup that
/// wrapping cannot disarm.
pub fn harmless(description: &str) -> String {
    let mut text = String::new();
    let kept = description.chars().filter(|c| c.is_whitespace() || !is_control(*c));
    let (mut characters, mut escaped) = (kept.peekable(), false);
    while let Some(character) = characters.next() {
        let tag_follows =
            characters.peek().is_some_and(|c| c.is_alphabetic() || "/!?".contains(*c));
        if character == '<' && tag_follows && !escaped {
            text.push('\\');
        }
        escaped = character == '\\' && !escaped;
        text.push(character);
    }
    let mut text = text.trim().to_owned();
    if text.split_whitespace().next().is_some_and(opens_a_block) {
        text.insert(text.find(|c: char| !c.is_ascii_digit()).unwrap_or_default(), '\\');
    }
    text
}

/// The lines of a comment on [`harmless`] text, with an empty one between paragraphs.
pub fn lines(text: &str, width: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    let mut new_paragraph = false;
    for line in text.lines() {
        new_paragraph |= line.trim().is_empty();
        for word in line.split_whitespace() {
            let fits = |line: &str| line.chars().count() + 1 + word.chars().count() <= width;
            match lines.last_mut() {
                Some(line) if opens_a_block(word) || !new_paragraph && fits(line) => {
                    line.extend([" ", word]);
                }
                Some(_) if new_paragraph => lines.extend([String::new(), word.to_owned()]),
                _ => lines.push(word.to_owned()),
            }
            new_paragraph = false;
        }
    }
    lines
}

/// Whether Markdown reads a line that starts with this word as code, a quote, a heading, a list
/// or a footnote. All but a heading can hold a code block.
fn opens_a_block(word: &str) -> bool {
    let number = word.strip_suffix(['.', ')']).filter(|number| !number.is_empty());
    ["```", "~~~", ">", "[^"].iter().any(|start| word.starts_with(start))
        || word.chars().all(|c| "#-+*=_".contains(c))
        || number.is_some_and(|number| number.chars().all(|c| c.is_ascii_digit()))
}

/// Whether rustdoc may take part of the text for a link that is broken or badly written.
pub fn may_hold_links(text: &str) -> bool {
    text.contains('[') || text.contains("://")
}
