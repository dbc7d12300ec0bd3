//! Having the database plan the SQL that the application wrote, without running it.

use std::error::Error as _;

use scim_runtime::schema::AttributeType;
use scim_runtime::sql::Sql;
use scim_runtime::{DateTime, Result, Scalar};

use crate::database::{Access, Database};
use crate::tables::driver::Transaction;
use crate::tables::plan::{Cell, Plan, Source};
use crate::tables::spec::Conversion;

/// Notes each piece that the database refuses.
pub async fn run(database: &Database, plan: &Plan, problems: &mut Vec<String>) -> Result<()> {
    for (what, statement) in statements(plan) {
        // One each, since PostgreSQL ends a transaction at its first error.
        let mut db = Transaction::begin(database, Access::Read).await?;
        match db.execute(&db.sql("EXPLAIN ").append(statement)).await {
            Err(error) if error.status() == 503 => return Err(error),
            Err(error) => {
                let cause = error.source().map(ToString::to_string).unwrap_or_default();
                problems.push(format!("the database refuses {what}: {cause}"));
            }
            Ok(_) => {}
        }
    }
    Ok(())
}

fn statements(plan: &Plan) -> Vec<(String, Sql)> {
    let entity = &plan.entity;
    let cells = entity.columns.iter().map(|mapped| &mapped.cell);
    let mut all = of_table(&entity.source, cells.collect());
    if let Some(hiding) = &entity.conduct.hiding {
        let update = format!("UPDATE {} SET {hiding}", entity.source.aliased());
        all.push((
            format!("the deletion from {}", entity.source.table),
            entity.source.sql(&update),
        ));
    }
    for children in &entity.children {
        all.extend(of_table(&children.source, children.cells.iter().collect()));
    }
    all.extend(plan.members.iter().flat_map(|join| of_table(&join.source, Vec::new())));
    all
}

fn of_table(source: &Source, cells: Vec<&Cell>) -> Vec<(String, Sql)> {
    let (table, aliased) = (&source.table, source.aliased());
    let select = |what: &str| source.sql(&format!("SELECT {what} FROM {aliased}"));
    let condition = source.condition.as_deref().unwrap_or("TRUE");
    let mut all =
        vec![(format!("the rows of {table}"), select("1").push(" WHERE ").push(condition))];
    for (column, sql) in &source.fixed {
        let insert = source.insert(&[vec![(column.clone(), source.sql(sql))]]);
        all.push((format!("the fixed value of {table}.{column}"), insert));
    }
    for cell in cells {
        let is_converted = matches!(cell.spec.conversion, Some(Conversion::Sql { .. }));
        if is_converted || cell.spec.computed {
            all.push((format!("reading {}", cell.path), select(&cell.selected())));
        }
        if is_converted && let Ok(row) = cell.write(&sample(cell)) {
            all.push((format!("writing {}", cell.path), source.insert(&[row])));
        }
    }
    all
}

fn sample(cell: &Cell) -> Scalar<'static> {
    match cell.path.leaf().attribute_type() {
        AttributeType::Boolean => Scalar::Boolean(false),
        AttributeType::Integer => Scalar::Integer(1),
        AttributeType::Decimal => Scalar::Decimal(1.0),
        AttributeType::DateTime => Scalar::DateTime(DateTime::now()),
        _ => Scalar::Text("1".into()),
    }
}
