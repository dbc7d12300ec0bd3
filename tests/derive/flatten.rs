use scim_runtime::model::{Email, User, UserPatch, UserPath};
use scim_runtime::{Change, Patch, Projection, Rules, ScimResource};
use serde_json::json;

use crate::paths::assert_every_path_round_trips;
use crate::printer::{Lease, decode, patch};

/// Not the schema's description.
#[derive(Debug, Clone, Default, PartialEq, ScimResource)]
struct Employee {
    #[scim(extension)]
    lease: Option<Lease>,
    #[scim(flatten)]
    user: User,
}

/// An employee with a key.
#[derive(Debug, Clone, Default, PartialEq, ScimResource)]
#[scim(schema = "urn:example:Warden")]
struct Warden {
    #[scim(flatten)]
    employee: Employee,
    key: Option<u8>,
}

fn warden() -> Warden {
    decode(json!({ "userName": "ana", "key": 4, "urn:example:Lease": { "lessor": "Acme" } }))
        .unwrap()
}

#[test]
fn without_a_schema_it_is_still_the_same_type() {
    assert_eq!((Employee::NAME, Employee::ENDPOINT), ("User", "/Users"));
    let schemas =
        [Employee::schema(), User::schema()].map(|schema| serde_json::to_value(schema).unwrap());
    assert_eq!(schemas[0], schemas[1]);
    assert_eq!(Employee::descriptor().documents(&Rules::default()).len(), 3);
}

#[test]
fn with_a_schema_it_is_a_type_of_its_own() {
    assert_eq!((Warden::NAME, Warden::ENDPOINT), ("Warden", "/Wardens"));
    assert_eq!(Warden::descriptor().description(), "An employee with a key.");
    let written = serde_json::to_value(warden()).unwrap();
    assert_eq!(written["schemas"], json!(["urn:example:Warden", "urn:example:Lease"]));
    assert_eq!((&written["userName"], &written["key"]), (&json!("ana"), &json!(4)));
}

#[test]
fn paths_and_changes_nest_through_each_level() {
    assert_every_path_round_trips::<Warden>();
    let title = WardenPath::Employee(EmployeePath::User(UserPath::Title));
    assert_eq!("title".parse::<WardenPath>().unwrap(), title);

    let operations =
        json!([{ "op": "remove", "path": "title" }, { "op": "add", "path": "key", "value": 1 }]);
    let changes = patch::<Warden>(operations).changes().unwrap();
    assert!(matches!(
        changes[..],
        [
            WardenPatch::Employee(EmployeePatch::User(UserPatch::Title(Change::Remove))),
            WardenPatch::Key(Change::Set(1)),
        ]
    ));
}

#[test]
fn the_handles_of_the_base_work_on_it() {
    let mut warden = warden();
    let patch = Patch::from(Warden::KEY.replace(5))
        .with(User::EMAILS.filter(Email::TYPE.eq("work")).get(Email::VALUE).add("a@example.com"))
        .with(Warden::EMPLOYEE.get(Employee::USER.get(User::EMAILS)).get(Email::PRIMARY).add(true))
        .with(Employee::LEASE.remove());
    patch.apply(&mut warden).unwrap();
    assert_eq!((warden.key, &warden.employee.lease), (Some(5), &None));
    assert!(
        Warden::KEY.eq(5).and(User::EMAILS.any(Email::PRIMARY.eq(true)).widen()).matches(&warden)
    );

    let reply =
        Projection::<Warden>::new(&Rules::default()).include(User::USER_NAME).to_json(&warden);
    assert_eq!(reply, br#"{"schemas":["urn:example:Warden"],"userName":"ana"}"#);
}
