//! All that the application writes to serve SCIM to its customers.

use scim_runtime::events::Event;
use scim_runtime::http::request::Parts;
use scim_runtime::model::{Group, User};
use scim_runtime::prelude::*;
use scim_runtime::service::{Authenticator, Identity, Observation, Observer};
use scim_runtime::{Error, Result};
use scim_sqlx::SqlStore;
use sha2::{Digest, Sha256};
use sqlx::SqlitePool;

pub async fn start(db: &SqlitePool) -> Result<axum::Router, Box<dyn std::error::Error>> {
    let store = SqlStore::from_sqlite(db.clone()).await?;
    let service = Service::builder(Tokens(db.clone()))
        .base_url("https://app.example.com/scim/{tenant}/v2")
        .endpoint(Endpoint::<User>::new(store.clone()).without(User::PASSWORD))
        .endpoint(Endpoint::<Group>::new(store.clone()).unique(Group::DISPLAY_NAME))
        .observer(Audit(db.clone()))
        .build()?;

    let (mut leavers, db) = (store.consumer("leavers").await?, db.clone());
    tokio::spawn(async move {
        let end_sign_ins = async |event: &Event| {
            if event.is_user_deactivated_or_deleted() {
                let sql = sqlx::query("DELETE FROM sign_ins WHERE tenant = ? AND user_id = ?");
                sql.bind(event.tenant()).bind(event.resource_id()).execute(&db).await?;
            }
            Ok(())
        };
        leavers.run(end_sign_ins).await;
    });
    Ok(service.into_router("/scim/{tenant}/v2"))
}

struct Tokens(SqlitePool);

impl Authenticator for Tokens {
    async fn authenticate(&self, request: &Parts) -> Result<Identity> {
        let digest = Sha256::digest(BearerToken::presented(request).unwrap_or_default());
        let sql =
            "SELECT name, tenant, strict_rules FROM tokens NATURAL JOIN customers WHERE digest = ?";
        let row = sqlx::query_as(sql).bind(&digest[..]).fetch_optional(&self.0).await;
        let (name, tenant, strict): (String, String, bool) =
            row.map_err(Error::unavailable)?.ok_or_else(|| Error::unauthorized("unknown token"))?;
        // The service refuses this identity under another tenant's URL.
        let identity = Identity::new(name).with_tenant(tenant);
        Ok(if strict { identity.with_rules(Rules::rfc()) } else { identity })
    }
}

struct Audit(SqlitePool);

impl Observer for Audit {
    async fn observe(&self, seen: &Observation<'_>) {
        let row = sqlx::query("INSERT INTO audit VALUES (?, ?, ?, ?, ?, ?, ?)")
            .bind(seen.tenant())
            .bind(seen.identity().map(Identity::principal))
            .bind(seen.method())
            .bind(seen.path())
            .bind(seen.status().as_u16())
            .bind(seen.error().map(Error::detail))
            .bind(seen.request().map(|request| request.to_string()));
        if let Err(error) = row.execute(&self.0).await {
            tracing::error!(%error, "an audit row was not written");
        }
    }
}
