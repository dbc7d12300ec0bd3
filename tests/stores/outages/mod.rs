//! A database that is busy, gone or silent answers 503, and serves again once it is back.

mod crowding;
mod failover;
mod locks;
mod pgbouncer;
mod write_ahead_log;

use std::time::Duration;

use scim_tests::{Client, Database, Reply};
use serde_json::{Value, json};
use tokio::task::JoinSet;

fn assert_unavailable(reply: &Reply) {
    assert_eq!((reply.status, reply.header("Retry-After")), (503, Some("1")), "{}", reply.body);
}

async fn eventually(what: &str, mut holds: impl AsyncFnMut() -> bool) {
    let waiting = async {
        while !holds().await {
            tokio::time::sleep(Duration::from_millis(50)).await;
        }
    };
    tokio::time::timeout(Duration::from_secs(60), waiting).await.expect(what);
}

async fn user_path(client: &Client, name: &str) -> String {
    format!("/Users/{}", client.create("/Users", json!({"userName": name})).await)
}

fn retitle(title: impl ToString) -> Value {
    json!([{"op": "replace", "path": "title", "value": title.to_string()}])
}

fn parallel_gets(client: &Client, path: &str, count: usize) -> JoinSet<u16> {
    let get = |(client, path): (Client, String)| async move { client.get(&path).await.status };
    std::iter::repeat_n((client.clone(), path.to_owned()), count).map(get).collect()
}

/// A schema with a role of its own, which limits and policies apply to and no other test uses.
struct Owned {
    role: String,
    as_owner: Database,
    as_admin: Database,
}

impl Owned {
    async fn new() -> Self {
        let as_admin = Database::postgres().await;
        let role = as_admin.texts("SELECT CAST(current_schema() AS TEXT)").await.remove(0);
        let (_, server) = as_admin.url.split_once('@').unwrap();
        let script = "CREATE ROLE {} LOGIN PASSWORD 'test'; ALTER SCHEMA {} OWNER TO {}";
        as_admin.run(&script.replace("{}", &role)).await;
        let mut as_owner = as_admin.clone();
        as_owner.url = format!("postgres://{role}:test@{server}");
        Self { role, as_owner, as_admin }
    }

    async fn alter_role(&self, change: &str) {
        self.as_admin.run(&format!("ALTER ROLE {} {change}", self.role)).await;
    }

    /// How many of the role's sessions wait for this.
    async fn waiting_for(&self, event: &str) -> usize {
        let events = "SELECT coalesce(wait_event, '') FROM pg_stat_activity \
            WHERE usename = current_schema()";
        self.as_admin.texts(events).await.iter().filter(|found| *found == event).count()
    }

    async fn end_sessions(&self) {
        let end = "SELECT pg_terminate_backend(pid, 60000) FROM pg_stat_activity \
            WHERE usename = current_schema()";
        self.as_admin.run(end).await;
    }

    /// Has the role run a PL/pgSQL statement whenever it reads a resource.
    async fn on_reading(&self, statement: &str) {
        let script = format!(
            "CREATE FUNCTION on_reading() RETURNS boolean LANGUAGE plpgsql \
             AS $$ BEGIN {statement}; RETURN true; END $$; \
             CREATE POLICY on_reading ON scim_resources USING (on_reading()); \
             ALTER TABLE scim_resources ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY"
        );
        self.as_admin.run(&script).await;
    }
}
