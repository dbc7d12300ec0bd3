//! Users, with only the attributes that the table has.

use scim_runtime::Result;
use scim_runtime::prelude::*;
use scim_runtime::sql::{Child, Column, Dialect, Mapping, MappingError, fold};
use sqlx::sqlite::SqliteRow;
use sqlx::{Row, SqlitePool};

use crate::database::{Table, begin_write, failure, meta, time_column};

/// A user account.
#[derive(Debug, Clone, ScimResource)]
#[scim(schema = "urn:ietf:params:scim:schemas:core:2.0:User")]
pub struct User {
    id: Option<String>,
    external_id: Option<String>,
    meta: Option<Meta>,
    /// The name that the user signs in with.
    #[scim(unique)]
    user_name: String,
    /// Whether the user may sign in.
    active: Option<bool>,
    /// The user's address at work.
    #[scim(max_items = 1)]
    emails: Vec<Email>,
}

/// An email address.
#[derive(Debug, Clone, ScimComplex)]
pub struct Email {
    /// The address.
    value: String,
    /// Always `work`.
    #[scim(rename = "type", pattern = "work")]
    kind: Option<String>,
}

impl From<SqliteRow> for User {
    fn from(row: SqliteRow) -> Self {
        let email: Option<String> = row.get("email");
        Self {
            id: row.get("id"),
            external_id: row.get("external_id"),
            meta: Some(meta(&row)),
            user_name: row.get("login"),
            active: row.get("enabled"),
            emails: Vec::from_iter(email.map(|value| Email { value, kind: Some("work".into()) })),
        }
    }
}

pub struct Users {
    pool: SqlitePool,
    mapping: Mapping<User>,
}

impl Users {
    pub fn new(pool: SqlitePool) -> Result<Self, MappingError> {
        let mapping = Mapping::builder(Dialect::Sqlite, "users.id")
            .column(User::EXTERNAL_ID, "users.external_id")
            .column(User::META.get(Meta::LAST_MODIFIED), time_column("users.modified"))
            .column(User::USER_NAME, Column::new("users.login").folded("users.login_key"))
            .column(User::ACTIVE, "users.enabled")
            .child(User::EMAILS, Child::inline("users.email IS NOT NULL"))
            .column(User::EMAILS.get(Email::VALUE), "users.email")
            .column(User::EMAILS.get(Email::TYPE), "'work'")
            .build()?;
        Ok(Self { pool, mapping })
    }
}

fn table(context: &Context) -> Table {
    Table::new("users", context)
}

/// Runs a statement whose last parameter is `key`, after the user's five columns.
async fn write(
    db: &mut sqlx::SqliteConnection,
    statement: &'static str,
    user: &User,
    key: &str,
) -> Result<User> {
    let query = sqlx::query(statement)
        .bind(&user.external_id)
        .bind(&user.user_name)
        .bind(fold(&user.user_name))
        .bind(user.emails.first().map(|email| &email.value))
        .bind(user.active)
        .bind(key);
    query.fetch_one(db).await.map(User::from).map_err(failure)
}

impl Handler<User> for Users {
    async fn create(&self, context: &Context, user: User) -> Result<User> {
        let insert = "INSERT INTO users (external_id, login, login_key, email, enabled, tenant)
            VALUES (?, ?, ?, ?, ?, ?) RETURNING *";
        let mut transaction = begin_write(&self.pool).await?;
        let user = write(&mut transaction, insert, &user, context.tenant()).await?;
        transaction.commit().await.map_err(failure)?;
        Ok(user)
    }

    async fn get(&self, context: &Context, id: &str) -> Result<Option<User>> {
        let mut connection = self.pool.acquire().await.map_err(failure)?;
        Ok(table(context).row(&mut connection, id).await?.map(User::from))
    }

    async fn list(&self, context: &Context, query: &Query<User>) -> Result<Page<User>> {
        let mut snapshot = self.pool.begin().await.map_err(failure)?;
        let clauses = self.mapping.clauses(query)?;
        let (rows, total) = table(context).rows(&mut snapshot, &clauses).await?;
        Ok(clauses.page(rows, total).map(User::from))
    }

    async fn replace(
        &self,
        context: &Context,
        id: &str,
        user: User,
        version: Option<&str>,
    ) -> Result<User> {
        let update = "UPDATE users SET external_id = ?, login = ?, login_key = ?, email = ?,
            enabled = ?, version = version + 1, modified = unixepoch() WHERE id = ? RETURNING *";
        let mut transaction = begin_write(&self.pool).await?;
        table(context).version(&mut transaction, id, version).await?;
        let user = write(&mut transaction, update, &user, id).await?;
        transaction.commit().await.map_err(failure)?;
        Ok(user)
    }

    async fn delete(&self, context: &Context, id: &str, version: Option<&str>) -> Result<()> {
        table(context).delete(&self.pool, id, version).await
    }
}
