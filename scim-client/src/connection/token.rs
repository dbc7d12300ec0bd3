//! Bearer tokens, fixed or fetched.

use futures_util::future::BoxFuture;
use http::HeaderValue;
use tokio::sync::Mutex;

use crate::error::{Cause, Error, ErrorKind, Result};

pub(crate) type Fetch = Box<dyn Fn() -> BoxFuture<'static, Result<String, Cause>> + Send + Sync>;

pub(crate) struct Tokens {
    fetch: Option<Fetch>,
    /// Held while fetching, so that parallel requests share one new token.
    current: Mutex<Option<HeaderValue>>,
}

impl Tokens {
    pub fn new(token: Option<&str>, fetch: Option<Fetch>) -> Result<Self> {
        Ok(Self { fetch, current: Mutex::new(token.map(bearer).transpose()?) })
    }

    /// The `Authorization` header.
    pub async fn header(&self) -> Result<Option<HeaderValue>> {
        let mut current = self.current.lock().await;
        if let (None, Some(fetch)) = (&*current, &self.fetch) {
            let token = fetch().await.map_err(|cause| Error::caused(ErrorKind::Token, cause))?;
            *current = Some(bearer(&token)?);
        }
        Ok(current.clone())
    }

    /// Forgets a token that the server refused. Says whether another can be had.
    pub async fn discard(&self, refused: Option<&HeaderValue>) -> bool {
        if self.fetch.is_some() {
            self.current.lock().await.take_if(|current| Some(&*current) == refused);
        }
        self.fetch.is_some()
    }
}

fn bearer(token: &str) -> Result<HeaderValue> {
    let token = token.trim();
    let header = HeaderValue::try_from(format!("Bearer {token}")).ok();
    let mut header = header.filter(|_| !token.is_empty() && token.is_ascii()).ok_or_else(|| {
        Error::new(ErrorKind::Token, "the token is empty, or has a character that no header can")
    })?;
    header.set_sensitive(true);
    Ok(header)
}
