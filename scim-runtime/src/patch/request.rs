//! The envelope of a `PatchOp` message.

use super::PATCH_URN;
use crate::codec::Body;
use crate::error::{Error, Result};
use crate::json::{Envelope, Json};
use crate::rules::{Builtin, RawOperation, Rules};
use crate::schema::Descriptor;

/// Hands the repaired operations, which borrow from the body, to `then`.
pub(super) fn with_operations<T>(
    body: Body<'_>,
    descriptor: &'static Descriptor,
    rules: &Rules,
    then: impl FnOnce(&[RawOperation<'_>]) -> Result<T>,
) -> Result<T> {
    body.with_json(rules, |json| {
        let mut operations = open(json, rules)?;
        for workaround in rules.workarounds() {
            workaround.run(&mut operations, descriptor, rules.limits())?;
        }
        // A workaround may have split operations.
        check_count(operations.len(), rules)?;
        then(&operations)
    })
}

fn open<'a>(json: Json<'a>, rules: &Rules) -> Result<Vec<RawOperation<'a>>> {
    let [schemas, operations] = Envelope::open(json, ["schemas", "Operations"])?;
    schemas.declares(PATCH_URN, rules.coerces())?;
    let operations =
        operations.operations(rules.coerces(), rules.repairs(Builtin::NoOperations))?;
    check_count(operations.len(), rules)?;
    let mut raw = Vec::with_capacity(operations.len());
    for (index, json) in operations.into_iter().enumerate() {
        raw.push(
            open_operation(index, json)
                .map_err(|error| error.within(format_args!("Operations[{index}]")))?,
        );
    }
    Ok(raw)
}

fn open_operation(index: usize, json: Json<'_>) -> Result<RawOperation<'_>> {
    let count = if let Json::Object(members) = &json { members.len() } else { 0 };
    let [op, path, value] = Envelope::open(json, ["op", "path", "value"])?;
    let unknown_members =
        count > [&op, &path, &value].iter().filter(|member| member.json.is_some()).count();
    let op = op.text(false)?.ok_or_else(|| Error::syntax("op: expected add, replace or remove"))?;
    // A misspelt `value` must not turn the removal of one member into the removal of all.
    if unknown_members && value.json.is_none() && op.eq_ignore_ascii_case("remove") {
        return Err(Error::syntax("a remove takes only the members op, path and value"));
    }
    let path = path.text(false)?.filter(|path| !path.trim_ascii().is_empty());
    Ok(RawOperation { index, op, path, value: value.json, from_key: false })
}

fn check_count(count: usize, rules: &Rules) -> Result<()> {
    let limit = rules.limits().patch_operations;
    if count > limit {
        return Err(Error::too_large(format!("the PATCH exceeds the limit of {limit} operations")));
    }
    Ok(())
}
