//! The default transport, against a listener on loopback.

use scim_client::{Client, ClientBuilder, ErrorKind};
use scim_runtime::model::User;
use tokio::io::{AsyncBufReadExt, AsyncWriteExt, BufReader};
use tokio::net::TcpListener;
use tokio::task::JoinHandle;

/// Answers one request with `reply`, and gives that request's head.
async fn serving(reply: String) -> (ClientBuilder, JoinHandle<String>) {
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let url = format!("http://{}/v2/", listener.local_addr().unwrap());
    let server = tokio::spawn(async move {
        let (mut stream, mut head) =
            (BufReader::new(listener.accept().await.unwrap().0), String::new());
        while stream.read_line(&mut head).await.unwrap() > 2 {}
        stream.write_all(reply.as_bytes()).await.ok();
        head
    });
    (Client::builder(url).token("t").discovery(false).retries(0, Default::default()), server)
}

async fn get(builder: ClientBuilder) -> scim_client::Result<User> {
    builder.build().unwrap().get("a/b").await
}

#[tokio::test]
async fn a_request_goes_out_and_its_reply_comes_back() {
    let (builder, server) =
        serving("HTTP/1.1 200 OK\r\netag: \"4\"\r\n\r\n{\"id\": 1}".into()).await;
    assert_eq!(get(builder).await.unwrap().meta.unwrap().version.unwrap(), "\"4\"");
    let head = server.await.unwrap();
    assert!(
        head.starts_with("GET /v2/Users/a%2Fb ") && head.contains("authorization: Bearer t\r\n")
    );
}

#[tokio::test]
async fn redirects_long_replies_and_cut_ones_are_errors() {
    for (reply, kind) in [
        ("HTTP/1.1 307 Moved\r\nlocation: /elsewhere\r\n\r\n".to_owned(), ErrorKind::Refused),
        (format!("HTTP/1.1 200 OK\r\n\r\n{}", " ".repeat(5_000)), ErrorKind::TooLarge),
        ("HTTP/1.1 200 OK\r\ncontent-length: 99\r\n\r\n{\"id\": 1}".to_owned(), ErrorKind::NoReply),
    ] {
        assert_eq!(get(serving(reply).await.0.reply_limit(1_000)).await.unwrap_err().kind(), kind);
    }
}
