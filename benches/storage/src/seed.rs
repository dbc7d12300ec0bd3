//! Filling a database of format 1 by SQL, which is far quicker than requests. The tables come
//! from the tests' dump, and the rows follow docs/storage.md.

use sha2::{Digest, Sha256};

use crate::Result;
use crate::database::Database;
use crate::users::{FIRST, ID_PREFIX, user_name};

const BATCH: usize = 100_000;
/// The dump's only group, which gets the members.
pub const GROUP_NAME: &str = "Pilots";

/// One name in ten is not ASCII. One in a hundred is decomposed, so that its key changes.
const FAMILY: &str = "CASE WHEN n % 100 = 0 THEN 'mu\u{308}ller' WHEN n % 10 = 0 THEN 'müller' ELSE 'family' END || n";
const ADDRESS: &str = "'user' || n || '@example.com'";
const TRUE: &str = "'\u{1}'";

/// The indexed attributes of a small user, and an expression for each one's key.
const VALUES: [(&str, &str); 10] = [
    ("username folded", ADDRESS),
    ("externalid exact", "'ext-' || n"),
    ("name complex", TRUE),
    ("name.givenname folded", "'given'"),
    ("name.familyname folded", FAMILY),
    ("emails complex", TRUE),
    ("emails.value folded", ADDRESS),
    ("emails.type folded", "'work'"),
    ("emails.primary boolean", TRUE),
    ("active boolean", TRUE),
];

/// Makes the users, and a group of the first `members` of them.
pub async fn format_1(database: &Database, users: usize, members: usize) -> Result {
    let dump = match database.is_sqlite() {
        true => concat!(
            "PRAGMA journal_mode = WAL;",
            include_str!("../../../tests/stores/fixtures/format-1.sqlite.sql")
        ),
        false => include_str!("../../../tests/stores/fixtures/format-1.postgres.sql"),
    };
    database.run(dump.into()).await?;
    let dumped = "IN (SELECT pk FROM scim_resources WHERE type = 'User')";
    let clear = format!(
        "DELETE FROM scim_members; DELETE FROM scim_values WHERE resource {dumped};
        DELETE FROM scim_claims WHERE resource {dumped}; DELETE FROM scim_resources WHERE pk {dumped};
        DELETE FROM scim_counts WHERE type = 'User';
        INSERT INTO scim_counts VALUES ('', 'User', 0, {users})"
    );
    database.run(clear).await?;
    for from in (FIRST..FIRST + users).step_by(BATCH) {
        eprintln!("seeding: {} of {users} users", from - FIRST);
        database.run(rows(database, from, (from + BATCH).min(FIRST + users) - 1, members)).await?;
    }
    if !database.is_sqlite() {
        let next = "SELECT setval('scim_resources_pk_seq', max(pk)) FROM scim_resources";
        database.run(next.into()).await?;
    }
    database.settle().await
}

fn rows(database: &Database, from: usize, to: usize, members: usize) -> String {
    let (begin, unhex) = match database.is_sqlite() {
        true => ("PRAGMA synchronous = OFF; PRAGMA cache_size = -500000; BEGIN", "unhex(column2)"),
        false => (
            "BEGIN; SET LOCAL jit = off; SET LOCAL synchronous_commit = off",
            "decode(column2, 'hex')",
        ),
    };
    let bytes = |text: &str| match database.is_sqlite() {
        true => format!("CAST({text} AS BLOB)"),
        false => format!("convert_to({text}, 'UTF8')"),
    };
    let numbers = format!(
        "WITH RECURSIVE numbers (n) AS (SELECT {from} UNION ALL SELECT n + 1 FROM numbers WHERE n < {to})"
    );
    // Past the dump's own rows.
    let pk = |number: &str| format!("{number} - {FIRST} + 10");
    let (own, id) = (pk("n"), format!("'{ID_PREFIX}' || n"));
    let body = format!(
        r#"'{{"active":true,"emails":[{{"primary":true,"type":"work","value":"' || {ADDRESS}
        || '"}}],"externalId":"ext-' || n || '","name":{{"familyName":"' || {FAMILY}
        || '","givenName":"Given"}},"userName":"' || {ADDRESS} || '"}}'"#
    );
    let values = VALUES.map(|(form, key)| {
        let attribute = i64::from_be_bytes(std::array::from_fn(|at| digest(form)[at]));
        let (place, sorts) = if form.ends_with("complex") { (-1, 0) } else { (0, 1) };
        format!("SELECT {own} AS resource, {attribute} AS attribute, 0, {place}, {sorts}, {} FROM numbers", bytes(key))
    });
    let claim = |n| {
        let digest = digest(&format!("username folded\0{}", user_name(n)));
        format!("({n}, '{}')", digest.map(|byte| format!("{byte:02x}")).concat())
    };
    format!(
        r#"{begin};
        INSERT INTO scim_resources (pk, tenant, type, id, version, created, modified, layout, body)
        {numbers} SELECT {own}, '', 'User', {id}, 1, g.created, g.modified, l.id, {body}
        FROM (SELECT * FROM scim_resources WHERE tenant = '' AND type = 'Group' LIMIT 1) AS g
        CROSS JOIN (SELECT id FROM scim_layouts WHERE type = 'User' LIMIT 1) AS l CROSS JOIN numbers;
        INSERT INTO scim_values (resource, attribute, element, place, sorts, head)
        {numbers} {values} ORDER BY resource, attribute;
        INSERT INTO scim_claims (digest, duplicate, resource)
        SELECT {unhex}, 0, {claimant} FROM (VALUES {claims}) AS claims ORDER BY 1;
        INSERT INTO scim_members (resource, place, target, value_key, body)
        {numbers} SELECT (SELECT pk FROM scim_resources WHERE tenant = '' AND type = 'Group'), {own},
        {id}, {id_key}, '{{"value":"' || {id} || '"}}' FROM numbers WHERE n < {FIRST} + {members};
        COMMIT"#,
        values = values.join(" UNION ALL "),
        claimant = pk("column1"),
        claims = (from..=to).map(claim).collect::<Vec<_>>().join(","),
        id_key = bytes(&id),
    )
}

/// Of something of the default tenant's users.
fn digest(text: &str) -> [u8; 32] {
    Sha256::digest(format!("\0User\0{text}")).into()
}
