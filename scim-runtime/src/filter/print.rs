use std::fmt;

use super::Expr;

/// Prints SCIM that parses back to the same filter.
impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            // The grammar has no constants, but every resource has schemas.
            Self::And(terms) if terms.is_empty() => f.write_str("schemas pr"),
            Self::Or(terms) if terms.is_empty() => f.write_str("schemas eq null"),
            Self::And(terms) => join(terms, " and ", f),
            Self::Or(terms) => join(terms, " or ", f),
            Self::Not(inner) => match &**inner {
                Self::Unassigned(path) => write!(f, "{path} ne null"),
                inner => write!(f, "not ({inner})"),
            },
            Self::Present(path) => write!(f, "{path} pr"),
            Self::Unassigned(path) => write!(f, "{path} eq null"),
            Self::Any(path, inner) => write!(f, "{path}[{inner}]"),
            Self::Compare(comparison) => {
                let value = serde_json::to_string(&comparison.value).unwrap_or_default();
                write!(f, "{} {} {value}", comparison.path, comparison.operator.as_str())
            }
        }
    }
}

fn join(terms: &[Expr], separator: &str, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    for (position, term) in terms.iter().enumerate() {
        if position > 0 {
            f.write_str(separator)?;
        }
        match term {
            Expr::Or(_) => write!(f, "({term})")?,
            _ => write!(f, "{term}")?,
        }
    }
    Ok(())
}
