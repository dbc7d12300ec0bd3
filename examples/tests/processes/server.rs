//! The `directory` binary as a child process.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

use serde_json::Value;
use ureq::Agent;
use ureq::http::Request;

pub struct Server {
    pub process: Child,
    pub client: Client,
}

#[derive(Clone)]
pub struct Client {
    pub url: String,
    agent: Agent,
}

pub fn command() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_directory"));
    command.args(["--listen", "127.0.0.1:0", "--token", "token"]).env_remove("SCIM_DATABASE");
    command
}

impl Server {
    pub fn on(database: &str) -> Self {
        Self::start(command().args(["--database", database]))
    }

    /// Returns once it listens.
    pub fn start(command: &mut Command) -> Self {
        let process = command.stdout(Stdio::piped()).spawn().unwrap();
        let agent = Agent::config_builder().http_status_as_error(false).proxy(None).build().into();
        let mut server = Self { process, client: Client { url: String::new(), agent } };
        let mut line = String::new();
        BufReader::new(server.process.stdout.as_mut().unwrap()).read_line(&mut line).unwrap();
        server.client.url = line.trim().strip_prefix("listening on ").expect("a server").into();
        server
    }

    /// Sends it a signal, such as `-TERM`.
    #[cfg(unix)]
    pub fn signal(&self, signal: &str) {
        let kill = format!("kill {signal} {}", self.process.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    }
}

/// Ends it as `kill -9` does.
impl Drop for Server {
    fn drop(&mut self) {
        self.process.kill().and_then(|()| self.process.wait()).ok();
    }
}

impl Client {
    /// The status and the body; `None` if no whole reply came.
    pub fn try_send(&self, method: &str, path: &str, body: &Value) -> Option<(u16, Value)> {
        let request = Request::builder()
            .method(method)
            .uri(format!("{}{path}", self.url))
            .header("Authorization", "Bearer token");
        let reply = match body {
            Value::Null => self.agent.run(request.body(()).unwrap()),
            body => self.agent.run(request.body(body.to_string()).unwrap()),
        };
        let (head, mut body) = reply.ok()?.into_parts();
        let body = serde_json::from_str(&body.read_to_string().ok()?).unwrap_or_default();
        Some((head.status.as_u16(), body))
    }

    pub fn send(&self, method: &str, path: &str, body: &Value) -> (u16, Value) {
        self.try_send(method, path, body).expect("a reply")
    }

    pub fn get(&self, path: &str) -> Value {
        let (status, body) = self.send("GET", path, &Value::Null);
        assert_eq!(status, 200, "{path}: {body}");
        body
    }

    /// Returns the new resource's path.
    pub fn create(&self, endpoint: &str, body: &Value) -> String {
        let (status, body) = self.send("POST", endpoint, body);
        assert_eq!(status, 201, "{body}");
        format!("{endpoint}/{}", body["id"].as_str().unwrap())
    }
}
