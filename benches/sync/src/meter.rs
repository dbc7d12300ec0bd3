//! A `directory` process, and what a piece of work costs it and us. Linux only.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Instant;

use tracing::span::{Attributes, Id, Record};
use tracing::{Event, Metadata, Subscriber};

pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

static REQUESTS: AtomicUsize = AtomicUsize::new(0);

/// The client logs one event with a status for each reply.
struct Counter;

impl Subscriber for Counter {
    fn enabled(&self, metadata: &Metadata<'_>) -> bool {
        metadata.target().starts_with("scim_client") && metadata.fields().field("status").is_some()
    }

    fn event(&self, _: &Event<'_>) {
        REQUESTS.fetch_add(1, Ordering::Relaxed);
    }

    fn new_span(&self, _: &Attributes<'_>) -> Id {
        Id::from_u64(1)
    }

    fn record(&self, _: &Id, _: &Record<'_>) {}
    fn record_follows_from(&self, _: &Id, _: &Id) {}
    fn enter(&self, _: &Id) {}
    fn exit(&self, _: &Id) {}
}

pub fn count_requests() -> Result<()> {
    Ok(tracing::subscriber::set_global_default(Counter)?)
}

pub struct Server {
    process: Child,
    pub url: String,
}

impl Server {
    pub fn start(binary: &str, database: &str) -> Result<Self> {
        let process = Command::new(binary)
            .args(["--listen", "127.0.0.1:0", "--token", "bench", "--database", database])
            .stdout(Stdio::piped())
            .spawn()
            .map_err(|error| format!("cannot start {binary}: {error}"))?;
        let (mut server, mut line) = (Self { process, url: String::new() }, String::new());
        BufReader::new(server.process.stdout.as_mut().ok_or("no output")?).read_line(&mut line)?;
        server.url = line.trim().strip_prefix("listening on ").ok_or("no server")?.to_owned();
        Ok(server)
    }

    /// Requests, and seconds of the clock, of our CPU time and of the server's.
    pub async fn cost(&self, work: impl Future<Output = Result<()>>) -> Result<[f64; 4]> {
        let start = Instant::now();
        let read = || -> Result<_> {
            let requests = REQUESTS.load(Ordering::Relaxed) as f64;
            let (own, server) = (cpu(std::process::id())?, cpu(self.process.id())?);
            Ok([requests, start.elapsed().as_secs_f64(), own, server])
        };
        let before = read()?;
        work.await?;
        let after = read()?;
        Ok(std::array::from_fn(|at| after[at] - before[at]))
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.process.kill().and_then(|()| self.process.wait()).ok();
    }
}

/// Of the threads that are alive, which is all of them within a run.
fn cpu(process: u32) -> Result<f64> {
    let mut nanoseconds = 0.0;
    for thread in std::fs::read_dir(format!("/proc/{process}/task"))? {
        let figures = std::fs::read_to_string(thread?.path().join("schedstat"))?;
        nanoseconds += figures.split(' ').next().unwrap_or_default().parse::<f64>()?;
    }
    Ok(nanoseconds / 1e9)
}
