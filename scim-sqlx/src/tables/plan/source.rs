//! A table's rows, as far as they are served.

use std::borrow::Borrow;

use scim_runtime::Result;
use scim_runtime::sql::{Child, Dialect, Sql};

use super::cell::Assignment;
use super::key::Key;
use crate::tables::driver::Blame;

/// The application's SQL names columns without their table, so no statement has two tables in one
/// `FROM`. A subquery looks in its own first.
pub struct Source {
    pub dialect: Dialect,
    /// Quoted.
    pub table: String,
    pub alias: &'static str,
    pub tenant: Option<Key>,
    /// A quoted column, and the SQL of its value in a new row.
    pub fixed: Vec<(String, String)>,
    /// In parentheses.
    pub condition: Option<String>,
    pub blame: Blame,
}

impl Source {
    pub fn sql(&self, start: &str) -> Sql {
        Sql::new(self.dialect, start)
    }

    pub fn aliased(&self) -> String {
        format!("{} AS {}", self.table, self.alias)
    }

    /// The condition for the tenant's rows, served or not.
    pub fn of_tenant(&self, tenant: &str) -> Sql {
        self.tenant.as_ref().map_or_else(|| self.sql("TRUE"), |key| key.equals(tenant))
    }

    /// The condition for the rows that the tenant is served.
    pub fn served(&self, tenant: &str) -> Sql {
        let own = self.of_tenant(tenant);
        self.condition.iter().fold(own, |sql, condition| sql.push(" AND ").push(condition))
    }

    /// `start FROM … WHERE`, for the served rows for which `condition` holds.
    pub fn statement(&self, start: &str, tenant: &str, condition: impl Borrow<Sql>) -> Sql {
        let start = self.sql(&format!("{start} FROM {} WHERE ", self.aliased()));
        start.append(self.served(tenant)).push(" AND ").append(condition)
    }

    /// Sets columns of the served rows for which `condition` holds, and returns a row for each.
    pub fn update(&self, assignments: &[Assignment], tenant: &str, condition: Sql) -> Sql {
        let assign = |(column, value): &Assignment| self.sql(column).push(" = ").append(value);
        let set = joined(self.dialect, assignments.iter().map(assign), ", ");
        self.update_by(&set, tenant, condition)
    }

    pub fn update_by(&self, set: &Sql, tenant: &str, condition: Sql) -> Sql {
        let update = self.sql(&format!("UPDATE {} SET ", self.aliased())).append(set);
        let condition = self.served(tenant).push(" AND ").append(condition);
        update.push(" WHERE ").append(condition).push(" RETURNING TRUE")
    }

    /// What every new row is given.
    pub fn given(&self, tenant: &str) -> Result<Vec<Assignment>> {
        let fixed = self.fixed.iter().map(|(column, sql)| (column.clone(), self.sql(sql)));
        let mut given: Vec<_> = fixed.collect();
        given.extend(self.tenant.as_ref().map(|key| key.assign(tenant)).transpose()?);
        Ok(given)
    }

    /// Inserts rows that all have the same columns.
    pub fn insert(&self, rows: &[Vec<Assignment>]) -> Sql {
        let Some(first) = rows.first().filter(|first| !first.is_empty()) else {
            return self.sql(&format!("INSERT INTO {} DEFAULT VALUES", self.table));
        };
        let values = rows.iter().map(|row| self.sql("(").append(self.values(row)).push(")"));
        self.insert_into(first).push("VALUES ").append(joined(self.dialect, values, ", "))
    }

    pub fn insert_into(&self, row: &[Assignment]) -> Sql {
        let columns: Vec<_> = row.iter().map(|(column, _)| column.as_str()).collect();
        self.sql(&format!("INSERT INTO {} ({}) ", self.table, columns.join(", ")))
    }

    pub fn values(&self, row: &[Assignment]) -> Sql {
        joined(self.dialect, row.iter().map(|(_, value)| value.clone()), ", ")
    }

    /// These rows as a filter's subquery finds them, for the row of `parent`.
    pub fn as_child(&self, owner: &Key, parent: &Self, parent_id: &Key) -> Child {
        let mut child = Child::table(self.aliased(), &owner.sql, &parent_id.sql);
        if let Some((own, parents)) = self.tenant.as_ref().zip(parent.tenant.as_ref()) {
            child = child.and_key(&own.sql, &parents.sql);
        }
        self.condition.iter().fold(child, Child::only)
    }

    /// What ends a `SELECT` that locks its rows. A writer in SQLite has the whole file already.
    pub fn locking(&self, strength: &str) -> String {
        match self.dialect {
            Dialect::Postgres => format!(" FOR {strength} OF {}", self.alias),
            _ => String::new(),
        }
    }
}

pub fn joined(dialect: Dialect, parts: impl Iterator<Item = Sql>, separator: &str) -> Sql {
    parts.reduce(|all, part| all.push(separator).append(part)).unwrap_or(Sql::new(dialect, ""))
}
