//! The same probes in a database and in memory.

use std::sync::Arc;

use scim_runtime::Result;
use scim_runtime::prelude::*;
use scim_runtime::sql::{Dialect, Encoding, Mapping, Sql};
use scim_tests::Client;
use tokio::sync::Mutex;

use crate::database::Database;
use crate::probe::{Probe, mapping};
use crate::tables::{self, Inserts};

#[derive(Clone)]
pub struct Fixture {
    pub dialect: Dialect,
    pub database: Arc<Mutex<Database>>,
    pub mapping: Mapping<Probe>,
    pub probes: Vec<Probe>,
}

impl Fixture {
    /// Another tenant has the same ids, each with its neighbour's values.
    pub async fn new(dialect: Dialect, id: Option<Encoding>, probes: Vec<Probe>) -> Self {
        let mut database = Database::open(dialect).await;
        tables::create(&mut database, dialect, id).await;
        for (probe, neighbour) in probes.iter().zip(probes.iter().cycle().skip(1)) {
            let foreign = Probe { id: probe.id.clone(), ..neighbour.clone() };
            for (probe, tenant) in [(probe, "own"), (&foreign, "other")] {
                for statement in Inserts::of(probe, tenant, dialect, id).statements {
                    database.texts(&statement).await;
                }
            }
        }
        let database = Arc::new(Mutex::new(database));
        Self { dialect, database, mapping: mapping(dialect, id), probes }
    }

    /// From JSON objects, with the ids `a`, `b` and so on.
    pub async fn of(dialect: Dialect, objects: serde_json::Value) -> Self {
        let probe = |(object, id): (&serde_json::Value, char)| {
            let mut object = object.clone();
            object["id"] = id.to_string().into();
            object.as_object_mut().unwrap().entry("name").or_insert("plain".into());
            serde_json::from_value(object).unwrap()
        };
        Self::new(dialect, None, objects.as_array().unwrap().iter().zip('a'..).map(probe).collect())
            .await
    }

    pub async fn select(&self, what: &str, rest: &Sql) -> Vec<String> {
        let start = format!("{what} FROM probes p WHERE p.tenant = ");
        let sql = Sql::new(self.dialect, &start).bind("own").push(" AND ").append(rest);
        self.database.lock().await.texts(&sql).await
    }

    /// The ids that the database finds, in one string.
    pub async fn found(&self, filter: &str) -> String {
        let clauses = self.mapping.clauses(&Query::matching(filter.parse().unwrap())).unwrap();
        self.select("SELECT shown_id", &clauses.selection()).await.concat()
    }

    /// Checks the ids that both the database and the evaluation in memory find.
    pub async fn expect(&self, filter: &str, ids: &str) {
        let page = Query::matching(filter.parse().unwrap()).apply(self.probes.clone());
        let in_memory: String = page.into_resources().into_iter().filter_map(|p| p.id).collect();
        assert_eq!(in_memory, ids, "in memory: {filter:.200}");
        assert_eq!(self.found(filter).await, ids, "in SQL: {filter:.200}");
    }

    pub fn through_sql(&self) -> Client {
        client(self.clone())
    }

    pub fn in_memory(&self) -> Client {
        client(InMemory(self.probes.clone()))
    }
}

fn client(handler: impl Handler<Probe>) -> Client {
    Client::new(Service::builder(Open).resource(handler).build().unwrap())
}

impl Handler<Probe> for Fixture {
    async fn list(&self, _: &Context, query: &Query<Probe>) -> Result<Page<Probe>> {
        let clauses = self.mapping.clauses(query)?;
        let total = self.select("SELECT CAST(count(*) AS TEXT)", clauses.filter()).await;
        let ids = self.select("SELECT shown_id", &clauses.selection()).await;
        let load = |id| self.probes.iter().find(|p| p.id.as_ref() == Some(&id)).unwrap().clone();
        Ok(clauses.page(ids, total[0].parse().unwrap()).map(load))
    }
}

struct InMemory(Vec<Probe>);

impl Handler<Probe> for InMemory {
    async fn list(&self, _: &Context, query: &Query<Probe>) -> Result<Page<Probe>> {
        Ok(query.apply(self.0.clone()))
    }
}
