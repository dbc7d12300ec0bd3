//! Runs the exchanges in `cases/` against the directory, on any store.

mod run;
mod syntax;
mod variables;

use directory::Store;
use scim_runtime::prelude::*;

use crate::{Client, TOKEN};

include!(concat!(env!("OUT_DIR"), "/cases.rs"));

/// One case under one preset.
#[derive(Debug, Clone, Copy)]
pub struct Case {
    preset: &'static str,
    lines: &'static [&'static str],
}

impl Case {
    /// A case made of these lines, without its title.
    pub fn new(preset: &'static str, lines: &'static [&'static str]) -> Self {
        Self { preset, lines }
    }

    /// Serves the full directory from `store`, and panics at the first line that does not hold.
    pub async fn play(self, store: &impl Store) {
        let rules = match self.preset {
            "interop" => Rules::interop(),
            "rfc" => Rules::rfc(),
            "scim-sdk" => Rules::scim_sdk(),
            other => panic!("unknown preset {other}"),
        };
        let service = directory::full(BearerToken::new(TOKEN), store).rules(rules).build();
        let client = Client::new(service.expect("a valid service"));
        let mut run = run::Run::new(client, self.preset == "scim-sdk");
        for (presets, line) in self.lines.iter().map(|line| syntax::split_presets(line)) {
            if presets.contains(&self.preset)
                && let Err(mismatch) = run.step(line).await
            {
                panic!("{line:.200}\n    {mismatch}");
            }
        }
        if let Err(mismatch) = run.require_checked() {
            panic!("{mismatch}");
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    async fn play(lines: &'static [&'static str]) {
        Case::new("interop", lines).play(&MemoryStore::new()).await;
    }

    #[tokio::test]
    #[should_panic(expected = "no `->` line")]
    async fn a_request_that_this_preset_does_not_check_fails() {
        play(&["GET /Users", "@rfc -> 200"]).await;
    }

    #[tokio::test]
    #[should_panic(expected = "status 404")]
    async fn another_status_fails() {
        play(&["GET /Users/nobody", "-> ok"]).await;
    }

    #[tokio::test]
    #[should_panic(expected = "the resource changed")]
    async fn a_change_is_noticed() {
        play(&["DELETE /Users/$bo", "-> 204", "then unchanged"]).await;
    }
}
