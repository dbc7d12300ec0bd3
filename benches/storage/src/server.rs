//! The `directory` binary as a child process, with one connection to it.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

use serde_json::Value;
use ureq::Agent;
use ureq::http::Request;

use crate::Result;

/// Killed when it is dropped.
pub struct Process(Child);

impl Process {
    /// `log` says what goes to standard error, beside warnings.
    pub fn start(database: &str, log: &str) -> Result<Self> {
        let binary = std::env::current_exe()?.with_file_name("directory");
        let child = Command::new(binary)
            .args(["--standard", "--listen", "127.0.0.1:0", "--token", "bench"])
            .env("SCIM_DATABASE", database)
            .env("RUST_LOG", format!("warn,{log}"))
            .stdout(Stdio::piped())
            .spawn()
            .map_err(|error| format!("build both binaries first: {error}"))?;
        Ok(Self(child))
    }

    pub fn has_ended(&mut self) -> bool {
        !matches!(self.0.try_wait(), Ok(None))
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.0.kill().and_then(|()| self.0.wait()).ok();
    }
}

pub struct Server {
    process: Process,
    url: String,
    agent: Agent,
}

impl Server {
    pub fn start(database: &str) -> Result<Self> {
        Self::on(Process::start(database, "warn")?)
    }

    /// Waits until the process serves.
    pub fn on(mut process: Process) -> Result<Self> {
        let mut line = String::new();
        BufReader::new(process.0.stdout.as_mut().ok_or("no output")?).read_line(&mut line)?;
        let url = line.trim().strip_prefix("listening on ").ok_or("no server")?.to_owned();
        let agent = Agent::config_builder().http_status_as_error(false).proxy(None).build().into();
        Ok(Self { process, url, agent })
    }

    /// The text of a reply that must have this status.
    pub fn send(&self, method: &str, path: &str, body: &Value, status: u16) -> Result<String> {
        let body = if body.is_null() { String::new() } else { body.to_string() };
        self.send_text(method, path, &body, status)
    }

    pub fn send_text(&self, method: &str, path: &str, body: &str, status: u16) -> Result<String> {
        let request = Request::builder()
            .method(method)
            .uri(format!("{}{}", self.url, path.replace(' ', "%20").replace('"', "%22")))
            .header("Authorization", "Bearer bench");
        let mut reply = match body {
            "" => self.agent.run(request.body(())?)?,
            body => self.agent.run(request.body(body)?)?,
        };
        let text = reply.body_mut().read_to_string()?;
        if reply.status() != status {
            return Err(format!("{method} {path} answered {}: {text}", reply.status()).into());
        }
        Ok(text)
    }

    /// Returns the id.
    pub fn create(&self, path: &str, body: &Value) -> Result<String> {
        let reply: Value = serde_json::from_str(&self.send("POST", path, body, 201)?)?;
        Ok(reply["id"].as_str().ok_or("no id")?.to_owned())
    }

    pub fn create_in_bulk(&self, request: &str, count: usize) -> Result {
        let reply = self.send_text("POST", "/Bulk", request, 200)?;
        match reply.matches(r#""status":"201""#).count() {
            created if created == count => Ok(()),
            created => Err(format!("{created} of {count} were created: {reply:.300}").into()),
        }
    }

    /// The most that has been resident, in MiB. Linux only.
    pub fn peak_memory(&self) -> Result<f64> {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.process.0.id()))?;
        let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).ok_or("no VmHWM")?;
        Ok(line.trim_end_matches("kB").trim().parse::<f64>()? / 1024.0)
    }
}
