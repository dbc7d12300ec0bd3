//! One connection while it is in use, and what becomes of it afterwards.

use std::future::ready;

use sqlx::postgres::PgTransactionManager;
use sqlx::{AssertSqlSafe, Connection, PgConnection, SqlSafeStr};
use sqlx_core::transaction::TransactionManager;
use tokio::runtime::Handle;

use super::source::{Link, Source};
use crate::database::access::Limits;
use crate::database::failure::{is_lost, postgres_state};
use crate::database::gate::Pass;

/// A write on a connection that cannot write.
const READ_ONLY: &str = "25006";

pub struct Lease {
    source: Source,
    /// `None` only while it is dropped, or after `renew` has failed.
    link: Option<Link>,
    pass: Option<Pass>,
    state: State,
    keeps_statements: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    /// It has lain idle, and has not answered since.
    Unproven,
    Ready,
    /// An answer may be outstanding.
    Asked,
    Useless,
}

impl Lease {
    pub(super) fn new(source: Source, link: Link, pass: Pass, keeps_statements: bool) -> Self {
        let state = if link.may_have_lain_idle() { State::Unproven } else { State::Ready };
        Self { source, link: Some(link), pass: Some(pass), state, keeps_statements }
    }

    pub fn keeps_statements(&self) -> bool {
        self.keeps_statements
    }

    pub fn is_unproven(&self) -> bool {
        self.state == State::Unproven
    }

    pub fn connection(&mut self) -> sqlx::Result<&mut PgConnection> {
        if self.state != State::Useless {
            self.state = State::Asked;
        }
        self.link.as_mut().map(Link::connection).ok_or(sqlx::Error::PoolClosed)
    }

    pub fn answered(&mut self) {
        if self.state == State::Asked {
            self.state = State::Ready;
        }
    }

    pub fn learn_from(&mut self, error: &sqlx::Error) {
        if is_lost(error) || postgres_state(error) == READ_ONLY {
            self.state = State::Useless;
            self.source.drop_idle();
        }
    }

    /// Exchanges a connection that has shown no sign of life for another.
    pub async fn renew(&mut self, limits: Limits) -> sqlx::Result<()> {
        self.link.take().into_iter().for_each(Link::discard);
        self.source.drop_idle();
        let ((), link) = self.source.take_after(ready(Ok(())), limits).await?;
        (self.link, self.state) = (Some(link), State::Ready);
        Ok(())
    }

    /// Through sqlx's own count of transactions, so that one begun within it is a savepoint.
    pub(super) async fn begin(&mut self, statement: String) -> sqlx::Result<()> {
        let statement = AssertSqlSafe(statement).into_sql_str();
        PgTransactionManager::begin(self.connection()?, Some(statement)).await?;
        self.answered();
        Ok(())
    }

    pub async fn commit(&mut self) -> sqlx::Result<()> {
        PgTransactionManager::commit(self.connection()?).await
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        let (Some(mut link), pass) = (self.link.take(), self.pass.take()) else { return };
        let is_ready = self.state != State::Asked && !link.connection().is_in_transaction();
        match (&self.source, link, Handle::try_current()) {
            (_, link, _) if self.state == State::Useless => link.discard(),
            (Source::Own(pool), Link::Own(open), _) if is_ready => pool.put_back(open),
            (_, link, Err(_)) => link.discard(),
            (source, mut link, Ok(runtime)) => {
                while link.connection().is_in_transaction() {
                    PgTransactionManager::start_rollback(link.connection());
                }
                let source = source.clone();
                runtime.spawn(async move {
                    source.put_back_when_ready(link).await;
                    drop(pass);
                });
            }
        }
    }
}
