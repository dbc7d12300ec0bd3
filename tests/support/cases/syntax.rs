//! The lines of a `.case` file. The build script reads them too, to name the tests.

const PRESETS: [&str; 3] = ["interop", "rfc", "scim-sdk"];

/// The lines without comments, each joined with the indented ones below it.
pub fn logical_lines(text: &str) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for line in text.lines().filter(|line| !line.trim().is_empty() && !line.starts_with('#')) {
        match lines.last_mut() {
            Some(last) if line.starts_with(char::is_whitespace) => last.extend([" ", line.trim()]),
            _ => lines.push(line.to_owned()),
        }
    }
    lines
}

/// The presets that a line or title is for, and the rest of it.
pub fn split_presets(line: &str) -> (Vec<&str>, &str) {
    let Some((tag, rest)) = line.strip_prefix('@').and_then(|line| line.split_once(' ')) else {
        return (PRESETS.to_vec(), line);
    };
    let presets: Vec<_> = tag.split(',').collect();
    assert!(presets.iter().all(|preset| PRESETS.contains(preset)), "unknown preset in: {line}");
    (presets, rest.trim_start())
}
