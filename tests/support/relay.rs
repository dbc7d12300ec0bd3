//! A TCP relay in front of PostgreSQL, which counts exchanges and can fail as a network does.

use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicUsize};

use scim_sqlx::sqlx::postgres::PgConnectOptions;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::tcp::{ReadHalf, WriteHalf};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::watch;

/// What the relay does with connections.
#[derive(Clone, Copy, PartialEq)]
pub enum Link {
    /// Passes their bytes on.
    Up,
    /// Closes them.
    Down,
    /// Keeps both ends open and passes nothing on, for good.
    Silent,
}

/// Listens on loopback for as long as the runtime lasts.
pub struct Relay {
    /// The database's URL, by way of the relay.
    pub url: String,
    link: watch::Sender<Setting>,
    counts: Arc<Counts>,
}

#[derive(Clone, Copy)]
struct Setting {
    for_open: Link,
    for_new: Link,
}

#[derive(Default)]
struct Counts {
    exchanges: AtomicUsize,
    connections: AtomicUsize,
}

impl Relay {
    /// In front of the database at `url`.
    pub async fn to(url: &str) -> Self {
        let options: PgConnectOptions = url.parse().expect("a PostgreSQL URL");
        let target = format!("{}:{}", options.get_host(), options.get_port());
        let listener = TcpListener::bind("127.0.0.1:0").await.expect("a free port");
        let url = url.replace(&target, &listener.local_addr().expect("an address").to_string());
        let (link, mut setting) = watch::channel(Setting { for_open: Link::Up, for_new: Link::Up });
        let relay = Self { url, link, counts: Arc::default() };
        let counts = Arc::clone(&relay.counts);
        tokio::spawn(async move {
            while let Ok((near, _)) = listener.accept().await {
                counts.connections.fetch_add(1, SeqCst);
                let link = setting.borrow_and_update().for_new;
                let far = TcpStream::connect(&target).await.expect("a running database");
                tokio::spawn(carry([near, far], link, setting.clone(), Arc::clone(&counts)));
            }
        });
        relay
    }

    /// Sets what happens to the connections that work now, and to those that come later.
    pub fn set(&self, for_open: Link, for_new: Link) {
        self.link.send_replace(Setting { for_open, for_new });
    }

    /// How often a client has begun to send: at first, or after an answer.
    pub fn exchanges(&self) -> usize {
        self.counts.exchanges.load(SeqCst)
    }

    /// How many connections have been opened.
    pub fn connections(&self) -> usize {
        self.counts.connections.load(SeqCst)
    }
}

async fn carry(
    mut ends: [TcpStream; 2],
    mut link: Link,
    mut setting: watch::Receiver<Setting>,
    counts: Arc<Counts>,
) {
    let [(from_client, to_client), (from_server, to_server)] = ends.each_mut().map(|end| {
        end.set_nodelay(true).expect("an open socket");
        end.split()
    });
    let answered = AtomicBool::new(true);
    let asks = || _ = counts.exchanges.fetch_add(answered.swap(false, SeqCst).into(), SeqCst);
    let answers = || answered.store(true, SeqCst);
    let mut up = std::pin::pin!(copy(from_client, to_server, asks));
    let mut down = std::pin::pin!(copy(from_server, to_client, answers));
    while link == Link::Up {
        tokio::select! {
            biased;
            Ok(()) = setting.changed() => link = setting.borrow().for_open,
            _ = &mut up => return,
            _ = &mut down => return,
        }
    }
    if link == Link::Silent {
        std::future::pending().await
    }
}

async fn copy(mut from: ReadHalf<'_>, mut to: WriteHalf<'_>, note: impl Fn()) -> Option<()> {
    let mut buffer = vec![0; 1 << 16];
    loop {
        let length = from.read(&mut buffer).await.ok().filter(|length| *length > 0)?;
        note();
        to.write_all(&buffer[..length]).await.ok()?;
    }
}
