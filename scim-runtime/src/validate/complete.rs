//! Making a value that a client sent fit to be stored: pruned, defaulted and checked.

use super::check_size;
use super::constraints::check_scalar;
use super::names::{Held, fault};
use crate::error::Violations;
use crate::rules::Rules;
use crate::schema::Attribute;
use crate::value::{Object, Value};

pub(crate) struct Completer<'a> {
    rules: &'a Rules,
    pub violations: &'a mut Violations,
    /// False once a field that cannot be unassigned has been left without a value.
    pub buildable: bool,
    held: Option<Held<'a>>,
}

impl<'a> Completer<'a> {
    pub fn new(rules: &'a Rules, violations: &'a mut Violations) -> Self {
        Self { rules, violations, buildable: true, held: None }
    }

    /// Lets the names that `stored` already holds pass.
    pub fn over(self, stored: &'a dyn Object, attributes: &'a [Attribute]) -> Self {
        Self { held: Some(Held::by(stored, attributes)), ..self }
    }

    pub fn record(&mut self, values: &mut [Value], attributes: &'static [Attribute]) {
        values
            .iter_mut()
            .zip(attributes)
            .for_each(|(value, attribute)| self.attribute(value, attribute));
    }

    /// Completes all that `attribute` holds.
    #[inline]
    pub fn attribute(&mut self, value: &mut Value, attribute: &'static Attribute) {
        // Only a record can hold empty records, which have to be pruned.
        if attribute.has_checks
            || matches!(value, Value::Record(_))
            || self.rules.changes_defaults()
        {
            self.check(value, attribute);
        }
    }

    fn check(&mut self, value: &mut Value, attribute: &'static Attribute) {
        if value.is_empty() {
            match self.default_of(attribute) {
                Some(default) => *value = default.clone(),
                None => {
                    if !value.is_absent() {
                        *value = Value::Null;
                    }
                    return self.unassigned(attribute);
                }
            }
        }
        if attribute.multi_valued {
            check_size(value.items().len(), attribute, self.violations);
        }
        value.items_mut().iter_mut().for_each(|item| self.item(item, attribute));
    }

    /// Completes one value of `attribute`.
    #[inline]
    pub fn item(&mut self, item: &mut Value, attribute: &'static Attribute) {
        if (attribute.must_name || attribute.required)
            && let Some(fault) = fault(&item.view(), attribute, self.rules)
            && !self
                .held
                .as_mut()
                .is_some_and(|held| held.contains(item.view(), attribute, self.rules))
        {
            self.violations.add(Some(&attribute.full_name), fault);
        }
        match item {
            Value::Scalar(scalar) => check_scalar(scalar, attribute, self.violations),
            Value::Record(record) => self.record(&mut record.0, &attribute.subs),
            _ => {}
        }
    }

    /// Checks one value of `attribute`, and gives its completed form if that is another.
    pub fn completed(&mut self, item: &Value, attribute: &'static Attribute) -> Option<Value> {
        let mut copy = item.clone();
        self.item(&mut copy, attribute);
        (copy != *item).then_some(copy)
    }

    #[inline]
    pub fn default_of(&self, attribute: &'static Attribute) -> Option<&'a Value> {
        // No client can supply a read-only value, so a field that needs one always gets its default.
        let needed = !attribute.optional && attribute.is_read_only();
        self.rules
            .default_of(attribute)
            .filter(|_| self.rules.switches().defaults_in_requests || needed)
    }

    #[inline]
    pub fn unassigned(&mut self, attribute: &'static Attribute) {
        if !attribute.required || (attribute.optional && attribute.is_read_only()) {
            return;
        }
        self.buildable &= attribute.optional;
        // One whose value had the wrong type has been reported already.
        if !self.violations.concern(&attribute.full_name) {
            self.violations.add(Some(&attribute.full_name), "is required");
        }
    }
}
