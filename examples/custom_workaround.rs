//! Repairs what one client gets wrong: it sets `status` to a word, where SCIM has `active`.
//!
//! Run it with `cargo run --example custom_workaround`.

use scim_runtime::model::User;
use scim_runtime::prelude::*;
use scim_runtime::{Error, RawOperation, Result, Workaround};

fn status_as_active(operation: &mut RawOperation<'_>) -> Result<()> {
    if !operation.path().is_some_and(|path| path.eq_ignore_ascii_case("status")) {
        return Ok(());
    }
    let active = match operation.value().as_ref().and_then(|value| value.as_str()) {
        Some("enabled") => true,
        Some("suspended") => false,
        // A guess could leave a leaver's account open.
        _ => {
            return Err(Error::scim(
                ScimType::InvalidValue,
                "status: expected enabled or suspended",
            ));
        }
    };
    operation.set_path("active");
    operation.set_value(active)
}

fn main() -> Result<()> {
    let rules = Rules::interop().with_workaround(Workaround::custom(
        "status as active",
        |operations, resource| match resource.name() {
            "User" => operations.iter_mut().try_for_each(status_as_active),
            _ => Ok(()),
        },
    ));

    // The built-in workarounds still run, and before this one: they read "Replace".
    let request = br#"{"Operations": [{"op": "Replace", "path": "status", "value": "suspended"}]}"#;
    let mut user = User { user_name: "ana".into(), active: Some(true), ..User::default() };
    let patch = Patch::from_json(request, &rules)?;
    patch.apply(&mut user)?;
    assert_eq!(user.active, Some(false));
    println!("read as: {:?}", patch.operations());

    let refusal = Patch::<User>::from_json(request, &Rules::interop()).unwrap_err();
    assert_eq!(refusal.scim_type(), Some(ScimType::InvalidPath));
    println!("without the workaround: {}", refusal.detail());
    Ok(())
}
