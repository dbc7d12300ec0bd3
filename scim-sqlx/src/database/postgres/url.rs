//! Reading a `postgres://` URL.

use sqlx::ConnectOptions;
use sqlx::postgres::PgConnectOptions;
use sqlx_core::Url;

use crate::database::gate::{self, SIZE_PARAMETER};

const CACHE_PARAMETER: &str = "statement-cache-capacity";

/// What sqlx reads. It would log any other parameter with its value, which may be a secret.
const KNOWN: [&str; 18] = [
    CACHE_PARAMETER,
    "application_name",
    "dbname",
    "host",
    "hostaddr",
    "options",
    "password",
    "port",
    "ssl-ca",
    "ssl-cert",
    "ssl-key",
    "ssl-mode",
    "ssl-root-cert",
    "sslcert",
    "sslkey",
    "sslmode",
    "sslrootcert",
    "user",
];

pub struct Address {
    pub options: PgConnectOptions,
    pub size: u32,
    pub keeps_statements: bool,
}

pub fn parse(url: &str) -> sqlx::Result<Address> {
    let mut url: Url = url.parse().map_err(sqlx::Error::config)?;
    let (mut size, mut keeps_statements, mut known) = (16, true, Vec::new());
    for (name, value) in url.query_pairs().into_owned() {
        if name == CACHE_PARAMETER {
            keeps_statements = value.parse() != Ok(0_usize);
        }
        if name == SIZE_PARAMETER {
            size = gate::size(&value)?;
        } else if KNOWN.contains(&&*name) || name.starts_with("options[") {
            known.push((name, value));
        } else {
            // A name without a value may be the rest of a password with a stray `&`.
            let name = if value.is_empty() { "" } else { &name };
            tracing::warn!(name, "ignoring an unknown parameter of the database URL");
        }
    }
    url.query_pairs_mut().clear().extend_pairs(known);
    // PgBouncer refuses `extra_float_digits`, and since PostgreSQL 12 no digit is lost without it.
    let options = PgConnectOptions::from_url(&url)?.extra_float_digits(None);
    Ok(Address { options: options.disable_statement_logging(), size, keeps_statements })
}
