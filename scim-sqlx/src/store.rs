//! The store, and what it does for any type.

use std::any::TypeId;
use std::collections::HashMap;
use std::fmt;
use std::sync::{Arc, PoisonError, RwLock};
use std::time::Duration;

use scim_runtime::service::{Context, Registration};
use scim_runtime::{Result, ScimResource};
use sqlx::{PgPool, SqlitePool};

use crate::collection::Collection;
use crate::database::{Access, Database, OpenError, Transaction};
use crate::format::{Layout, key};
use crate::reindex::begin_indexed;

/// A [`Handler`](scim_runtime::service::Handler) for any resource type, on SQLite or PostgreSQL.
/// Clones share their connections, so register one store for all types.
///
/// It keeps tenants apart, enforces uniqueness, hashes passwords, derives `User.groups`, and takes
/// a deleted resource out of its groups. Any number of servers may share one database.
///
/// Opening it creates or migrates its tables, whose names start with `scim_`.
#[derive(Clone)]
pub struct SqlStore {
    pub(crate) database: Database,
    layouts: Arc<RwLock<HashMap<TypeId, Arc<Layout>>>>,
}

impl SqlStore {
    /// Opens `sqlite:PATH`, creating the file if it is missing, or `postgres://…`.
    /// `?max-connections=N` sets the size of the pool.
    pub async fn connect(url: &str) -> Result<Self, OpenError> {
        Database::connect(url).await.map(Self::new)
    }

    /// Uses your own pool. Give it the WAL journal mode, or readers and the writer block each other.
    pub async fn from_sqlite(pool: SqlitePool) -> Result<Self, OpenError> {
        Database::sqlite(pool).await.map(Self::new)
    }

    /// Uses your own pool. The tables are in the first schema of its `search_path`.
    pub async fn from_postgres(pool: PgPool) -> Result<Self, OpenError> {
        Database::postgres(pool).await.map(Self::new)
    }

    fn new(database: Database) -> Self {
        Self { database, layouts: Arc::default() }
    }

    /// Sets how long one statement may take before the request answers 503; 30 seconds by default.
    /// Below 5 seconds, it also shortens the waits for a connection and for a lock.
    #[must_use]
    pub fn with_timeout(mut self, timeout: Duration) -> Self {
        self.database.timeout = timeout;
        self
    }

    /// Brings the indexes in line with the registered types, after a struct has changed.
    ///
    /// Call it between building the service and serving. Otherwise the first requests do the work,
    /// and answer 503 if it takes too long. With nothing to do it returns at once.
    pub async fn reindex(&self) -> Result<(), OpenError> {
        let layouts: Vec<_> =
            self.layouts.read().unwrap_or_else(PoisonError::into_inner).values().cloned().collect();
        for layout in &layouts {
            let indexed = begin_indexed(&self.database, layout, Access::Read, None).await;
            indexed.map_err(OpenError::from_failure)?;
        }
        Ok(())
    }

    /// Waits for running statements and closes the pool, which leaves SQLite as a single file.
    /// Later requests answer 503.
    pub async fn close(&self) {
        self.database.close().await;
    }

    pub(crate) fn register<R: ScimResource>(&self, registration: &Registration) {
        let mut layouts = self.layouts.write().unwrap_or_else(PoisonError::into_inner);
        layouts.insert(TypeId::of::<R>(), Arc::new(Layout::new::<R>(registration)));
    }

    pub(crate) fn collection<R: ScimResource>(&self, context: &Context) -> Collection {
        let id = TypeId::of::<R>();
        let known = self.layouts.read().unwrap_or_else(PoisonError::into_inner).get(&id).cloned();
        let layout = known.unwrap_or_else(|| {
            let mut layouts = self.layouts.write().unwrap_or_else(PoisonError::into_inner);
            let derived = || Arc::new(Layout::new::<R>(&Registration::of::<R>()));
            Arc::clone(layouts.entry(id).or_insert_with(derived))
        });
        Collection { layout, tenant: key::name(context.tenant()) }
    }

    /// Begins a transaction that relies on the collection's values or claims.
    pub(crate) async fn begin_indexed(
        &self,
        of: &Collection,
        access: Access,
    ) -> Result<Transaction> {
        begin_indexed(&self.database, &of.layout, access, Some(self.database.timeout)).await
    }
}

impl fmt::Debug for SqlStore {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SqlStore")
            .field("dialect", &self.database.dialect())
            .finish_non_exhaustive()
    }
}
