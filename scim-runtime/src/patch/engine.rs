//! What each operation does to the draft of its attribute.

use super::budget::Budget;
use super::changes::Positions;
use super::commit::Plan;
use super::draft::Draft;
use super::finish::finish;
use super::identity::equivalent;
use super::index::Key;
use super::resolve::{check_removable, check_writable};
use super::{Identity, Op, Operation, Steps};
use crate::codec;
use crate::error::{Error, Result, ScimType, Violations};
use crate::filter::Expr;
use crate::rules::Rules;
use crate::schema::{Attribute, AttributePath, Descriptor};
use crate::value::{Object, Scalar, Value, View};

/// Works out what the steps do to `resource`, without touching it.
pub(super) fn plan(
    steps: &Steps,
    resource: &dyn Object,
    descriptor: &'static Descriptor,
    rules: &Rules,
    violations: &mut Violations,
) -> Result<Plan> {
    if !steps.ids.is_empty() {
        let id = descriptor.attribute("id").and_then(|id| resource.get(id.index).into_scalar());
        steps.check_id(id.as_ref().and_then(Scalar::as_str))?;
    }
    let mut drafts = Drafts { resource, all: Vec::with_capacity(steps.operations.len().min(8)) };
    let mut budget = Budget::new(rules.limits().patch_steps);
    for operation in &steps.operations {
        let outcome = if operation.path.attribute.extension {
            remove_extension(operation, &mut drafts, rules)
        } else {
            let draft = drafts.of(operation.path.without_sub(), operation.index);
            Editor { draft, operation, rules, budget: &mut budget }.run()
        };
        outcome.map_err(|error| operation.blame(error))?;
    }
    finish(drafts, rules, violations)
}

impl Steps {
    /// Checks that each `id` inside a value is the resource's own.
    pub(crate) fn check_id(&self, own: Option<&str>) -> Result<()> {
        match self.ids.iter().find(|(_, id)| own.is_some_and(|own| own != id)) {
            Some((index, _)) => {
                Err(Error::mutability(format!("Operations[{index}]: id is read-only")))
            }
            None => Ok(()),
        }
    }
}

pub(super) struct Drafts<'a> {
    pub resource: &'a dyn Object,
    pub all: Vec<Draft<'a>>,
}

impl<'a> Drafts<'a> {
    pub fn find(&self, attribute: &Attribute) -> Option<usize> {
        // By id, not address: a handle of a flattened type points into its base's descriptor.
        self.all.iter().position(|draft| draft.path.attribute.id == attribute.id)
    }

    pub fn of(&mut self, path: AttributePath, operation: usize) -> &mut Draft<'a> {
        let position = self.find(path.attribute).unwrap_or_else(|| {
            self.all.push(Draft::new(path, self.resource));
            self.all.len() - 1
        });
        let draft = &mut self.all[position];
        draft.operation = operation;
        draft
    }
}

fn remove_extension(operation: &Operation, drafts: &mut Drafts<'_>, rules: &Rules) -> Result<()> {
    let mut found = false;
    for attribute in &operation.path.attribute.subs {
        let draft = drafts.of(operation.path.child(attribute), operation.index);
        found |= draft.len > 0;
        draft.clear();
    }
    if found { Ok(()) } else { nothing_to_remove(operation, rules) }
}

pub(crate) fn nothing_to_remove(operation: &Operation, rules: &Rules) -> Result<()> {
    if rules.switches().removal_needs_target && !operation.unassigns {
        return Err(Error::scim(ScimType::NoTarget, "there is nothing to remove"));
    }
    Ok(())
}

fn no_match() -> Error {
    Error::scim(ScimType::NoTarget, "expected the filter to match a value")
}

struct Editor<'e, 'a> {
    draft: &'e mut Draft<'a>,
    operation: &'e Operation,
    rules: &'e Rules,
    budget: &'e mut Budget,
}

impl Editor<'_, '_> {
    fn attribute(&self) -> &'static Attribute {
        self.operation.path.attribute
    }

    fn run(&mut self) -> Result<()> {
        let Operation { op, path, filter, sub_filter, .. } = self.operation;
        // Operations built from handles have not been through the resolver.
        check_writable(*path)?;
        if *op == Op::Remove && path.sub.is_some() && sub_filter.is_none() {
            check_removable(*path)?;
        }
        let selected = match filter {
            Some(filter) => self.draft.select(filter, self.budget)?,
            None if path.sub.is_none() => return self.on_whole(),
            None if self.draft.len == 1 && !self.attribute().multi_valued => {
                return self.on_selected(&[0]);
            }
            None => {
                self.budget.spend(self.draft.span())?;
                self.draft.positions().collect()
            }
        };
        match (selected.is_empty(), filter) {
            (false, _) => self.on_selected(&selected),
            _ if *op == Op::Remove => nothing_to_remove(self.operation, self.rules),
            (true, Some(filter)) => self.create_from(filter),
            (true, None) if self.attribute().multi_valued => Ok(()),
            (true, None) => self.create(Value::Absent),
        }
    }

    fn on_whole(&mut self) -> Result<()> {
        let (attribute, value) = (self.attribute(), &self.operation.value);
        match self.operation.op {
            Op::Remove if self.draft.len == 0 => {
                return nothing_to_remove(self.operation, self.rules);
            }
            Op::Remove => self.draft.clear(),
            Op::Add if attribute.multi_valued => return self.add_all(),
            _ if attribute.is_complex() && !attribute.multi_valued => {
                return if self.draft.len == 0 {
                    self.create(Value::Absent)
                } else {
                    self.on_selected(&[0])
                };
            }
            _ => {
                self.draft.clear();
                // A group lists a member once, however often it was sent.
                if attribute.is_reference() {
                    return self.add_all();
                }
                value.items().iter().for_each(|item| _ = self.draft.push(self.element(item)));
            }
        }
        Ok(())
    }

    fn on_selected(&mut self, selected: &[usize]) -> Result<()> {
        let (attribute, operation) = (self.attribute(), self.operation);
        if selected.len() > 1 {
            let weight = operation.value.weight() + attribute.subs.len() * size_of::<Value>();
            self.budget.spend(selected.len().saturating_mul(if operation.op == Op::Remove {
                1
            } else {
                weight
            }))?;
        }
        let appends = attribute.multi_valued && self.rules.switches().filtered_add_appends;
        match (operation.path.sub, operation.op) {
            (Some(sub), _) => self.write_sub(selected, sub),
            (None, Op::Remove) => {
                selected.iter().for_each(|position| self.draft.remove(*position));
                Ok(())
            }
            (None, Op::Add) if appends => self.add_all(),
            (None, op)
                if !attribute.is_complex() || (op == Op::Replace && attribute.multi_valued) =>
            {
                self.swap(selected)
            }
            (None, op) => {
                let [value] = operation.value.items() else {
                    return Err(Error::value("expected one value to merge into the matches"));
                };
                selected.iter().try_for_each(|position| self.merge(*position, value, op, None))?;
                self.settle(selected, value)
            }
        }
    }

    /// Adds each value that is not there yet, and merges the others into their equals.
    fn add_all(&mut self) -> Result<()> {
        let items = self.operation.value.items();
        let identity = Identity::of(self.attribute());
        self.draft.expect_lookups(items.len());
        for item in items {
            self.add_one(item, identity)?;
        }
        Ok(())
    }

    fn add_one(&mut self, item: &Value, identity: Identity) -> Result<()> {
        let element = self.element(item);
        let position = match self.equals_of(&element, identity)?.first() {
            Some(&position) => {
                self.merge(position, item, Op::Add, Some(identity)).map(|()| position)?
            }
            None => self.draft.push(element),
        };
        self.take_primary(&[position], item)
    }

    /// A new element has its defaults at once, or it would not equal the one that it became earlier.
    fn element(&self, item: &Value) -> Value {
        let (attribute, mut element) = (self.attribute(), item.clone());
        if let Value::Record(record) = &mut element
            && attribute.multi_valued
            && self.rules.switches().defaults_in_requests
        {
            for (value, sub) in record.0.iter_mut().zip(&attribute.subs) {
                if let Some(default) = self.rules.default_of(sub).filter(|_| value.is_empty()) {
                    *value = default.clone();
                }
            }
        }
        element
    }

    fn equals_of(&mut self, item: &Value, identity: Identity) -> Result<Positions> {
        let (attribute, item) = (self.attribute(), item.view());
        let key = match attribute.value_sub() {
            _ if !attribute.is_complex() => Key::Own(attribute),
            Some(value) if attribute.is_reference() && item.get(value.index).count() > 0 => {
                Key::Sub(value)
            }
            _ => Key::Identity(identity),
        };
        self.draft.find(key, &key.part(&item), self.budget)
    }

    /// Puts the operation's values in the place of the selected ones.
    fn swap(&mut self, selected: &[usize]) -> Result<()> {
        let identity = Identity::of(self.attribute());
        let mut places = selected.iter().copied();
        let mut written = Vec::new();
        for item in self.operation.value.items() {
            let position = match places.next() {
                Some(position) => {
                    self.draft.replace(position, self.element(item));
                    position
                }
                None => self.draft.push(self.element(item)),
            };
            written.push((position, item));
        }
        places.for_each(|position| self.draft.remove(position));
        for (position, item) in written {
            if self.attribute().is_reference() && self.equals_of(item, identity)?.len() > 1 {
                self.draft.remove(position);
            } else {
                self.take_primary(&[position], item)?;
            }
        }
        Ok(())
    }

    /// Creates the element that a filter of `eq` terms describes.
    fn create_from(&mut self, filter: &Expr) -> Result<()> {
        let attribute = self.attribute();
        if !(self.rules.switches().create_on_no_match
            && attribute.multi_valued
            && attribute.is_complex())
        {
            return Err(no_match());
        }
        let mut seed = Value::Absent;
        for term in filter.conjuncts() {
            let (path, wanted) = term.as_equality().ok_or_else(no_match)?;
            let sub = attribute
                .subs
                .get(path.leaf().index)
                .filter(|sub| !sub.is_read_only())
                .ok_or_else(no_match)?;
            let wanted =
                Value::Scalar(codec::refine(wanted.clone(), sub, true).map_err(|_| no_match())?);
            match &mut seed.subs_mut(attribute)[sub.index] {
                Value::List(items) => items.push(wanted),
                place if sub.multi_valued => *place = Value::List(vec![wanted]),
                place if place.is_absent() => *place = wanted,
                _ => {}
            }
        }
        // The terms may contradict each other.
        if !self.budget.test(filter, &seed.view())? {
            return Err(no_match());
        }
        self.create(seed)
    }

    /// Adds a complex value: the operation's, laid over `seed`.
    fn create(&mut self, mut seed: Value) -> Result<()> {
        let (attribute, operation) = (self.attribute(), self.operation);
        let subs = seed.subs_mut(attribute);
        match (operation.path.sub, operation.value.items()) {
            (Some(_), _) if operation.sub_filter.is_some() => return Err(no_match()),
            (Some(sub), _) => {
                subs[sub.index] =
                    combine(subs[sub.index].view(), &operation.value, sub, operation.op)
            }
            (None, [Value::Record(record)]) => {
                subs.iter_mut()
                    .zip(&record.0)
                    .filter(|(_, given)| !given.is_empty())
                    .for_each(|(sub, given)| *sub = given.clone());
            }
            (None, _) => return Err(no_match()),
        }
        if seed.is_empty() {
            return Ok(());
        }
        // The value may have overridden the filter's terms, and so be there already.
        self.add_one(&seed, Identity::of(attribute))
    }

    /// Writes the sub-attributes that `value` mentions, other than those that make it `identical`.
    fn merge(
        &mut self,
        position: usize,
        value: &Value,
        op: Op,
        identical: Option<Identity>,
    ) -> Result<()> {
        let Value::Record(record) = value else { return Ok(()) };
        for (given, sub) in
            record.0.iter().zip(&self.attribute().subs).filter(|(given, _)| !given.is_absent())
        {
            let Some(element) = self.draft.get(position) else { break };
            let current = element.get(sub.index);
            // Sending a value again neither unassigns a part of it nor respells what is fixed.
            let repeated = identical.is_some_and(|identity| {
                let fixed = sub.is_immutable()
                    || identity.keys(&value.view()).any(|key| key.index == sub.index);
                given.is_empty() || (fixed && equivalent(&current, &given.view(), sub))
            });
            if !repeated {
                if *given == Value::Null {
                    check_removable(self.operation.path.without_sub().child(sub))?;
                }
                if sub.multi_valued {
                    self.budget.read(&current, sub)?;
                }
                let combined = combine(current, given, sub, op);
                self.write(position, sub, combined)?;
            }
        }
        Ok(())
    }

    fn write_sub(&mut self, selected: &[usize], sub: &'static Attribute) -> Result<()> {
        let Operation { op, value, sub_filter, .. } = self.operation;
        let appends = self.rules.switches().filtered_add_appends;
        let mut found = false;
        for &position in selected {
            let Some(element) = self.draft.get(position) else { continue };
            let current = element.get(sub.index);
            if sub.multi_valued || sub_filter.is_some() {
                self.budget.read(&current, sub)?;
            }
            let new = match sub_filter {
                Some(filter) if *op == Op::Add && appends && sub.multi_valued => {
                    let matched = swap_within(current.clone(), filter, value, sub, self.budget)?;
                    matched.map(|_| combine(current, value, sub, *op))
                }
                Some(filter) => swap_within(current, filter, value, sub, self.budget)?,
                None if *op == Op::Remove => (current.count() > 0).then_some(Value::Null),
                None => Some(combine(current, value, sub, *op)),
            };
            if let Some(new) = new {
                found = true;
                self.write(position, sub, new)?;
            }
        }
        match (found, op) {
            (false, Op::Remove) if self.attribute().multi_valued && sub_filter.is_none() => Ok(()),
            (false, Op::Remove) => nothing_to_remove(self.operation, self.rules),
            (false, _) => Err(no_match()),
            (true, _)
                if Some(sub.index) == self.attribute().primary_index && value.view().is_true() =>
            {
                self.make_primary(selected)
            }
            (true, _) if value.is_empty() => {
                self.prune(selected);
                Ok(())
            }
            (true, _) => Ok(()),
        }
    }

    fn write(&mut self, position: usize, sub: &'static Attribute, value: Value) -> Result<()> {
        if sub.is_immutable()
            && let Some(element) = self.draft.get(position)
            && let current = element.get(sub.index)
            && current.count() > 0
            && !current.same_as(&value.view(), sub)
        {
            return Err(Error::mutability(format!("{} is immutable", sub.full_name)));
        }
        self.draft.write(position, sub.index, value);
        match self.draft.is_indexed().then(|| self.draft.get(position)).flatten() {
            Some(element) => self.budget.read(&element.view(), self.operation.path.attribute),
            None => Ok(()),
        }
    }

    /// Tidies up after `value` was merged into the selected values.
    fn settle(&mut self, selected: &[usize], value: &Value) -> Result<()> {
        self.take_primary(selected, value)?;
        self.prune(selected);
        Ok(())
    }

    fn prune(&mut self, selected: &[usize]) {
        for &position in selected {
            if self
                .draft
                .get(position)
                .is_some_and(|element| !element.view().is_assigned(self.attribute()))
            {
                self.draft.remove(position);
            }
        }
    }

    fn take_primary(&mut self, written: &[usize], value: &Value) -> Result<()> {
        match self.attribute().primary_index {
            Some(index) if value.view().get(index).is_true() => self.make_primary(written),
            _ => Ok(()),
        }
    }

    /// Leaves the flag with the first of the values that were just given it.
    fn make_primary(&mut self, written: &[usize]) -> Result<()> {
        let Some(primary) = self.attribute().primary_sub() else { return Ok(()) };
        if written.len() > 1 && !self.rules.coerces() {
            return Err(Error::value("only one value may be primary"));
        }
        let flagged = self.draft.find(
            Key::Sub(primary),
            &View::Scalar(Scalar::Boolean(true)),
            self.budget,
        )?;
        let mut others = flagged.into_iter().filter(|position| Some(position) != written.first());
        others.try_for_each(|position| {
            self.write(position, primary, Value::Scalar(Scalar::Boolean(false)))
        })
    }
}

/// What a sub-attribute holds once `given` has been added to it or has replaced it.
fn combine(current: View<'_>, given: &Value, sub: &'static Attribute, op: Op) -> Value {
    match given {
        Value::List(added) if op == Op::Add => {
            let mut all: Vec<Value> = current.items().map(|item| Value::of(item, sub)).collect();
            let stored = all.len();
            all.extend(added.iter().cloned());
            Identity::of(sub).dedupe(&mut all, stored);
            Value::List(all)
        }
        given if given.is_empty() => Value::Null,
        given => given.clone(),
    }
}

/// A sub-attribute with the values that `filter` selects swapped for `given`; `None` if there are none.
fn swap_within(
    current: View<'_>,
    filter: &Expr,
    given: &Value,
    sub: &Attribute,
    budget: &mut Budget,
) -> Result<Option<Value>> {
    let (mut kept, mut matched) = (Vec::new(), false);
    for item in current.items() {
        if !budget.test(filter, &item)? {
            kept.push(Value::of(item, sub));
        } else if !std::mem::replace(&mut matched, true) {
            kept.extend(given.items().iter().cloned());
        }
    }
    Ok(matched.then(|| {
        if kept.is_empty() {
            Value::Null
        } else if sub.multi_valued {
            Value::List(kept)
        } else {
            kept.remove(0)
        }
    }))
}
