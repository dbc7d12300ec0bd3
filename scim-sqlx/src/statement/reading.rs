//! Several queries as one statement, which is one exchange and sees one snapshot.

use scim_runtime::Result;

use crate::database::{Sql, Transaction, sql};

/// A row of an answer. What the question did not select is zero or empty.
pub struct Columns {
    pub numbers: [i64; 3],
    pub texts: [String; 2],
    pub bytes: [Option<Vec<u8>>; 2],
}

/// A query, and how to read its rows.
pub struct Question<T> {
    /// What follows `FROM`; `None` if the answer is known to be empty.
    from: Option<Sql>,
    numbers: &'static [&'static str],
    texts: &'static [&'static str],
    bytes: &'static [&'static str],
    read: fn(Columns) -> T,
}

impl<T> Question<T> {
    pub fn new(from: Sql, read: fn(Columns) -> T) -> Self {
        Self { from: Some(from), numbers: &[], texts: &[], bytes: &[], read }
    }

    pub fn numbers(self, numbers: &'static [&'static str]) -> Self {
        Self { numbers, ..self }
    }

    pub fn texts(self, texts: &'static [&'static str]) -> Self {
        Self { texts, ..self }
    }

    pub fn bytes(self, bytes: &'static [&'static str]) -> Self {
        Self { bytes, ..self }
    }

    /// Unless it is `needed`, it is not asked and its answer is empty.
    pub fn only_if(self, needed: bool) -> Self {
        Self { from: self.from.filter(|_| needed), ..self }
    }

    /// Asks nothing else.
    pub async fn ask(self, db: &mut Transaction) -> Result<Vec<T>> {
        let mut reading = Reading::default();
        let ticket = reading.ask(self);
        Ok(reading.run(db).await?.take(ticket))
    }
}

#[derive(Default)]
pub struct Reading {
    tables: Vec<Sql>,
    queries: Vec<Sql>,
}

/// Gets the answer to one question.
pub struct Ticket<T> {
    query: Option<usize>,
    read: fn(Columns) -> T,
}

pub struct Answers(Vec<Vec<Columns>>);

impl Reading {
    /// Names the result of a query for the questions to read. It keeps its order.
    pub fn define(&mut self, table: &'static str, query: Sql) {
        self.tables.push(sql!("? AS MATERIALIZED (?)", sql!(table), query));
    }

    pub fn ask<T>(&mut self, question: Question<T>) -> Ticket<T> {
        let Question { from, numbers, texts, bytes, read } = question;
        let Some(from) = from else { return Ticket { query: None, read } };
        let padded = |columns: &'static [&'static str], null: &'static str, width| {
            let all = columns.iter().copied().chain(std::iter::repeat(null));
            Sql::list(all.take(width).map(|column| sql!(column)))
        };
        let query = self.queries.len();
        self.queries.push(sql!(
            "SELECT CAST(? AS BIGINT), ?, ?, ? FROM ?",
            Sql::digits(query),
            padded(numbers, "CAST(NULL AS BIGINT)", 3),
            padded(texts, "CAST(NULL AS TEXT)", 2),
            padded(bytes, "CAST(NULL AS BYTEA)", 2),
            from,
        ));
        Ticket { query: Some(query), read }
    }

    pub async fn run(self, db: &mut Transaction) -> Result<Answers> {
        type Number = Option<i64>;
        type Text = Option<String>;
        type Bytes = Option<Vec<u8>>;
        type Row = (i64, Number, Number, Number, Text, Text, Bytes, Bytes);
        let mut answers: Vec<_> = self.queries.iter().map(|_| Vec::new()).collect();
        if answers.is_empty() {
            return Ok(Answers(answers));
        }
        let with = sql!(if self.tables.is_empty() { "" } else { "WITH" });
        let all =
            sql!("? ? ?", with, Sql::list(self.tables), Sql::join(self.queries, " UNION ALL "));
        for (query, a, b, c, d, e, f, g) in db.rows::<Row>(all).await? {
            if let Some(answer) = usize::try_from(query).ok().and_then(|at| answers.get_mut(at)) {
                answer.push(Columns {
                    numbers: [a, b, c].map(Option::unwrap_or_default),
                    texts: [d, e].map(Option::unwrap_or_default),
                    bytes: [f, g],
                });
            }
        }
        Ok(Answers(answers))
    }
}

impl Answers {
    pub fn take<T>(&mut self, ticket: Ticket<T>) -> Vec<T> {
        let rows = ticket.query.and_then(|query| self.0.get_mut(query)).map(std::mem::take);
        rows.unwrap_or_default().into_iter().map(ticket.read).collect()
    }
}
