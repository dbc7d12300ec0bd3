//! The checks that the ready-made stores pass, to run against a store of your own.
//!
//! ```
//! use scim_runtime::{MemoryStore, store_suite::Check};
//!
//! async fn my_store_behaves() {
//!     for check in Check::all() {
//!         check.run(&MemoryStore::new()).await;
//!     }
//! }
//! ```
//!
//! The store has to keep every attribute of [`User`] and [`Group`] that the checks use, and to
//! honour [`Registration::unique`](crate::service::Registration::unique). Leave out the checks for
//! what yours does not promise. Later releases may add checks.

mod client;
mod members;
mod queries;
mod resources;
mod users_groups;

use self::client::Client;
use crate::model::{Group, User};
use crate::service::Handler;

/// A store of users and groups whose clones share their data.
trait Store: Handler<User> + Handler<Group> + Clone {}

impl<S: Handler<User> + Handler<Group> + Clone> Store for S {}

macro_rules! checks {
    ($($(#[$doc:meta])* $name:ident => $function:path,)*) => {
        /// One behaviour of a store.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Check {
            $($(#[$doc])* $name,)*
        }

        impl Check {
            /// Every check.
            pub fn all() -> impl Iterator<Item = Self> {
                [$(Self::$name),*].into_iter()
            }

            /// Runs the check on an empty store whose clones share their data.
            ///
            /// # Panics
            ///
            /// If the store fails it, as an assertion in a test does.
            pub async fn run<S: Handler<User> + Handler<Group> + Clone>(self, store: &S) {
                let client = Client::new(self, store);
                match self {
                    $(Self::$name => Box::pin($function(&client, store)).await,)*
                }
            }
        }
    };
}

checks! {
    /// What is written is read back, whatever its characters and length, until it is deleted.
    RoundTrip => resources::round_trip,
    /// A write gives a new version, and one from a stale version is refused.
    Versions => resources::versions,
    /// A unique value belongs to one resource, and is free again when that lets go of it.
    Uniqueness => resources::uniqueness,
    /// Of equal creations at once, one wins.
    ParallelCreations => resources::parallel_creations,
    /// A password is kept as an Argon2id hash, which later writes neither lose nor hash again.
    Passwords => resources::passwords,
    /// A tenant neither sees nor changes another's resources.
    Tenants => users_groups::tenants,
    /// Filters mean what they do in memory.
    Filters => queries::filters,
    /// Sorts and pages, by index and by cursor, give each resource once and in order.
    Pages => queries::pages,
    /// A PATCH of members does what the engine does to the whole group.
    MemberPatches => members::patches,
    /// Members added at once all remain.
    ParallelMembers => members::parallel_additions,
    /// A group's PATCH answers 200 up to 1,000 members, and 204 above.
    LargeGroups => members::large_groups,
    /// `User.groups` follows the groups' members and names.
    DerivedGroups => users_groups::derived_groups,
    /// A deleted resource leaves its groups, which get new versions.
    DeletionLeavesGroups => users_groups::deletion,
}
