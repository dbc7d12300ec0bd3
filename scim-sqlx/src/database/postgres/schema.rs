//! Making sure that the store is in the schema that the `search_path` names first.

use sqlx::postgres::PgConnectOptions;
use sqlx::{PgConnection, Row};

use crate::database::failure::OpenError;
use crate::database::sql::{Sql, sql};

/// The path, the role, the first schema of the path that can be used, and the first with a store.
type Schemas = (String, String, Option<String>, Option<String>);

pub fn schemas() -> Sql {
    sql!(
        "SELECT current_setting('search_path'), CAST(current_user AS TEXT), \
         CAST(current_schema() AS TEXT), \
         (SELECT CAST(nspname AS TEXT) FROM pg_class c JOIN pg_namespace n \
          ON n.oid = c.relnamespace WHERE c.oid = to_regclass('scim_format'))"
    )
}

/// PostgreSQL passes over a schema that is missing, and would serve the next one's store.
pub fn check_schema(mut found: Vec<Schemas>) -> Result<(), OpenError> {
    let (path, role, usable, with_store) = found.pop().unwrap_or_default();
    let Some(schema) = usable.filter(|schema| comes_first(schema, &path, &role)) else {
        return Err(OpenError::new(format!(
            "the first schema of the search_path ({path}) does not exist, or the role may not use it; create it, or take it out of the path"
        )));
    };
    if let Some(other) = with_store.filter(|other| *other != schema) {
        tracing::warn!(schema, other, "starting a new store, although a later schema has one");
    }
    Ok(())
}

/// A pooler can be set to drop start-up options, and the `search_path` with them.
pub async fn check_path_arrived(
    options: &PgConnectOptions,
    connection: &mut PgConnection,
) -> sqlx::Result<()> {
    let asked = options.get_options().and_then(|options| options.rsplit_once("search_path="));
    let Some((_, asked)) = asked else { return Ok(()) };
    let actual = sqlx::raw_sql("SHOW search_path").fetch_one(connection).await?;
    let first = |path: &str| {
        path.split([',', ' ']).next().map(|name| name.trim_matches(['"', '\\']).to_lowercase())
    };
    if first(asked) == first(actual.try_get(0)?) {
        return Ok(());
    }
    let remedy = "a connection pooler has dropped the URL's search_path; set it with ALTER ROLE";
    Err(sqlx::Error::Configuration(remedy.into()))
}

fn comes_first(schema: &str, path: &str, role: &str) -> bool {
    let mut quoted = false;
    let mut names = path
        .split(|character| {
            quoted ^= character == '"';
            character == ',' && !quoted
        })
        .map(|name| match name.trim().strip_prefix('"').and_then(|name| name.strip_suffix('"')) {
            Some(quoted) => quoted.replace("\"\"", "\""),
            None => name.trim().to_ascii_lowercase(),
        });
    // The default path starts with the role's own schema, which seldom exists.
    let first = names.find(|name| name != "$user" || schema == role);
    first.is_some_and(|first| first == schema || first == "$user")
}
