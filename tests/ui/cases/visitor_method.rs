use scim_runtime::model::GroupPatchVisitor;
use scim_runtime::{Change, Outcome, Result};

struct Rows;

impl GroupPatchVisitor for Rows {
    async fn display_nmae(&mut self, _: Change<String>) -> Result<Outcome> {
        Ok(Outcome::Changed)
    }

    async fn external_id(&mut self, _: Change<u64>) -> Result<Outcome> {
        Ok(Outcome::Changed)
    }
}

fn main() {}
