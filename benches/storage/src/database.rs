//! An empty database, and a way to run SQL on it.

use scim_sqlx::sqlx::{AssertSqlSafe, Connection, PgConnection, SqliteConnection, raw_sql};
use tempfile::TempDir;

use crate::Result;

pub struct Database {
    pub url: String,
    /// Holds the file, if it is SQLite.
    folder: Option<TempDir>,
}

impl Database {
    pub fn sqlite() -> Result<Self> {
        let folder = TempDir::new()?;
        let url = format!("sqlite:{}", folder.path().join("scim.db").display());
        Ok(Self { url, folder: Some(folder) })
    }

    pub async fn postgres(cluster: &str, name: &str) -> Result<Self> {
        let admin = Self { url: cluster.to_owned(), folder: None };
        admin.run(format!("CREATE DATABASE {name}")).await?;
        let (server, _) = cluster.rsplit_once('/').ok_or("the URL names no database")?;
        Ok(Self { url: format!("{server}/{name}"), folder: None })
    }

    pub fn is_sqlite(&self) -> bool {
        self.folder.is_some()
    }

    pub async fn run(&self, script: String) -> Result {
        let script = raw_sql(AssertSqlSafe(script));
        if self.is_sqlite() {
            let mut connection = SqliteConnection::connect(&self.url).await?;
            script.execute(&mut connection).await?;
            Ok(connection.close().await?)
        } else {
            script.execute(&mut PgConnection::connect(&self.url).await?).await?;
            Ok(())
        }
    }
}
