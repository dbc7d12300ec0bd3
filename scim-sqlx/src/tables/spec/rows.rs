//! What all kinds of table have in common: which rows count, and what a new one needs.

#[derive(Clone, Default)]
pub struct RowsSpec {
    pub table: String,
    pub tenant: Option<String>,
    /// A column, and the SQL of its value in a new row.
    pub fixed: Vec<(String, String)>,
    pub conditions: Vec<String>,
}

impl RowsSpec {
    pub fn of(table: &str) -> Self {
        Self { table: table.to_owned(), ..Self::default() }
    }
}

/// The methods of a builder that has a [`RowsSpec`] at `self.spec.rows`.
macro_rules! row_methods {
    () => {
        /// Names the column that holds the client's tenant, as text, an integer or a UUID.
        pub fn tenant(mut self, column: &str) -> Self {
            self.spec.rows.tenant = Some(column.to_owned());
            self
        }

        /// Gives a column this value in each new row. It is never written again.
        pub fn fixed(self, column: &str, value: impl Into<scim_runtime::sql::Value>) -> Self {
            self.fixed_sql(column, &super::names::literal(&value.into()))
        }

        /// Like [`fixed`](Self::fixed), with an SQL expression such as `CURRENT_TIMESTAMP`.
        pub fn fixed_sql(mut self, column: &str, sql: &str) -> Self {
            self.spec.rows.fixed.push((column.to_owned(), sql.to_owned()));
            self
        }

        /// Serves only the rows for which this SQL holds. The others are neither seen nor changed.
        pub fn only(mut self, condition: &str) -> Self {
            self.spec.rows.conditions.push(condition.to_owned());
            self
        }
    };
}
pub(super) use row_methods;
