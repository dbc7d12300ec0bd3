//! Comparing text without regard to case, by Unicode's full case folding.

use std::borrow::Cow;
use std::hash::Hasher;

use unicase::UniCase;

/// The form in which text that is not case-exact is compared and sorted.
pub fn fold(text: &str) -> Cow<'_, str> {
    if !text.is_ascii() {
        Cow::Owned(UniCase::unicode(text).to_folded_case())
    } else if text.bytes().any(|byte| byte.is_ascii_uppercase()) {
        Cow::Owned(text.to_ascii_lowercase())
    } else {
        Cow::Borrowed(text)
    }
}

/// `text` as an attribute with this `caseExact` compares it.
pub fn comparable(text: &str, case_exact: bool) -> Cow<'_, str> {
    if case_exact { Cow::Borrowed(text) } else { fold(text) }
}

#[inline]
pub(crate) fn equal(left: &str, right: &str, case_exact: bool) -> bool {
    if case_exact {
        return left == right;
    }
    // From the end, where ids with a common prefix differ.
    for (a, b) in left.bytes().rev().zip(right.bytes().rev()) {
        if !(a | b).is_ascii() {
            return UniCase::unicode(left) == UniCase::unicode(right);
        }
        if !a.eq_ignore_ascii_case(&b) {
            return false;
        }
    }
    left.len() == right.len()
}

/// Hashes so that texts which are [`equal`] collide.
#[inline]
pub(crate) fn hash(text: &str, case_exact: bool, hasher: &mut impl Hasher) {
    let folded = |byte: u8| byte.is_ascii() & !byte.is_ascii_uppercase();
    // `fold`, not `all`: without an early exit the loop is vectorized.
    if case_exact || text.bytes().fold(true, |all, byte| all & folded(byte)) {
        hasher.write(text.as_bytes());
    } else {
        hasher.write(fold(text).as_bytes());
    }
}

/// Strips an ASCII prefix in any case.
pub(crate) fn strip_prefix<'a>(text: &'a str, prefix: &str) -> Option<&'a str> {
    let (head, rest) = text.split_at_checked(prefix.len())?;
    head.eq_ignore_ascii_case(prefix).then_some(rest)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equality_agrees_with_folding() {
        let texts = ["", "ss", "ß", "SS", "Maße", "MASSE", "\u{212a}", "k", "ak", "σ", "ς", "Σa"];
        for a in texts {
            for b in texts {
                assert_eq!(equal(a, b, false), fold(a) == fold(b), "{a} and {b}");
            }
        }
        assert_eq!(fold("Maße"), "masse");
    }
}
