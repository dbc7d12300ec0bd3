//! A connection to either database. Tests make only temporary tables, so they cannot meet.

use scim_runtime::sql::{Dialect, Sql, Value};
use sqlx::{AssertSqlSafe, Connection, PgConnection, Row, SqliteConnection};

pub enum Database {
    Sqlite(SqliteConnection),
    Postgres(PgConnection),
}

macro_rules! last_column {
    ($connection:expr, $text:expr, $values:expr) => {{
        let mut query = sqlx::query(AssertSqlSafe($text)).persistent(false);
        for value in $values {
            query = match value {
                Value::Text(text) => query.bind(text),
                Value::Integer(number) => query.bind(number),
                Value::Real(number) => query.bind(number),
                Value::Boolean(flag) => query.bind(flag),
                other => panic!("cannot bind {other:?}"),
            };
        }
        let rows = query.fetch_all($connection).await;
        rows.map(|rows| rows.iter().map(|row| row.get(row.len() - 1)).collect())
    }};
}

impl Database {
    pub async fn open(dialect: Dialect) -> Self {
        if dialect == Dialect::Sqlite {
            return Self::Sqlite(SqliteConnection::connect("sqlite::memory:").await.unwrap());
        }
        let url = std::env::var("SCIM_TEST_POSTGRES_URL").expect("SCIM_TEST_POSTGRES_URL is set");
        let mut database = Self::Postgres(PgConnection::connect(&url).await.unwrap());
        // A time zone other than UTC shows any date that depends on it.
        database.script("SET jit = off; SET TIME ZONE 'Asia/Kathmandu'").await;
        database
    }

    pub async fn script(&mut self, statements: &str) {
        for statement in statements.split(';') {
            self.run(statement, &[]).await;
        }
    }

    pub async fn texts(&mut self, sql: &Sql) -> Vec<String> {
        self.run(&sql.text(), sql.values()).await
    }

    /// The last column of each row, which must be text.
    pub async fn run(&mut self, text: &str, values: &[Value]) -> Vec<String> {
        let texts = match self {
            Self::Sqlite(connection) => last_column!(connection, text, values),
            Self::Postgres(connection) => last_column!(connection, text, values),
        };
        texts.unwrap_or_else(|error| panic!("{error} in {text:.2000}"))
    }
}
