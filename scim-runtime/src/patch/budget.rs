use crate::error::{Error, Result, ScimType};

/// The work that a patch may still do.
pub(super) struct Budget {
    spent: usize,
    limit: usize,
}

impl Budget {
    pub fn new(limit: usize) -> Self {
        Self { spent: 0, limit }
    }

    #[inline]
    pub fn spend(&mut self, steps: usize) -> Result<()> {
        self.spent = self.spent.saturating_add(steps);
        if self.spent > self.limit {
            return Err(Error::scim(
                ScimType::TooMany,
                format!("the PATCH exceeds the limit of {} steps", self.limit),
            ));
        }
        Ok(())
    }
}
