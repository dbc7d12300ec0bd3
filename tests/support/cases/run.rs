//! What each line of a case does.

use std::mem;

use serde_json::{Value, json};

use super::variables::Variables;
use crate::pattern::difference;
use crate::{Client, Reply};

const MESSAGES: &str = "urn:ietf:params:scim:api:messages:2.0:";
const MEDIA_TYPE: &str = "application/scim+json";

/// The error says how the service departed from the case.
type Checked = Result<(), String>;

pub(super) struct Run {
    client: Client,
    numeric_status: bool,
    variables: Variables,
    next_headers: Vec<(String, String)>,
    last: Option<Exchange>,
    unchecked: bool,
}

struct Exchange {
    /// The path without its query.
    resource: String,
    /// What a GET gave before a request that may change the resource.
    before: Option<Value>,
    reply: Reply,
}

impl Run {
    pub(super) fn new(client: Client, numeric_status: bool) -> Self {
        let variables = Variables::new();
        Self {
            client,
            numeric_status,
            variables,
            next_headers: Vec::new(),
            last: None,
            unchecked: false,
        }
    }

    pub(super) async fn step(&mut self, line: &str) -> Checked {
        let (verb, rest) = split(line, ' ');
        let rest = self.variables.fill(rest, &self.client).await;
        match verb {
            "with" => {
                let (name, value) = split(&rest, ':');
                self.next_headers.push((name.to_owned(), value.to_owned()));
                Ok(())
            }
            "->" => self.check_reply(&rest).await,
            "header" => {
                let (name, value) = split(&rest, ':');
                expect(&json!(value), &json!(self.last()?.reply.header(name)))
            }
            "then" if rest == "unchanged" => self.check_unchanged().await,
            "then" => expect(&parse(&rest)?, &self.client.get(&self.last()?.resource).await.body),
            "save" => self.save(&rest),
            method => self.request(method, &rest).await,
        }
    }

    pub(super) fn require_checked(&self) -> Checked {
        if self.unchecked {
            return Err("the case has a request with no `->` line for this preset".to_owned());
        }
        Ok(())
    }

    fn last(&self) -> Result<&Exchange, &'static str> {
        self.last.as_ref().ok_or("no request came before this line")
    }

    fn save(&mut self, line: &str) -> Checked {
        let (name, pointer) = line.split_once(' ').unwrap_or((line, "/id"));
        let body = &self.last()?.reply.body;
        let value = body.pointer(pointer).and_then(Value::as_str).map(str::to_owned);
        let value = value.ok_or_else(|| format!("no text at {pointer} in {body}"))?;
        self.variables.set(name, &value);
        Ok(())
    }

    async fn request(&mut self, method: &str, line: &str) -> Checked {
        self.require_checked()?;
        let (path, body) =
            if matches!(method, "GET" | "HEAD" | "DELETE") { (line, "") } else { split(line, ' ') };
        let body = if body.starts_with('[') {
            let message = if method == "PATCH" { "PatchOp" } else { "BulkRequest" };
            format!(r#"{{"schemas":["{MESSAGES}{message}"],"Operations":{body}}}"#)
        } else {
            body.to_owned()
        };
        let resource = split(path, '?').0.to_owned();
        let before = match method {
            "PUT" | "PATCH" | "DELETE" => Some(self.client.get(&resource).await.body),
            _ => None,
        };
        let client =
            self.client.with("Content-Type", if body.is_empty() { "" } else { MEDIA_TYPE });
        let headers = mem::take(&mut self.next_headers);
        let client = headers.iter().fold(client, |client, (name, value)| client.with(name, value));
        let reply = client.send(method, path, body).await;
        self.last = Some(Exchange { resource, before, reply });
        self.unchecked = true;
        Ok(())
    }

    async fn check_reply(&mut self, line: &str) -> Checked {
        self.unchecked = false;
        let (status, pattern) = split(line, ' ');
        let Exchange { reply, before, .. } = self.last()?;
        let code = reply.status.to_string();
        if status != code && !(status == "ok" && matches!(reply.status, 200 | 204)) {
            return Err(format!("status {code}: {}", reply.body));
        }
        let media_type = reply.header("content-type").unwrap_or_default();
        if !reply.body.is_null() && !media_type.starts_with(MEDIA_TYPE) {
            return Err(format!("content type {media_type:?}"));
        }
        if reply.status >= 400 {
            let status = if self.numeric_status { json!(reply.status) } else { json!(code) };
            let schema = format!("{MESSAGES}Error");
            expect(&json!({"schemas": [schema], "status": status, "detail": "*"}), &reply.body)?;
            if before.is_some() {
                self.check_unchanged().await?;
            }
        }
        if pattern.is_empty() { Ok(()) } else { expect(&parse(pattern)?, &reply.body) }
    }

    async fn check_unchanged(&self) -> Checked {
        let last = self.last()?;
        let after = self.client.get(&last.resource).await.body;
        if last.before.as_ref() != Some(&after) {
            return Err(format!("the resource changed: {after}"));
        }
        Ok(())
    }
}

fn split(line: &str, separator: char) -> (&str, &str) {
    line.split_once(separator).map_or((line, ""), |(first, rest)| (first, rest.trim()))
}

fn parse(pattern: &str) -> Result<Value, String> {
    serde_json::from_str(pattern).map_err(|error| format!("the pattern is not JSON: {error}"))
}

fn expect(want: &Value, got: &Value) -> Checked {
    difference(want, got, "").map_or(Ok(()), Err)
}
