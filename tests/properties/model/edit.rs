//! One operation on the values of one attribute.

use serde_json::{Value, json};

use super::filter::{keys, same_part};
use super::{Outcome, Switches, fill_defaults, get, holds, put, same_element, values};
use crate::operations::{Edit, Test};
use crate::shape::Attr;

impl Edit {
    pub(super) fn check(&self) -> Outcome {
        let target = self.sub.or(self.filter.is_none().then_some(self.attr));
        if self.value.is_null() && !self.adds_nothing() && target.is_some_and(|attr| attr.required)
        {
            Err("mutability")
        } else {
            Ok(())
        }
    }

    fn adds_nothing(&self) -> bool {
        let in_list = self.attr.many || self.sub.map_or(self.filter.is_some(), |sub| sub.many);
        self.op == "add" && self.value.is_null() && in_list
    }

    pub(super) fn run(&self, items: &mut Vec<Value>, switches: Switches) -> Outcome {
        let matches = |at: &usize| self.filter.as_ref().is_none_or(|test| holds(test, &items[*at]));
        let selected: Vec<usize> = (0..items.len()).filter(matches).collect();
        if self.adds_nothing() {
            return Ok(());
        }
        let has_lists = self.attr.subs().iter().any(|sub| sub.many);
        if self.op == "add" && self.value.is_null() && self.sub.is_none() && has_lists {
            let singles = self.attr.subs().iter().filter(|sub| !sub.many);
            singles.for_each(|sub| items.iter_mut().for_each(|item| put(item, sub, Vec::new())));
            return Ok(());
        }
        if self.value.is_null() {
            return self.remove(
                items,
                &selected,
                switches.removal_needs_target && self.op == "remove",
            );
        }
        let (many, adds) = (self.attr.many, self.op == "add");
        let has_id = |item: &Value| item.get("value").is_some();
        if many
            && !adds
            && self.sub.is_none()
            && !values(&self.value).iter().any(has_id)
            && selected.iter().any(|at| has_id(&items[*at]))
        {
            return Err("invalidValue");
        }
        match (&self.filter, self.sub) {
            (None, None) if many => {
                if !adds {
                    items.clear();
                }
                values(&self.value).iter().try_for_each(|item| {
                    if adds || self.is_reference() {
                        return self.add(items, item);
                    }
                    items.push(self.with_defaults(item));
                    Ok(())
                })
            }
            (None, _) if !many && (items.is_empty() || !self.attr.is_complex()) => {
                *items = vec![self.laid_over(json!({}))];
                Ok(())
            }
            (None, Some(sub)) if items.is_empty() && sub.name == "value" && switches.creates => {
                self.add(items, &self.parts())
            }
            (Some(test), _) if selected.is_empty() => {
                let seed = self.seed(test).filter(|_| switches.creates).ok_or("noTarget")?;
                let (by_filter, by_value) = (has_id(&seed), has_id(&self.parts()));
                let refused = match !adds && by_filter {
                    true => self.is_reference() || !by_value,
                    false if !adds && seed.get("display").is_some() => !by_value,
                    false => self.is_reference() && !by_filter && !by_value,
                };
                if refused { Err("noTarget") } else { self.add(items, &self.laid_over(seed)) }
            }
            (Some(_), None)
                if many && adds && (switches.add_appends || !self.attr.is_complex()) =>
            {
                self.add(items, &self.value)
            }
            (Some(_), None) if many && !adds => self.swap(items, &selected),
            _ => self.merge(items, &selected, switches),
        }
    }

    fn is_reference(&self) -> bool {
        self.attr.is_reference()
    }

    fn with_defaults(&self, item: &Value) -> Value {
        let mut item = item.clone();
        fill_defaults(&mut item, self.attr.subs());
        item
    }

    /// The operation's value as the sub-attributes that it sets.
    pub(super) fn parts(&self) -> Value {
        self.sub.map_or(self.value.clone(), |sub| json!({sub.name: self.value}))
    }

    fn laid_over(&self, mut seed: Value) -> Value {
        if !self.attr.is_complex() {
            return self.value.clone();
        }
        for sub in self.attr.subs().iter().filter(|sub| self.parts().get(sub.name).is_some()) {
            let new = combined(&seed, sub, &self.parts(), self.op == "add" && self.sub.is_some());
            put(&mut seed, sub, new);
        }
        seed
    }

    fn remove(&self, items: &mut Vec<Value>, selected: &[usize], needs_target: bool) -> Outcome {
        let sweeps = self.attr.many && self.filter.is_none();
        let lacks = |sub| !sweeps && selected.iter().all(|at| get(&items[*at], &sub).is_empty());
        let sub =
            self.sub.filter(|sub| self.attr.many || !self.is_reference() || sub.name != "value");
        if needs_target && (selected.is_empty() || sub.is_some_and(lacks)) {
            return Err("noTarget");
        }
        selected.iter().rev().try_for_each(|at| match &sub {
            Some(sub) => write(&mut items[*at], sub, Vec::new()),
            None => {
                items.remove(*at);
                Ok(())
            }
        })
    }

    fn add(&self, items: &mut Vec<Value>, given: &Value) -> Outcome {
        let new = self.with_defaults(given);
        let Some(at) = items.iter().position(|item| same_element(&self.attr, &new, item)) else {
            items.push(new);
            let last = items.len() - 1;
            return take_primary(items, last, given);
        };
        for sub in self.attr.subs().iter().filter(|sub| given.get(sub.name).is_some()) {
            let settled = sub.immutable || keys(&self.attr, given).contains(&sub);
            if !(settled && same_part(sub, given, &items[at])) {
                let merged = combined(&items[at], sub, given, true);
                write(&mut items[at], sub, merged)?;
            }
        }
        take_primary(items, at, given)
    }

    fn swap(&self, items: &mut Vec<Value>, selected: &[usize]) -> Outcome {
        selected.iter().rev().for_each(|at| drop(items.remove(*at)));
        if self.is_reference()
            && items.iter().any(|item| same_element(&self.attr, &self.value, item))
        {
            return Ok(());
        }
        items.insert(selected[0], self.with_defaults(&self.value));
        take_primary(items, selected[0], &self.value)
    }

    fn merge(&self, items: &mut [Value], selected: &[usize], switches: Switches) -> Outcome {
        let parts = self.parts();
        let swaps = switches.replace_swaps && self.op == "replace" && self.sub.is_none();
        for at in selected {
            let again = self.op == "add"
                && self.sub.is_none()
                && self.attr.many
                && self.is_reference()
                && same_element(&self.attr, &parts, &items[*at]);
            let given =
                self.attr.subs().iter().filter(|sub| swaps || parts.get(sub.name).is_some());
            for sub in given.filter(|sub| !(again && sub.name == "value")) {
                let new = combined(&items[*at], sub, &parts, self.op == "add");
                write(&mut items[*at], sub, new)?;
            }
        }
        match selected {
            [_, _, ..] if parts["primary"] == true && !switches.coerces => Err("invalidValue"),
            [first, ..] => take_primary(items, *first, &parts),
            [] => Ok(()),
        }
    }

    /// The element that a filter of `eq` terms joined by `and` describes.
    fn seed(&self, test: &Test) -> Option<Value> {
        fn gather(test: &Test, seed: &mut Value) -> bool {
            match test {
                Test::And(tests) => tests.iter().all(|test| gather(test, seed)),
                Test::Compare(sub, "eq", value) => {
                    let mut all = get(seed, sub);
                    all.extend((sub.many || all.is_empty()).then(|| value.clone()));
                    put(seed, sub, all);
                    true
                }
                _ => false,
            }
        }
        let mut seed = json!({});
        (self.attr.many && self.attr.is_complex() && gather(test, &mut seed) && holds(test, &seed))
            .then_some(seed)
    }
}

/// What `sub` of `object` holds once that of `given` has been added to it or has replaced it.
fn combined(object: &Value, sub: &Attr, given: &Value, adds: bool) -> Vec<Value> {
    if !(adds && sub.many) {
        return get(given, sub);
    }
    let mut all = get(object, sub);
    for value in get(given, sub) {
        if !all.iter().any(|other| same_element(sub, other, &value)) {
            all.push(value);
        }
    }
    all
}

fn write(object: &mut Value, sub: &Attr, new: Vec<Value>) -> Outcome {
    let old = get(object, sub);
    if sub.immutable && !old.is_empty() && old != new {
        return Err("mutability");
    }
    put(object, sub, new);
    Ok(())
}

fn take_primary(items: &mut [Value], winner: usize, given: &Value) -> Outcome {
    for (at, item) in items.iter_mut().enumerate() {
        if given["primary"] == true && item["primary"] == true && at != winner {
            item["primary"] = false.into();
        }
    }
    Ok(())
}
