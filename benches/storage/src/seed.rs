//! Filling a database: one user goes through the server, and SQL makes copies of its rows.

use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use crate::Result;
use crate::database::Database;
use crate::server::Server;

/// The number of the user that is copied. Users are numbered from `FIRST`, with as many digits.
const TEMPLATE: usize = 9_999_999;
pub const FIRST: usize = 1_000_000;
const ID_PREFIX: &str = "00000000-0000-7000-8000-00000";
const BATCH: usize = 100_000;

pub fn id(number: usize) -> String {
    format!("{ID_PREFIX}{number}")
}

pub fn user_name(number: usize) -> String {
    format!("user{number}@example.com")
}

pub fn user(number: usize) -> Value {
    json!({
        "userName": user_name(number),
        "externalId": format!("ext-{number}"),
        "name": {"givenName": "Given", "familyName": format!("Family{number}")},
        "emails": [{"value": user_name(number), "type": "work", "primary": true}],
        "active": true,
    })
}

/// Makes the users and a group of the first `members` of them, whose id it returns.
pub async fn fill(database: &Database, users: usize, members: usize) -> Result<String> {
    let server = Server::start(&database.url)?;
    let template = created(&server, "/Users", &user(TEMPLATE))?;
    for from in (FIRST..FIRST + users).step_by(BATCH) {
        eprintln!("seeding: {} of {users} users", from - FIRST);
        database.run(copies(database, from, (from + BATCH).min(FIRST + users) - 1)).await?;
    }
    server.send("DELETE", &format!("/Users/{template}"), &Value::Null, 204)?;
    server.send("POST", "/Users", &user(FIRST + users / 2), 409)?;
    let members: Vec<_> = (FIRST..FIRST + members).map(|n| json!({"value": id(n)})).collect();
    let group = json!({"displayName": "Everyone", "members": members});
    let group = created(&server, "/Groups?excludedAttributes=members", &group)?;
    if !database.is_sqlite() {
        // What autovacuum would have done while the users came in.
        database.run("VACUUM ANALYZE".into()).await?;
        database.run("CHECKPOINT".into()).await?;
    }
    Ok(group)
}

fn created(server: &Server, path: &str, body: &Value) -> Result<String> {
    let reply: Value = serde_json::from_str(&server.send("POST", path, body, 201)?)?;
    Ok(reply["id"].as_str().ok_or("no id")?.to_owned())
}

/// Copies the resource whose `pk` is 1. A copy's `pk` is its number.
fn copies(database: &Database, from: usize, to: usize) -> String {
    let renumber = |text: &str| format!("replace({text}, '{TEMPLATE}', CAST(n AS TEXT))");
    let (begin, head, bytes) = match database.is_sqlite() {
        true => (
            "PRAGMA synchronous = OFF; PRAGMA cache_size = -500000; BEGIN",
            format!("CAST({} AS BLOB)", renumber("CAST(head AS TEXT)")),
            "unhex(column2)",
        ),
        false => (
            "BEGIN; SET LOCAL jit = off",
            format!("convert_to({}, 'UTF8')", renumber("convert_from(head, 'UTF8')")),
            "decode(column2, 'hex')",
        ),
    };
    let numbers = format!(
        "WITH RECURSIVE numbers (n) AS (SELECT {from} UNION ALL SELECT n + 1 FROM numbers WHERE n < {to})"
    );
    let claims: Vec<_> = (from..=to).map(|n| format!("({n}, '{}')", claim(n))).collect();
    format!(
        "{begin};
        INSERT INTO scim_resources (pk, tenant, type, id, version, created, modified, layout, body)
        {numbers} SELECT n, tenant, type, '{ID_PREFIX}' || n, 1, created, modified, layout, {body}
        FROM numbers CROSS JOIN (SELECT * FROM scim_resources WHERE pk = 1 LIMIT 1) AS template;
        INSERT INTO scim_values (resource, attribute, element, place, sorts, head)
        {numbers} SELECT n, attribute, element, place, sorts, {head}
        FROM numbers CROSS JOIN (SELECT * FROM scim_values WHERE resource = 1 LIMIT 99) AS template;
        INSERT INTO scim_claims (digest, duplicate, resource)
        SELECT {bytes}, 0, column1 FROM (VALUES {claims}) AS claims;
        UPDATE scim_counts SET total = total + {count};
        COMMIT",
        body = renumber("body"),
        claims = claims.join(","),
        count = to - from + 1,
    )
}

/// The digest of a user's `userName`, in hex.
fn claim(number: usize) -> String {
    let digest = Sha256::digest(format!("\0User\0username folded\0{}", user_name(number)));
    digest.iter().map(|byte| format!("{byte:02x}")).collect()
}
