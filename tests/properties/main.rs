//! Properties that hold for any resource, patch and filter. Seeded, so every run is the same;
//! `PROPTEST_CASES` and `PROPTEST_RNG_SEED` give a longer or another run.

mod access;
mod data;
mod model;
mod operations;
mod patching;
mod replies;
mod round_trips;
mod shape;

use proptest::test_runner::{Config, RngSeed};
use scim_runtime::Rules;

fn config() -> Config {
    let default = Config::default();
    let rng_seed = match default.rng_seed {
        RngSeed::Random => RngSeed::Fixed(7644),
        chosen => chosen,
    };
    Config { rng_seed, failure_persistence: None, max_shrink_iters: 20_000, ..default }
}

fn presets() -> [Rules; 3] {
    [Rules::interop(), Rules::rfc(), Rules::scim_sdk()]
}
