//! From operations as sent to one typed [`Operation`] for each attribute.

use std::collections::HashSet;

use super::other::{OtherExtensionChange, Sent};
use super::path::{self, Target};
use super::{Op, Operation, Steps, addition, removal};
use crate::codec::{Decoder, NAMES_NOBODY, Purpose, Reading};
use crate::error::{Error, Quoted, Result, ScimType, Violations};
use crate::json::Json;
use crate::limits::Elements;
use crate::rules::{Builtin, RawOperation};
use crate::schema::{Attribute, AttributePath, Descriptor};
use crate::value::Value;

pub(super) fn resolve(
    raw: &[RawOperation<'_>],
    descriptor: &'static Descriptor,
    reading: Reading<'_>,
    violations: &mut Violations,
) -> Result<Steps> {
    let steps = Steps { operations: Vec::with_capacity(raw.len()), ids: Vec::new() };
    let mut resolver = Resolver { descriptor, reading, violations, steps, index: 0, ignored: 0 };
    let (limits, mut elements) = (reading.rules.limits(), Elements::default());
    for operation in raw {
        let first = resolver.steps.operations.len();
        resolver.index = operation.index;
        resolver.violations.operation = Some(operation.index);
        resolver.operation(operation).map_err(|error| match &operation.path {
            Some(path) => {
                let path = Quoted(without_secrets(path, descriptor));
                error.within(format_args!("Operations[{}]: path {path}", operation.index))
            }
            None => error.within(format_args!("Operations[{}]", operation.index)),
        })?;
        // Lists that came as JSON text were not counted with the body.
        let mut lengths = resolver.steps.operations[first..].iter().map(|resolved| {
            let listed = resolved.filter().map_or(0, |filter| filter.alternatives().len());
            resolved.value.items().len().max(listed)
        });
        if lengths.any(|length| elements.exceed_with_all(length, limits)) {
            return Err(limits.too_many_elements());
        }
    }
    resolver.violations.operation = None;
    Ok(resolver.steps)
}

/// A path for a message: up to the end of its first name, if the rest may hold a secret's value.
fn without_secrets<'p>(path: &'p str, descriptor: &Descriptor) -> &'p str {
    let is_secret = |word: &str| {
        let named = |attribute: &Attribute| attribute.is_secret() && attribute.is_named(word);
        descriptor.attributes().iter().any(|attribute| attribute.any(&named))
    };
    // No more of it than this is ever shown.
    let mut words = path.split(|c: char| !c.is_alphanumeric() && !"_-$".contains(c)).take(100);
    if !words.any(is_secret) {
        return path;
    }
    let ends_name = |c: char| !c.is_alphanumeric() && !":./_-$".contains(c);
    path.trim_start().split(ends_name).next().unwrap_or_default()
}

struct Resolver<'a> {
    descriptor: &'static Descriptor,
    reading: Reading<'a>,
    violations: &'a mut Violations,
    steps: Steps,
    index: usize,
    ignored: usize,
}

impl Resolver<'_> {
    fn operation(&mut self, raw: &RawOperation<'_>) -> Result<()> {
        let Some(op) =
            [Op::Replace, Op::Add, Op::Remove].into_iter().find(|op| op.as_str() == raw.op)
        else {
            return Err(Error::syntax(format!(
                "op: expected add, replace or remove, found {}",
                Quoted(&raw.op)
            )));
        };
        let missing_value = || Error::value(format!("{} needs a value", op.as_str()));
        let Some(text) = &raw.path else {
            return match op {
                Op::Remove => Err(Error::scim(ScimType::NoTarget, "remove needs a path")),
                _ => self.by_key(op, None, raw.value.as_ref().ok_or_else(missing_value)?),
            };
        };
        if self.descriptor.is_other_extension(text.trim()) {
            if op != Op::Remove && raw.value.is_none() {
                return Err(missing_value());
            }
            return self.other(op, text.trim(), raw.from_key, raw.value.as_ref());
        }
        let Some(target) = path::parse(text, self.descriptor, self.reading)? else {
            return self.unknown(op, text);
        };
        let (path, rules) = (target.path, self.reading.rules);
        if path.leaf().is_read_only()
            && !path.attribute.is_read_only()
            && path.attribute.is_reference()
            && rules.repairs(Builtin::ReadOnlyParts)
        {
            return Ok(());
        }
        match (op, &raw.value) {
            (Op::Remove, value) => self.remove(target, value.as_ref()),
            (_, Some(value)) => self.set(op, target, value, raw.from_key),
            (_, None) => {
                let named = addition::named_in_path(&target)
                    .filter(|_| op == Op::Add && rules.repairs(Builtin::MemberInPath))
                    .ok_or_else(missing_value)?;
                check_writable(path).map(|()| self.push(op, path.into(), named, false))
            }
        }
    }

    fn unknown(&mut self, op: Op, name: &str) -> Result<()> {
        if name.split('[').next().is_some_and(|name| name.trim().eq_ignore_ascii_case("schemas")) {
            if op != Op::Remove {
                return Ok(());
            }
            return Err(Error::mutability(
                "schemas is read-only; it follows the extensions that are present",
            ));
        }
        if !self.reading.rules.switches().ignore_unknown_in_patch {
            let name = Quoted(without_secrets(name, self.descriptor));
            let detail = format!("{} has no attribute {name}", self.descriptor.name());
            return Err(Error::scim(ScimType::InvalidPath, detail));
        }
        self.reading.rules.scope().note_ignored(None, name);
        self.ignored += 1;
        Decoder::log_unknown(self.ignored, name, self.descriptor.name());
        Ok(())
    }

    #[cold]
    fn other(&mut self, op: Op, path: &str, is_key: bool, value: Option<&Json<'_>>) -> Result<()> {
        let rules = self.reading.rules;
        let Some(field) =
            self.descriptor.other_extensions().filter(|f| !rules.scope().leaves_out(f))
        else {
            rules.scope().note_ignored(None, path);
            return Ok(());
        };
        let sent = Sent { path, is_key, adds: op == Op::Add, removes: op == Op::Remove, value };
        let change = OtherExtensionChange::read(&sent, self.descriptor, rules)?;
        self.steps
            .operations
            .push(Operation { index: self.index, ..Operation::on_other(op, field, change) });
        Ok(())
    }

    /// Splits an object whose keys are attributes of the resource, or of one of its extensions.
    fn by_key(&mut self, op: Op, extension: Option<AttributePath>, value: &Json<'_>) -> Result<()> {
        let rules = self.reading.rules;
        let members = match value {
            Json::Object(members) => members,
            Json::Array(items)
                if rules.coerces() && matches!(items[..], [Json::Object(_) | Json::Text(_)]) =>
            {
                return self.by_key(op, extension, &items[0]);
            }
            other => {
                let text = other.as_str().filter(|_| rules.repairs(Builtin::JsonText));
                return match text.and_then(|text| Json::embedded(text, rules.limits())) {
                    Some(parsed @ Json::Object(_)) => self.by_key(op, extension, &parsed),
                    _ => Err(Error::value("expected one object whose keys are attributes")),
                };
            }
        };
        let mut seen = HashSet::new();
        for (key, value) in members {
            if members.len() > 1 && !seen.insert(key.to_ascii_lowercase()) {
                return Err(Error::syntax(format!("{} appears twice", Quoted(key))));
            }
            if extension.is_none() && self.descriptor.is_other_extension(key) {
                self.other(op, key, true, Some(value))?;
                continue;
            }
            match self.key_target(extension, key)? {
                Some(target) => self.set(op, target, value, true)?,
                None => self.unknown(op, key)?,
            }
        }
        Ok(())
    }

    fn key_target(&self, extension: Option<AttributePath>, key: &str) -> Result<Option<Target>> {
        let rules = self.reading.rules;
        match extension {
            Some(extension) => match extension.attribute.sub_attribute(key) {
                Some(attribute) => Ok(Some(extension.child(attribute).into())),
                None if key.contains(['.', '[']) && rules.repairs(Builtin::PathsAsKeys) => {
                    path::parse(&format!("{extension}:{key}"), self.descriptor, self.reading)
                }
                None => Ok(None),
            },
            None => match self.descriptor.attribute(key) {
                Some(attribute) => Ok(Some(AttributePath::of(attribute).into())),
                None if !key.contains(['.', ':', '[']) => {
                    Ok(self.descriptor.resolve(key, rules.coerces()).map(Target::from))
                }
                None if rules.repairs(Builtin::PathsAsKeys) => {
                    path::parse(key, self.descriptor, self.reading)
                }
                None => Ok(None),
            },
        }
    }

    #[inline(always)]
    fn set(&mut self, op: Op, target: Target, json: &Json<'_>, from_key: bool) -> Result<()> {
        let leaf = target.path.leaf();
        if self.reading.rules.scope().leaves_out(leaf) {
            return self.skip_left_out(op, target.path, json);
        }
        if leaf.is_read_only() && from_key && self.reading.rules.repairs(Builtin::ReadOnlyKeys) {
            return self.skip_read_only(target.path, json);
        }
        check_writable(target.path)?;
        let no_values = matches!(json, Json::Array(items) if items.is_empty());
        if no_values && op == Op::Add {
            return Ok(());
        }
        if leaf.extension && !no_values && !matches!(json, Json::Null) {
            return self.by_key(op, Some(target.path), json);
        }
        if leaf.extension && op == Op::Add && leaf.any(&|inner| inner.multi_valued) {
            let writable = leaf.subs.iter().filter(|attribute| !attribute.is_read_only());
            return writable
                .map(|a| target.path.child(a))
                .try_for_each(|path| self.set(op, path.into(), json, from_key));
        }
        let one_element = leaf.multi_valued && target.selects() && !matches!(json, Json::Array(_));
        let before = self.violations.count();
        let decoder = Decoder::new(self.reading, Purpose::Patch, self.violations)
            .replacing(op == Op::Replace);
        let value =
            if one_element { decoder.element(json, leaf) } else { decoder.attribute(json, leaf) }?;
        if self.violations.count() > before {
            return Ok(());
        }
        let value = if op == Op::Add { addition::sparing_lists(value, &target) } else { value };
        match &value {
            Value::Absent => return Ok(()),
            Value::Null if one_element && !matches!(json, Json::Null) => {
                return Err(Error::value(NAMES_NOBODY));
            }
            Value::Scalar(_)
                if is_id_of_single_reference(target.path) && value.view().is_blank() =>
            {
                return self.unassign(target);
            }
            _ => {}
        }
        if one_element || !matches!(value, Value::Scalar(_)) {
            return self.set_structured(op, target, value, one_element);
        }
        self.push(op, target, value, false);
        Ok(())
    }

    fn set_structured(
        &mut self,
        op: Op,
        target: Target,
        mut value: Value,
        one_element: bool,
    ) -> Result<()> {
        let (leaf, is_empty) = (target.path.leaf(), value.is_empty());
        match &mut value {
            Value::Null => return self.unassign(target),
            Value::List(items) if items.is_empty() && op == Op::Add => return Ok(()),
            Value::List(items) if items.is_empty() => return self.unassign(target),
            Value::Record(_) if one_element && op == Op::Replace && is_empty => {
                return Err(Error::value("expected the new element to hold something"));
            }
            _ if one_element => value = Value::List(vec![value]),
            Value::Record(record) => {
                let swaps =
                    op == Op::Replace && self.reading.rules.switches().replace_swaps_complex;
                for (value, sub) in record.0.iter_mut().zip(&leaf.subs) {
                    if *value == Value::Null {
                        check_removable(target.path.child(sub))?;
                    } else if swaps && value.is_absent() && !sub.is_read_only() && !sub.is_unseen()
                    {
                        *value = Value::Null;
                    }
                }
            }
            _ => {}
        }
        self.push(op, target, value, false);
        Ok(())
    }

    /// Only the names in the value matter: one that the type never had is still an error.
    #[cold]
    fn skip_left_out(&mut self, op: Op, path: AttributePath, json: &Json<'_>) -> Result<()> {
        self.reading.rules.scope().note_ignored(None, &path.leaf().full_name);
        let mut unheard = self.reading.rules.no_violations();
        match json {
            Json::Object(_) if path.leaf().extension => self.by_key(op, Some(path), json),
            _ if path.leaf().extension => Ok(()),
            _ => Decoder::new(self.reading, Purpose::Patch, &mut unheard)
                .attribute(json, path.leaf())
                .map(drop),
        }
    }

    fn skip_read_only(&mut self, path: AttributePath, json: &Json<'_>) -> Result<()> {
        if path.extension.is_some() || path.attribute.name != "id" {
            return Ok(());
        }
        let id = match json {
            Json::Null => return Ok(()),
            Json::Number(number) => number.to_string(),
            Json::Text(id) => {
                self.reading.bulk_reference(id).flatten().unwrap_or_else(|| id.to_string())
            }
            Json::Array(items) if items.len() == 1 && self.reading.rules.coerces() => {
                return self.skip_read_only(path, &items[0]);
            }
            _ => return check_writable(path),
        };
        self.steps.ids.push((self.index, id));
        Ok(())
    }

    fn unassign(&mut self, target: Target) -> Result<()> {
        self.push_removal(target, true)
    }

    fn remove(&mut self, target: Target, value: Option<&Json<'_>>) -> Result<()> {
        if self.reading.rules.scope().leaves_out(target.path.leaf()) {
            self.reading.rules.scope().note_ignored(None, &target.path.leaf().full_name);
            return Ok(());
        }
        check_writable(target.path)?;
        let Some(value) = value else { return self.push_removal(target, false) };
        let targets = removal::narrow(target, value, self.reading)?;
        targets.into_iter().try_for_each(|target| self.push_removal(target, false))
    }

    fn push_removal(&mut self, mut target: Target, unassigns: bool) -> Result<()> {
        if !target.selects() {
            check_removable(target.path)?;
            if is_id_of_single_reference(target.path) {
                target.path = target.path.without_sub();
            }
        }
        self.push(Op::Remove, target, Value::Absent, unassigns);
        Ok(())
    }

    #[inline]
    fn push(&mut self, op: Op, target: Target, value: Value, unassigns: bool) {
        let Target { path, filter, sub_filter } = target;
        self.steps.operations.push(Operation {
            index: self.index,
            op,
            path,
            filter,
            sub_filter,
            value,
            unassigns,
            other: None,
        });
    }
}

fn is_id_of_single_reference(path: AttributePath) -> bool {
    path.sub.is_some_and(|sub| Some(sub.index) == path.attribute.value_index)
        && path.attribute.is_single_reference()
}

pub(super) fn check_writable(path: AttributePath) -> Result<()> {
    if path.leaf().is_read_only() {
        Err(Error::mutability(format!("{path} is read-only")))
    } else {
        Ok(())
    }
}

pub(super) fn check_removable(path: AttributePath) -> Result<()> {
    if path.leaf().required {
        Err(Error::mutability(format!("{path} is required and cannot be removed")))
    } else {
        Ok(())
    }
}
