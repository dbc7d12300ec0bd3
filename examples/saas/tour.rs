//! Two customers provision a user each, and one of the users leaves.

use std::time::Duration;

use serde_json::{Value, json};
use sha2::{Digest, Sha256};
use sqlx::SqlitePool;
use ureq::Agent;
use ureq::http::Request;

use crate::Outcome;

pub async fn run(origin: &str, db: &SqlitePool) -> Outcome {
    let acme = Provider::sign_up(origin, db, "acme", false).await?;
    let globex = Provider::sign_up(origin, db, "globex", true).await?;

    // Each has its own URL, and its own Ana.
    let ana = json!({
        "schemas": ["urn:ietf:params:scim:schemas:core:2.0:User"],
        "userName": "ana", "active": true, "password": "filler",
    });
    let mut paths = Vec::new();
    for provider in [&acme, &globex] {
        let user = provider.expect(201, "POST", "/Users", &ana)?;
        let id = user["id"].as_str().ok_or("no id")?;
        let location = format!("https://app.example.com/scim/{}/v2/Users/{id}", provider.tenant);
        assert_eq!(user["meta"]["location"], location);
        let sign_in = sqlx::query("INSERT INTO sign_ins VALUES (?, ?)");
        sign_in.bind(provider.tenant).bind(id).execute(db).await?;
        paths.push(format!("/Users/{id}"));
    }
    globex.expect(404, "DELETE", &paths[0], &Value::Null)?;
    let trespasser = Provider { token: globex.token.clone(), ..acme.clone() };
    trespasser.expect(403, "DELETE", &paths[0], &Value::Null)?;

    // Entra ID's way to deactivate. Globex has asked for the RFC's letter.
    let leave = json!({
        "schemas": ["urn:ietf:params:scim:api:messages:2.0:PatchOp"],
        "Operations": [{"op": "Replace", "path": "active", "value": "False"}],
    });
    globex.expect(400, "PATCH", &paths[1], &leave)?;
    acme.expect(200, "PATCH", &paths[0], &leave)?;
    let signed_in = || sqlx::query_scalar::<_, String>("SELECT tenant FROM sign_ins").fetch_all(db);
    for _ in 0..600 {
        if signed_in().await?.len() < 2 {
            break;
        }
        tokio::time::sleep(Duration::from_millis(50)).await;
    }
    assert_eq!(signed_in().await?, ["globex"]);
    println!("acme's Ana has been signed out");

    sqlx::query("DELETE FROM tokens WHERE tenant = 'acme'").execute(db).await?;
    acme.expect(401, "GET", "/Users", &Value::Null)?;
    globex.expect(200, "GET", "/Users", &Value::Null)?;
    check_audit(db).await
}

async fn check_audit(db: &SqlitePool) -> Outcome {
    let sql = "SELECT status, concat_ws(' ', actor, method, path, detail, request) FROM audit";
    let rows: Vec<(u16, String)> = sqlx::query_as(sql).fetch_all(db).await?;
    for (status, line) in &rows {
        println!("audit: {status} {line}");
        assert!(!line.contains("filler"), "a password is in the audit table");
    }
    let statuses: Vec<_> = rows.iter().map(|row| row.0).collect();
    assert_eq!(statuses, [201, 201, 404, 403, 400, 200, 401, 200]);
    Ok(())
}

/// A customer's identity provider.
#[derive(Clone)]
struct Provider {
    tenant: &'static str,
    url: String,
    token: String,
}

impl Provider {
    async fn sign_up(
        origin: &str,
        db: &SqlitePool,
        tenant: &'static str,
        strict_rules: bool,
    ) -> Outcome<Self> {
        let token = format!("{:016x}{:016x}", getrandom::u64()?, getrandom::u64()?);
        let customer = sqlx::query("INSERT INTO customers VALUES (?, ?)");
        customer.bind(tenant).bind(strict_rules).execute(db).await?;
        let row = sqlx::query("INSERT INTO tokens VALUES (?, ?, ?)");
        let digest = Sha256::digest(&token);
        row.bind(&digest[..]).bind(tenant).bind(format!("{tenant}-provider")).execute(db).await?;
        Ok(Self { tenant, url: format!("{origin}/scim/{tenant}/v2"), token })
    }

    /// Blocks only the main thread, on which the server does not run.
    fn expect(&self, status: u16, method: &str, path: &str, body: &Value) -> Outcome<Value> {
        let agent: Agent =
            Agent::config_builder().http_status_as_error(false).proxy(None).build().into();
        let request = Request::builder()
            .method(method)
            .uri(format!("{}{path}", self.url))
            .header("Authorization", format!("Bearer {}", self.token));
        let mut reply = match body {
            Value::Null => agent.run(request.body(())?),
            body => agent.run(request.body(body.to_string())?),
        }?;
        let text = reply.body_mut().read_to_string()?;
        assert_eq!(reply.status(), status, "{method} {path}: {text}");
        Ok(serde_json::from_str(&text)?)
    }
}
