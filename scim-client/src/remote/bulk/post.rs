//! Sending one part, so that nothing is created twice.

use http::Method;

use super::item::Item;
use crate::connection::{Call, Repeat, Reply};
use crate::error::Result;
use crate::json::name_attribute;
use crate::remote::server::Remote;

/// A proxy's 503 can follow a request that was carried out, so a part with a create that no
/// conflict would stop goes again only if that resource is not there.
pub(super) async fn post(remote: &Remote, part: &[Item<'_>], body: Vec<u8>) -> Result<Reply> {
    let call = Call { body, ..Call::new(Method::POST, "/Bulk") };
    let could_double = |item: &&Item<'_>| {
        item.method == Method::POST
            && name_attribute(item.descriptor).is_none_or(|name| !name.is_unique())
    };
    let Some(create) = part.iter().find(could_double) else {
        return remote.connection.send(&call).await;
    };
    let call = Call { repeat: Repeat::IfRateLimited, ..call };
    let mut patience = remote.connection.settings.patience.clone();
    loop {
        let error = match remote.connection.send(&call).await {
            Err(error) if error.has_status(&[503]) => error,
            reply => return reply,
        };
        let Some(wait) = patience.spend(&error, false) else { return Err(error) };
        tokio::time::sleep(wait).await;
        if !matches!(remote.find_created(create.descriptor, &create.resource()).await, Ok(None)) {
            return Err(error.in_doubt_if(true));
        }
    }
}
