//! Syncs 1,000 and then 10,000 users, with a group of them all, into a new `directory`.

mod meter;

use scim_client::Client;
use scim_client::sync::{Options, Plan, Source};
use scim_runtime::model::Group;
use serde_json::{Value, json};

use meter::{Result, Server};

const SIZES: [usize; 2] = [1_000, 10_000];
const RUNS: [&str; 3] =
    ["Into an empty server", "Again, with no change", "Every user changed, half removed"];
/// Ten times the users may cost this many times the requests and the CPU time.
const HIGHEST_RATIO: f64 = 15.0;

fn file(users: usize, title: &str, members: usize) -> Vec<u8> {
    let user = |n: usize| {
        json!({
            "id": n.to_string(), "externalId": format!("e{n}"), "userName": format!("user{n}"),
            "active": true, "title": title, "name": {"givenName": "Ana", "familyName": n.to_string()},
            "emails": [{"value": format!("user{n}@example.com"), "type": "work", "primary": true}],
        })
    };
    let members: Value = (0..members).map(|n| json!({"value": n.to_string()})).collect();
    let all = (0..users).map(user).chain([json!({"displayName": "All", "members": members})]);
    all.collect::<Value>().to_string().into_bytes()
}

async fn sync(client: Client, file: &[u8], changes: usize) -> Result<()> {
    let mut source = Source::new();
    source.add_json(file)?;
    let report = Plan::new(&client, &source, &Options::default()).await?.apply().await;
    match (report.failures(), report.applied().len()) {
        ([], applied) if applied == changes => Ok(()),
        (failures, applied) => Err(format!("{applied} changes; {:?}", failures.first()).into()),
    }
}

/// The cost of each of `RUNS`.
async fn round(binary: &str, store: &str, users: usize) -> Result<Vec<[f64; 4]>> {
    let folder = tempfile::tempdir()?;
    let sqlite = format!("sqlite:{}", folder.path().join("sync.db").display());
    let server = Server::start(binary, if store == "sqlite" { &sqlite } else { "memory" })?;
    let client = || Client::builder(&server.url).token("bench").build();
    let mut costs = Vec::new();
    for (title, members, changes) in
        [("Cadet", users, users + 2), ("Cadet", users, 0), ("Pilot", users / 2, users + 1)]
    {
        let file = file(users, title, members);
        costs.push(server.cost(sync(client()?, &file, changes)).await?);
        let group = client()?.find(Group::DISPLAY_NAME.eq("All")).await?;
        assert_eq!(group.map(|group| group.members.len()), Some(members));
    }
    Ok(costs)
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<()> {
    let usage = "usage: sync-bench PATH-OF-DIRECTORY [memory|sqlite] [ROUNDS]";
    let binary = std::env::args().nth(1).ok_or(usage)?;
    let store = &std::env::args().nth(2).unwrap_or("memory".into());
    let count: usize = std::env::args().nth(3).map_or(Ok(3), |count| count.parse())?;
    meter::count_requests()?;
    let mut highest = 0.0_f64;
    println!("| Store | Run | Requests | Seconds | Client's CPU seconds | Server's CPU seconds |");
    let mut rounds = Vec::new();
    for _ in 0..count.max(1) {
        rounds
            .push([round(&binary, store, SIZES[0]).await?, round(&binary, store, SIZES[1]).await?]);
    }
    for (run, name) in RUNS.iter().enumerate() {
        let median = |size: usize, figure: usize| {
            let mut all: Vec<_> = rounds.iter().map(|round| round[size][run][figure]).collect();
            all.sort_by(f64::total_cmp);
            all[all.len() / 2]
        };
        let cell = |figure| {
            let (small, large, digits) = (median(0, figure), median(1, figure), 2 * figure.min(1));
            format!("{small:.digits$} → {large:.digits$} ({:.1})", large / small)
        };
        println!("| {store} | {name} | {} |", [0, 1, 2, 3].map(cell).join(" | "));
        let cpu = |size| median(size, 2) + median(size, 3);
        highest = highest.max(median(1, 0) / median(0, 0)).max(cpu(1) / cpu(0));
    }
    if highest > HIGHEST_RATIO { Err(format!("a ratio is {highest:.1}").into()) } else { Ok(()) }
}
