//! What a mapping refuses, when it is built and when it is asked.

use scim_runtime::model::{Email, Meta, Name, User};
use scim_runtime::prelude::*;
use scim_runtime::query::SearchRequest;
use scim_runtime::sql::{Child, Column, Dialect, Encoding, Mapping, MappingBuilder, Value};

fn users() -> MappingBuilder<User> {
    Mapping::builder(Dialect::Sqlite, "id").column(User::USER_NAME, "login")
}

fn emails() -> Child {
    Child::table("emails", "user_id", "users.id")
}

#[test]
fn an_unmapped_attribute_is_an_invalid_filter() {
    let mapping = users().child(User::EMAILS, emails());
    let mapping = mapping.column(User::EMAILS.get(Email::VALUE), "address").build().unwrap();
    for (query, attribute) in [
        ("filter=title pr", "title"),
        ("filter=userName pr or not (title eq null)", "title"),
        ("filter=name pr", "name"),
        ("filter=emails[type pr]", "emails.type"),
        ("filter=roles[value pr]", "roles.value"),
        ("filter=department pr", "enterprise:2.0:User:department"),
        ("sortBy=title", "title"),
        ("sortBy=emails", "emails"),
    ] {
        let request = SearchRequest::from_query_string(query).unwrap();
        let query = Query::resolve(&request, &Rules::default()).unwrap();
        let error = mapping.clauses(&query).unwrap_err();
        assert_eq!(error.scim_type(), Some(ScimType::InvalidFilter), "{query:?}");
        assert!(error.detail().ends_with(attribute), "{error}");
    }
}

#[test]
fn an_unmapped_attribute_is_refused_beside_a_constant_too() {
    let filter = "schemas pr or title eq null".parse().unwrap();
    let error = users().build().unwrap().condition(&filter).unwrap_err();
    assert_eq!(error.scim_type(), Some(ScimType::InvalidFilter));
}

#[test]
fn a_mapping_that_does_not_suit_the_schema_is_not_built() {
    let encoded = |encoding| Column::new("c").encoding(encoding);
    let created = |encoding| users().column(User::META.get(Meta::CREATED), encoded(encoding));
    for (builder, message) in [
        (users().column(User::NAME, "c"), "name is complex"),
        (users().column(User::USER_NAME, "c"), "userName is mapped twice"),
        (users().column(User::EMAILS.get(Email::VALUE), "c"), "emails is multi-valued"),
        (users().child(User::TITLE, emails()), "title is not multi-valued"),
        (users().column(User::EXTERNAL_ID, Column::new("c").folded("f")), "externalId takes no"),
        (users().column(User::TITLE, encoded(Encoding::UnixSeconds)), "title has an encoding"),
        (users().column(User::ACTIVE, encoded(Encoding::Uuid)), "active has an encoding"),
        (created(Encoding::UtcTimestamp), "meta.created has an encoding"),
        (created(Encoding::UtcText("%Y-%m-%d")), "meta.created needs a sample"),
        (created(Encoding::UtcText("2000-01-01T00:00:00+02:00")), "meta.created needs a sample"),
    ] {
        let error = builder.build().unwrap_err().to_string();
        assert!(error.starts_with(message), "{error}");
    }
}

#[test]
fn a_date_is_bound_in_the_layout_of_the_sample() {
    for (sample, bound) in [
        ("2000-01-01 00:00:00", "2026-02-28 23:30:00"),
        ("1999-12-31T23:59:59Z", "2026-02-28T23:30:00Z"),
        ("2000-01-01T00:00:00.000000+00:00", "2026-02-28T23:30:00.000000+00:00"),
    ] {
        let (created, column) = (User::META.get(Meta::CREATED), Column::new("c"));
        let mapping = users().column(created, column.encoding(Encoding::UtcText(sample)));
        let filter = r#"meta.created eq "2026-03-01T00:30:00+01:00""#.parse().unwrap();
        let sql = mapping.build().unwrap().condition(&filter).unwrap();
        assert_eq!(sql.values(), [Value::from(bound)]);
    }
}

#[test]
fn a_clients_text_reaches_neither_the_sql_nor_its_debug_output() {
    for dialect in [Dialect::Sqlite, Dialect::Postgres] {
        let mapping = Mapping::<User>::builder(dialect, "id").build().unwrap();
        for operator in ["eq", "ne", "co", "sw", "ew", "gt", "le"] {
            let filter = format!("id {operator} \"private\"").parse().unwrap();
            let sql = mapping.condition(&filter).unwrap();
            assert!(!format!("{} {sql:?}", sql.text()).contains("private"), "{sql:?}");
            assert!(format!("{:?}", sql.values()).contains("private"));
        }
    }
}

#[derive(Clone, ScimResource)]
struct Employee {
    #[scim(flatten)]
    user: User,
    badge: Option<u32>,
}

#[test]
fn a_flattening_type_is_mapped_with_the_handles_of_its_base() {
    let mapping = Mapping::<Employee>::builder(Dialect::Postgres, "id")
        .column(User::NAME.get(Name::GIVEN_NAME), "given")
        .column(Employee::BADGE, "badge");
    let filter = "name pr and badge gt 2.5".parse().unwrap();
    let sql = mapping.build().unwrap().condition(&filter).unwrap();
    assert_eq!(sql.text(), "(given IS NOT NULL AND badge > $1::int8)");
    assert_eq!(sql.values(), [Value::Integer(2)]);
}

#[test]
fn a_folded_column_meets_the_fold_and_a_normalized_one_the_normal_form() {
    let login = Column::new("login");
    for (column, bound) in
        [(login.clone().folded("key"), "ｊose\u{301}"), (login.normalized("key"), "josé")]
    {
        let mapping =
            Mapping::<User>::builder(Dialect::Sqlite, "id").column(User::USER_NAME, column);
        let sql = mapping.build().unwrap().condition(&User::USER_NAME.eq("ＪOSE\u{301}")).unwrap();
        assert_eq!(sql.values(), [Value::from(bound)]);
    }
}
