/// What becomes of the target's resources that the source does not have.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Prune {
    /// They are left alone.
    #[default]
    Nothing,
    /// Users are deactivated, and groups are left alone.
    Deactivate,
    /// Users are deleted, and so are groups if the source has any.
    Delete,
}

/// How to sync. By default nothing is pruned, and four requests run at a time.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Options {
    pub(super) prune: Prune,
    pub(super) prune_limit: usize,
    pub(super) concurrency: usize,
}

impl Default for Options {
    fn default() -> Self {
        Self { prune: Prune::Nothing, prune_limit: 25, concurrency: 4 }
    }
}

impl Options {
    /// Whether and how to prune.
    #[must_use]
    pub fn with_prune(mut self, prune: Prune) -> Self {
        self.prune = prune;
        self
    }

    /// The share of the target's users, and of its groups, that may be pruned: 25 percent by
    /// default, rounded up. Past it nothing is pruned. Only 100 lets the last one go.
    #[must_use]
    pub fn with_prune_limit(mut self, percent: u8) -> Self {
        self.prune_limit = percent.min(100).into();
        self
    }

    /// The most requests at a time.
    #[must_use]
    pub fn with_concurrency(mut self, requests: usize) -> Self {
        self.concurrency = requests.max(1);
        self
    }
}
