//! `--database`, and stopping.

use std::path::Path;

use serde_json::json;

use crate::server::{Server, command};

fn files(folder: &Path) -> Vec<String> {
    let entries = folder.read_dir().unwrap();
    entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect()
}

#[cfg(unix)]
#[test]
fn a_signal_lets_a_running_request_finish_and_leaves_one_file() {
    use std::io::{BufRead, BufReader, Read, Write};
    use std::net::TcpStream;

    let folder = tempfile::tempdir().unwrap();
    for (signal, earlier_users) in [("-TERM", 0), ("-INT", 1)] {
        let mut server = Server::start(command().current_dir(&folder));
        assert_eq!(server.client.get("/Users")["totalResults"], earlier_users);

        let body = json!({"userName": signal}).to_string();
        let mut stream = TcpStream::connect(server.client.url.split('/').nth(2).unwrap()).unwrap();
        let head = "POST /scim/v2/Users HTTP/1.1\r\nHost: test\r\nAuthorization: Bearer token";
        write!(stream, "{head}\r\nExpect: 100-continue\r\nContent-Length: {}\r\n\r\n", body.len())
            .unwrap();
        let (mut replies, mut text) = (BufReader::new(stream.try_clone().unwrap()), String::new());
        replies.read_line(&mut text).unwrap();
        assert!(text.contains("100 Continue"), "{text}");

        server.signal(signal);
        stream.write_all(body.as_bytes()).unwrap();
        replies.read_to_string(&mut text).unwrap();
        assert!(text.contains("201 Created"), "{text}");
        assert!(server.process.wait().unwrap().success());
        assert_eq!(files(folder.path()), ["directory.db"]);
    }
}

#[test]
fn memory_and_printing_the_schemas_write_no_file() {
    let folder = tempfile::tempdir().unwrap();
    let server = Server::start(command().current_dir(&folder).args(["--database", "memory"]));
    server.client.create("/Users", &json!({"userName": "fleeting"}));
    assert!(
        command().current_dir(&folder).arg("--print-schemas").output().unwrap().status.success()
    );
    assert!(files(folder.path()).is_empty());
}

#[test]
fn a_database_that_cannot_be_opened_ends_it_without_showing_the_password() {
    for url in ["postgres://app:hunter2@127.0.0.1:port/scim", "postgress://app:hunter2@127.0.0.1"] {
        let output = command().args(["--database", url]).env("RUST_LOG", "trace").output().unwrap();
        let said = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert_eq!(output.status.code(), Some(1));
        assert!(said.contains("error: ") && !said.contains("hunter2"), "{said}");
    }
}
