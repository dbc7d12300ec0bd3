//! The `directory` binary as a child process, with one connection to it.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

use serde_json::Value;
use ureq::Agent;
use ureq::http::Request;

use crate::Result;

pub struct Server {
    process: Child,
    url: String,
    agent: Agent,
}

impl Server {
    pub fn start(database: &str) -> Result<Self> {
        let binary = std::env::current_exe()?.with_file_name("directory");
        let process = Command::new(binary)
            .args(["--standard", "--listen", "127.0.0.1:0", "--token", "bench"])
            .env("SCIM_DATABASE", database)
            .stdout(Stdio::piped())
            .spawn()
            .map_err(|error| format!("build both binaries first: {error}"))?;
        let agent = Agent::config_builder().http_status_as_error(false).proxy(None).build().into();
        let mut server = Self { process, url: String::new(), agent };
        let mut line = String::new();
        BufReader::new(server.process.stdout.as_mut().ok_or("no output")?).read_line(&mut line)?;
        server.url = line.trim().strip_prefix("listening on ").ok_or("no server")?.to_owned();
        Ok(server)
    }

    /// The text of a reply that must have this status.
    pub fn send(&self, method: &str, path: &str, body: &Value, status: u16) -> Result<String> {
        let request = Request::builder()
            .method(method)
            .uri(format!("{}{}", self.url, path.replace(' ', "%20").replace('"', "%22")))
            .header("Authorization", "Bearer bench");
        let mut reply = match body {
            Value::Null => self.agent.run(request.body(())?)?,
            body => self.agent.run(request.body(body.to_string())?)?,
        };
        let text = reply.body_mut().read_to_string()?;
        if reply.status() != status {
            return Err(format!("{method} {path} answered {}: {text}", reply.status()).into());
        }
        Ok(text)
    }

    /// The most that has been resident, in MiB. Linux only.
    pub fn peak_memory(&self) -> Result<f64> {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.process.id()))?;
        let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).ok_or("no VmHWM")?;
        Ok(line.trim_end_matches("kB").trim().parse::<f64>()? / 1024.0)
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.process.kill().and_then(|()| self.process.wait()).ok();
    }
}
