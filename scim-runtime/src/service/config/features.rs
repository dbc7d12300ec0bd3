use crate::error::{Error, Result};

/// Something that a client does with a resource type.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Action {
    /// POST.
    Create,
    /// GET of one resource.
    Get,
    /// A query.
    List,
    /// PUT and PATCH.
    Update,
    /// DELETE.
    Delete,
}

impl Action {
    pub(crate) const ALL: [Self; 5] =
        [Self::Create, Self::Get, Self::List, Self::Update, Self::Delete];

    pub(crate) fn name(self) -> &'static str {
        ["Create", "Get", "List", "Update", "Delete"][self as usize]
    }
}

/// How one resource type is served. By default everything is allowed and nothing is automatic.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Features {
    /// `None` leaves it as the derive declared.
    pub(crate) singleton: Option<bool>,
    pub(crate) auto_filtering: bool,
    pub(crate) auto_sorting: bool,
    pub(crate) disabled: bool,
    pub(crate) disabled_actions: [bool; 5],
    pub(crate) denies_bulk_return: bool,
    pub(crate) roles: Vec<String>,
    pub(crate) action_roles: [Vec<String>; 5],
    pub(crate) any_role: bool,
}

impl Features {
    /// Whether there is one resource, which needs no id. A list request is then a get.
    #[must_use]
    pub fn with_singleton(mut self, singleton: bool) -> Self {
        self.singleton = Some(singleton);
        self
    }

    /// Whether the service filters and pages what the handler returns.
    #[must_use]
    pub fn with_auto_filtering(mut self, automatic: bool) -> Self {
        self.auto_filtering = automatic;
        self
    }

    /// Whether the service sorts and pages what the handler returns.
    #[must_use]
    pub fn with_auto_sorting(mut self, automatic: bool) -> Self {
        self.auto_sorting = automatic;
        self
    }

    /// Whether the whole type answers 501 and is left out of discovery.
    #[must_use]
    pub fn with_disabled(mut self, disabled: bool) -> Self {
        self.disabled = disabled;
        self
    }

    /// Makes an action answer 501. All five equal a disabled type.
    #[must_use]
    pub fn disable(mut self, action: Action) -> Self {
        self.disabled_actions[action as usize] = true;
        self
    }

    /// Undoes [`disable`](Self::disable).
    #[must_use]
    pub fn enable(mut self, action: Action) -> Self {
        self.disabled_actions[action as usize] = false;
        self
    }

    /// Whether a bulk result may hold a resource of this type, Bulk-Get included.
    #[must_use]
    pub fn with_return_on_bulk(mut self, allowed: bool) -> Self {
        self.denies_bulk_return = !allowed;
        self
    }

    /// The roles that a client needs for any action. Without them it gets a 403.
    #[must_use]
    pub fn with_roles(mut self, roles: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.roles = roles.into_iter().map(Into::into).collect();
        self
    }

    /// The roles that a client needs for one action, besides those for any.
    #[must_use]
    pub fn with_roles_for(
        mut self,
        action: Action,
        roles: impl IntoIterator<Item = impl Into<String>>,
    ) -> Self {
        self.action_roles[action as usize] = roles.into_iter().map(Into::into).collect();
        self
    }

    /// Whether one role of each list is enough, rather than all of them.
    #[must_use]
    pub fn with_any_role(mut self, any: bool) -> Self {
        self.any_role = any;
        self
    }

    /// Whether there is one resource, which needs no id.
    pub fn is_singleton(&self) -> bool {
        self.singleton == Some(true)
    }

    /// Whether the type is disabled, as a whole or action by action.
    pub fn is_disabled(&self) -> bool {
        self.disabled || self.disabled_actions == [true; 5]
    }

    /// Whether the action is served.
    pub fn is_enabled(&self, action: Action) -> bool {
        !self.disabled && !self.disabled_actions[action as usize]
    }

    /// Takes over from `earlier` what these features leave open.
    pub(crate) fn inheriting(mut self, earlier: &Self) -> Self {
        self.singleton = self.singleton.or(earlier.singleton);
        self
    }

    /// The one gate that every operation passes, alone or within a bulk request or a search.
    pub(crate) fn admit(
        &self,
        action: Action,
        has_role: impl Fn(&str) -> bool,
        resource_type: &str,
    ) -> Result<()> {
        let name = action.name();
        if !self.is_enabled(action) {
            return Err(Error::not_implemented(format!("{name} is disabled for {resource_type}")));
        }
        let satisfied = |roles: &Vec<String>| {
            let held = roles.iter().filter(|role| has_role(role)).count();
            held == roles.len() || (self.any_role && held > 0)
        };
        if satisfied(&self.roles) && satisfied(&self.action_roles[action as usize]) {
            return Ok(());
        }
        Err(Error::forbidden(format!(
            "the client lacks a role that {name} on {resource_type} needs"
        )))
    }
}
