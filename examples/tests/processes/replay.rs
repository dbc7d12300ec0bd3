//! A directory rebuilt from nothing but its events. Any event that cannot be true is a panic.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::Value;

#[derive(Default)]
pub struct Replay {
    /// Each resource by its id, as [`comparable`] leaves it.
    pub resources: BTreeMap<String, Value>,
    /// Pairs of a group's id and a member's.
    pub memberships: BTreeSet<(String, String)>,
    /// How many events there were of each kind, or for each cause.
    pub counts: BTreeMap<String, usize>,
    seen: BTreeMap<u64, Value>,
}

/// Without what an event lacks. A change of members moves a group's `meta` and is no `updated`.
pub fn comparable(resource: &Value) -> Value {
    let mut resource = resource.as_object().unwrap().clone();
    resource.retain(|name, _| !["members", "groups"].contains(&&**name));
    let mut meta = resource.remove("meta").unwrap();
    if meta["resourceType"] == "User" {
        // A reply's version goes on with a mark of the user's groups.
        let version = meta["version"].as_str().unwrap().trim_end_matches('"').split('~').next();
        meta["version"] = version.into();
        meta["location"].take();
        resource.insert("meta".into(), meta);
    }
    resource.into()
}

impl Replay {
    pub fn apply(&mut self, event: &Value) {
        let position = event["position"].as_u64().unwrap();
        if let Some(earlier) = self.seen.get(&position) {
            return assert_eq!(earlier, event, "a position names two events");
        }
        assert!(self.seen.keys().next_back() < Some(&position), "{event} came late");
        self.seen.insert(position, event.clone());

        let (id, kind) = (event["resourceId"].as_str().unwrap(), event["kind"].as_str().unwrap());
        *self.counts.entry(event["cause"].as_str().unwrap_or(kind).to_owned()).or_default() += 1;
        if kind == "members" {
            return self.change_members(id, event);
        }
        let [before, after] = ["before", "after"].map(|name| event.get(name).map(comparable));
        let shape = (kind != "created", kind != "deleted");
        assert_eq!((before.is_some(), after.is_some()), shape, "{event}");
        assert_ne!(before, after, "{event} changes nothing");
        assert_eq!(self.resources.remove(id), before, "{event} does not follow from the log");
        match after {
            Some(after) => _ = self.resources.insert(id.to_owned(), after),
            None => assert!(
                !self.memberships.iter().any(|(group, member)| group == id || member == id),
                "{event} comes before the end of its memberships"
            ),
        }
    }

    fn change_members(&mut self, group: &str, event: &Value) {
        assert!(self.resources.contains_key(group), "{event} is about no group");
        let pairs = |name: &str| -> Vec<_> {
            let ids = event[name].as_array().unwrap().iter();
            ids.map(|id| (group.to_owned(), id.as_str().unwrap().to_owned())).collect()
        };
        let (added, removed) = (pairs("added"), pairs("removed"));
        assert!(added.len() + removed.len() > 0, "{event} changes nothing");
        assert!(removed.iter().all(|pair| self.memberships.remove(pair)), "{event}: no member");
        assert!(added.into_iter().all(|pair| self.memberships.insert(pair)), "{event}: a member");
    }
}
