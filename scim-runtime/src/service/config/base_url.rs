//! A base URL, which may have a place for the tenant.

use std::borrow::Cow;

use percent_encoding::percent_decode_str;

use crate::address::location;

pub(crate) const TENANT: &str = "{tenant}";

/// What is wrong with `url` as a base URL.
pub(crate) fn check(url: &str) -> Result<(), String> {
    if url.split('/').nth(2).is_some_and(|authority| authority.contains('@')) {
        return Err("the base URL goes into replies and must hold no credentials".into());
    }
    match url.replace(TENANT, "tenant").parse::<http::Uri>() {
        Ok(uri)
            if matches!(uri.scheme_str(), Some("http" | "https")) && !url.contains(['?', '#']) =>
        {
            Ok(())
        }
        _ => Err(format!("the base URL {url:?} is not of the form https://host/path")),
    }
}

pub(crate) fn fill(url: &str, tenant: &str) -> String {
    if !url.contains(TENANT) {
        return url.to_owned();
    }
    // A colon would be a port in a host's name.
    let segment = location("", "", Some(tenant))[1..].replace(':', "%3A");
    url.replace(TENANT, &segment).trim_end_matches('/').to_owned()
}

/// The path of `url`, with its leading slash.
pub(crate) fn path_of(url: &str) -> &str {
    url.match_indices('/').nth(2).map_or("", |(start, _)| &url[start..])
}

/// How many bytes at the start of `path` fit `template`, and what stands there for the tenant.
/// Any other segment in braces fits anything, as in a router.
pub(crate) fn fit<'p>(template: &str, path: &'p str) -> Option<(usize, Option<Cow<'p, str>>)> {
    let (mut length, mut tenant) = (0, None);
    let mut segments = path.split('/').skip(1);
    for expected in template.split('/').skip(1) {
        let segment = segments.next()?;
        length += 1 + segment.len();
        if let Some((before, after)) = expected.split_once(TENANT) {
            let name = segment
                .strip_prefix(before)?
                .strip_suffix(after)
                .filter(|name| !name.is_empty())?;
            tenant = Some(percent_decode_str(name).decode_utf8().ok()?);
        } else if segment != expected && !expected.starts_with('{') {
            return None;
        }
    }
    path.starts_with('/').then_some((length, tenant))
}
