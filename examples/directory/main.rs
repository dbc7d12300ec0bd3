//! The `directory` command.

mod journal;

use std::error::Error;
use std::io::Write;
use std::net::SocketAddr;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use clap::builder::NonEmptyStringValueParser;
use clap::{Parser, ValueEnum};
use directory::Store;
use scim_runtime::http::Request;
use scim_runtime::prelude::*;
use scim_runtime::service::Authenticator;
use scim_sqlx::SqlStore;
use tokio::net::TcpListener;
use tracing_subscriber::EnvFilter;

use crate::journal::Journal;

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

const PREFIX: &str = "/scim/v2";
/// How long requests in flight get to finish after a signal.
const GRACE: Duration = Duration::from_secs(10);

/// A small SCIM server. RUST_LOG sets what it logs.
#[derive(Parser)]
#[command(version)]
struct Options {
    /// The address to listen on; port 0 picks a free one
    #[arg(long, value_name = "ADDR", default_value = "127.0.0.1:8080")]
    listen: String,
    /// The bearer token; without one a random token is made and printed
    #[arg(long, env = "SCIM_TOKEN", hide_env_values = true, value_parser = NonEmptyStringValueParser::new())]
    token: Option<String>,
    /// How requests are read and replies are written
    #[arg(long, value_enum, default_value = "interop")]
    rules: Preset,
    /// Where resources are kept: memory, sqlite:PATH or postgres://…
    #[arg(
        long,
        env = "SCIM_DATABASE",
        hide_env_values = true,
        default_value = "sqlite:directory.db"
    )]
    database: String,
    /// The public URL for meta.location, behind a proxy
    #[arg(long, value_name = "URL")]
    base_url: Option<String>,
    /// Serve only User and Group, with no bulk extras
    #[arg(long)]
    standard: bool,
    /// Print the /Schemas document and exit
    #[arg(long)]
    print_schemas: bool,
    /// Run the change log's consumer `directory`, which appends each event to this file as JSON
    #[arg(long, value_name = "PATH")]
    events: Option<PathBuf>,
    /// Append a line of JSON to this file for each operation
    #[arg(long, value_name = "PATH")]
    audit: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Preset {
    Interop,
    Rfc,
    ScimSdk,
}

#[tokio::main]
async fn main() -> ExitCode {
    let filter = EnvFilter::try_from_default_env().unwrap_or_else(|_| EnvFilter::new("warn"));
    tracing_subscriber::fmt().with_env_filter(filter).with_writer(std::io::stderr).init();
    match run(&Options::parse()).await {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

async fn run(options: &Options) -> Outcome {
    if options.print_schemas {
        return print_schemas(options).await;
    }
    let token = options.token.clone().map_or_else(random_token, Ok)?;
    let events = options.events.as_deref().map(Journal::open).transpose()?;
    let audit = options.audit.as_deref().map(Journal::open).transpose()?;
    let bearer = BearerToken::new(&token);
    if options.database == "memory" {
        let store = MemoryStore::new();
        let service = service(options, bearer, &store, audit)?;
        return beside_consumer(events, &store, serve(options, service, &token)).await;
    }
    let store = SqlStore::connect(&options.database).await?;
    let service = service(options, bearer, &store, audit)?;
    store.reindex().await?;
    let outcome = beside_consumer(events, &store, serve(options, service, &token)).await;
    if tokio::time::timeout(GRACE, store.close()).await.is_err() {
        tracing::warn!("leaving database connections that are still busy");
    }
    outcome
}

/// Runs the consumer, if there is to be one, from before `serving` starts until it has ended.
async fn beside_consumer(
    events: Option<Journal>,
    store: &impl ChangeLog,
    serving: impl Future<Output = Outcome>,
) -> Outcome {
    let Some(events) = events else { return serving.await };
    let mut consumer = store.consumer("directory").await?;
    let follow = async {
        events.follow(&mut consumer).await;
        // It has been removed, which is no reason to stop serving.
        std::future::pending().await
    };
    let outcome = tokio::select! {
        outcome = serving => outcome,
        never = follow => never,
    };
    if !matches!(tokio::time::timeout(GRACE, events.finish(&mut consumer)).await, Ok(Ok(()))) {
        tracing::warn!("leaving events for another server or the next start");
    }
    outcome
}

fn service(
    options: &Options,
    authenticator: impl Authenticator,
    store: &impl Store,
    audit: Option<Journal>,
) -> Outcome<Service> {
    let types = if options.standard { directory::standard } else { directory::full };
    let mut builder = types(authenticator, store).rules(match options.rules {
        Preset::Interop => Rules::interop(),
        Preset::Rfc => Rules::rfc(),
        Preset::ScimSdk => Rules::scim_sdk(),
    });
    if let Some(url) = &options.base_url {
        builder = builder.base_url(url);
    }
    if let Some(audit) = audit {
        builder = builder.observer(audit);
    }
    Ok(builder.build()?)
}

async fn print_schemas(options: &Options) -> Outcome {
    let reply = service(options, Open, &MemoryStore::new(), None)?
        .handle(Request::get("/Schemas").body([])?)
        .await;
    let document: serde_json::Value = serde_json::from_str(reply.body())?;
    Ok(writeln!(std::io::stdout(), "{document:#}")?)
}

async fn serve(options: &Options, service: Service, token: &str) -> Outcome {
    let app = service.into_router(PREFIX);
    let listener = TcpListener::bind(&options.listen)
        .await
        .map_err(|error| format!("cannot listen on {}: {error}", options.listen))?;
    // Before the announcement, so that a signal sent right after it is handled.
    let (stop, overdue) = (termination()?, termination()?);
    announce(listener.local_addr()?, Some(token).filter(|_| options.token.is_none()));
    let listener =
        axum::serve::ListenerExt::tap_io(listener, |stream| drop(stream.set_nodelay(true)));
    tokio::select! {
        served = axum::serve(listener, app).with_graceful_shutdown(stop) => served?,
        () = async { overdue.await; tokio::time::sleep(GRACE).await } => tracing::warn!("closing connections that are still busy"),
    }
    Ok(())
}

fn announce(address: SocketAddr, generated_token: Option<&str>) {
    let url = format!("http://{address}{PREFIX}");
    println!("listening on {url}");
    if let Some(token) = generated_token {
        println!("token: {token}\ntry: curl -H 'Authorization: Bearer {token}' {url}/Users");
    }
}

fn random_token() -> Outcome<String> {
    Ok(format!("{:016x}{:016x}", getrandom::u64()?, getrandom::u64()?))
}

#[cfg(unix)]
fn termination() -> std::io::Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};
    let (mut interrupt, mut terminate) =
        (signal(SignalKind::interrupt())?, signal(SignalKind::terminate())?);
    Ok(async move {
        tokio::select! {
            _ = interrupt.recv() => {}
            _ = terminate.recv() => {}
        }
    })
}

#[cfg(not(unix))]
fn termination() -> std::io::Result<impl Future<Output = ()>> {
    Ok(async { drop(tokio::signal::ctrl_c().await) })
}
