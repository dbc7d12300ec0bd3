//! Patterns for JSON, as `cases/README.md` describes them.

use serde_json::Value;

/// Fails unless `got` fits the pattern `want`.
#[track_caller]
pub fn assert_like(got: &Value, want: Value) {
    if let Some(difference) = difference(&want, got, "") {
        panic!("{difference}\nin {got:.2000}", got = got.to_string());
    }
}

/// Says where `got` departs from the pattern `want`, if it does.
pub(crate) fn difference(want: &Value, got: &Value, at: &str) -> Option<String> {
    let fits = match (want, got) {
        (Value::Null, _) => got.is_null() || got.as_array().is_some_and(Vec::is_empty),
        (Value::String(any), _) if any == "*" => !got.is_null(),
        (Value::Object(want), _) if want.contains_key("~status") => {
            *got == want["~status"] || got.as_str() == Some(&want["~status"].to_string())
        }
        (Value::Object(_), Value::Array(got)) => match (&want["~set"], &want["~has"]) {
            (Value::Array(all), _) => all.len() == got.len() && contains(got, all),
            (_, Value::Array(some)) => contains(got, some),
            _ => false,
        },
        (Value::Object(members), Value::Object(_)) => {
            return members
                .iter()
                .find_map(|(key, want)| difference(want, &got[key], &format!("{at}/{key}")));
        }
        (Value::Array(want), Value::Array(got)) if want.len() == got.len() => {
            return (0..want.len())
                .find_map(|index| difference(&want[index], &got[index], &format!("{at}/{index}")));
        }
        (Value::Number(want), Value::Number(got)) if want.is_f64() || got.is_f64() => {
            want.as_f64() == got.as_f64()
        }
        _ => want == got,
    };
    (!fits).then(|| {
        format!("at {at:?}: expected {:.300}, got {:.500}", want.to_string(), got.to_string())
    })
}

/// Whether each pattern has an element of its own.
fn contains(elements: &[Value], patterns: &[Value]) -> bool {
    let mut left: Vec<_> = elements.iter().collect();
    patterns.iter().all(|want| {
        let found = left.iter().position(|got| difference(want, got, "").is_none());
        found.map(|index| left.remove(index)).is_some()
    })
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::difference;

    #[test]
    fn each_kind_of_pattern_accepts_one_value_and_refuses_another() {
        for (want, fits, departs) in [
            (json!(null), json!([]), json!("")),
            (json!("*"), json!(false), json!(null)),
            (json!(1), json!(1.0), json!(true)),
            (json!("201"), json!("201"), json!(201)),
            (json!({"~status": 201}), json!("201"), json!(200)),
            (json!({"a": 1}), json!({"a": 1, "b": 2}), json!({"b": 2})),
            (json!({}), json!({"a": 1}), json!([])),
            (json!([1, 2]), json!([1, 2]), json!([2, 1])),
            (json!([1]), json!([1]), json!([1, 1])),
            (json!({"~set": [1, 2]}), json!([2, 1]), json!([2, 1, 3])),
            (json!({"~set": []}), json!([]), json!({})),
            (json!({"~has": [1, 1]}), json!([1, 2, 1]), json!([1, 2])),
        ] {
            assert_eq!(difference(&want, &fits, ""), None);
            assert!(difference(&want, &departs, "").is_some(), "{want} accepted {departs}");
        }
    }
}
