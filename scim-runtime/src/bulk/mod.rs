//! Bulk requests (RFC 7644 section 3.7): reading one and planning its order, with no I/O.
//!
//! ```
//! use scim_runtime::bulk::{BulkRequest, Plan};
//! use scim_runtime::model::{Group, User};
//! use scim_runtime::prelude::*;
//!
//! let body = br#"{"Operations": [
//!     {"method": "POST", "path": "/Groups", "bulkId": "g",
//!      "data": {"displayName": "Crew", "members": [{"value": "bulkId:u"}]}},
//!     {"method": "POST", "path": "/Users", "bulkId": "u", "data": {"userName": "ana"}}
//! ]}"#;
//! let rules = Rules::default();
//! let request = BulkRequest::from_json(body, &rules)?;
//! let plan = Plan::new(&request, &[User::descriptor(), Group::descriptor()], &rules);
//! let order: Vec<usize> = plan.steps().iter().map(|step| step.index()).collect();
//! assert_eq!(order, [1, 0]);
//!
//! let group: Group = request.operations()[0].resource(&rules, |_| Some("42".into()))?;
//! assert_eq!(group.members[0].value.as_deref(), Some("42"));
//! # Ok::<(), scim_runtime::Error>(())
//! ```

mod order;
mod plan;
mod request;

pub use plan::{Plan, Step};
pub use request::{BulkOperation, BulkRequest};
