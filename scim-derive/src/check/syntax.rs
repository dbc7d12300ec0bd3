//! The small grammars that literals must follow.

/// RFC 7643 section 2.1, and `$ref`, which that section's grammar overlooks.
pub fn is_attribute_name(name: &str) -> bool {
    name == "$ref" || name.starts_with(|c: char| c.is_ascii_alphabetic()) && made_of(name, "$-_")
}

/// A URN or an HTTP URI, without the characters that end a path or an `attributes` entry.
pub fn is_schema_uri(uri: &str) -> bool {
    let rest = match uri.split_once(':') {
        Some((scheme, rest)) if scheme.eq_ignore_ascii_case("urn") => rest
            .split_once(':')
            .and_then(|(namespace, rest)| made_of(namespace, "-").then_some(rest)),
        Some(("http" | "https", rest)) => rest.strip_prefix("//"),
        _ => None,
    };
    rest.is_some_and(|rest| made_of(rest, ":.-_/~%+=@$") && !rest.ends_with([':', '.']))
}

pub fn is_url_segment(segment: &str) -> bool {
    made_of(segment, "-_.") && !segment.chars().all(|c| c == '.')
}

pub fn is_base64(text: &str) -> bool {
    let digits = text.trim_end_matches('=');
    text.len().is_multiple_of(4) && text.len() - digits.len() <= 2 && made_of(digits, "+/")
}

fn made_of(text: &str, punctuation: &str) -> bool {
    !text.is_empty() && text.chars().all(|c| c.is_ascii_alphanumeric() || punctuation.contains(c))
}

/// Why the runtime, which anchors a pattern at both ends, could not compile this one.
pub fn pattern_fault(pattern: &str) -> Option<String> {
    let anchored = format!("^(?:{pattern})$");
    Some(
        match [pattern, &anchored].into_iter().find_map(|form| regex_syntax::parse(form).err())? {
            regex_syntax::Error::Parse(error) => error.kind().to_string(),
            regex_syntax::Error::Translate(error) => error.kind().to_string(),
            other => other.to_string(),
        },
    )
}

/// Reads `2020-01-31T23:59:59`, then an optional fraction and offset, into a number of seconds that
/// serves only to order instants. A date crate here would be compiled twice by every user.
pub fn instant(text: &str) -> Option<i64> {
    let (civil, rest) = text.split_at_checked(19)?;
    let &[year, month, day, hour, minute, second] = &*numbers(civil, "0000-00-00T00:00:00")? else {
        return None;
    };
    let zone = match rest.strip_prefix('.') {
        Some(fraction) => {
            let zone = fraction.trim_start_matches(|c: char| c.is_ascii_digit());
            (1..=9).contains(&(fraction.len() - zone.len())).then_some(zone)?
        }
        None => rest,
    };
    let days_in = |month| match month {
        2 => 28 + leap_years_before(year + 1) - leap_years_before(year),
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    };
    let real = (1..=12).contains(&month) && (1..=days_in(month)).contains(&day) && second < 60;
    let days = year * 365 + leap_years_before(year) + (1..month).map(days_in).sum::<i64>() + day;
    real.then_some((days * 24 * 60 + minutes(hour, minute)? - offset(zone)?) * 60 + second)
}

fn leap_years_before(year: i64) -> i64 {
    (year + 3) / 4 - (year + 99) / 100 + (year + 399) / 400
}

fn minutes(hour: i64, minute: i64) -> Option<i64> {
    (hour < 24 && minute < 60).then_some(hour * 60 + minute)
}

fn offset(zone: &str) -> Option<i64> {
    let (sign, amount) = match zone.split_at_checked(1) {
        None if zone.is_empty() => return Some(0),
        Some(("Z", "")) => return Some(0),
        Some(("+", amount)) => (1, amount),
        Some(("-", amount)) => (-1, amount),
        _ => return None,
    };
    let &[hour, minute] = &*numbers(amount, "00:00")? else { return None };
    Some(sign * minutes(hour, minute)?)
}

/// The numbers in `text`, if it has a digit wherever `layout` has a zero and is otherwise the same.
fn numbers(text: &str, layout: &str) -> Option<Vec<i64>> {
    let masked = text.chars().map(|c| if c.is_ascii_digit() { '0' } else { c });
    masked.eq(layout.chars()).then_some(())?;
    text.split(|c: char| !c.is_ascii_digit()).map(|number| number.parse().ok()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_real_dates_are_instants() {
        for real in ["2024-02-29T00:00:00Z", "2000-02-29T23:59:59.5-08:00", "9999-12-31T23:59:59"] {
            assert!(instant(real).is_some(), "{real}");
        }
        for unreal in [
            "2023-02-29T00:00:00Z",
            "1900-02-29T00:00:00Z",
            "2024-13-01T00:00:00Z",
            "2024-01-01T24:00:00Z",
            "2024-01-01T00:00:00.Z",
            "2024-01-01T00:00:00+25:00",
            "2024-01-01T00:00:00é",
            "2024-01-01",
        ] {
            assert_eq!(instant(unreal), None, "{unreal}");
        }
    }

    #[test]
    fn an_offset_moves_an_instant_across_a_year() {
        assert_eq!(instant("2024-12-31T23:30:00-01:00"), instant("2025-01-01T00:30:00Z"));
    }

    #[test]
    fn a_schema_is_a_urn_or_an_http_uri() {
        assert!(is_schema_uri("urn:example:2.0:Device") && is_schema_uri("https://example.com/v1"));
        for illegal in ["", "Device", "urn:example", "urn::x", "urn:a:b c", "urn:a:b:", "urn:a:[b]"]
        {
            assert!(!is_schema_uri(illegal), "{illegal}");
        }
    }

    #[test]
    fn a_pattern_must_compile_alone_and_anchored() {
        assert_eq!(pattern_fault("[a-z]+|x"), None);
        assert!(pattern_fault("a)|(b").is_some() && pattern_fault("(?x)a # note").is_some());
    }
}
