//! Queries on one resource type or on all of them.

use std::collections::VecDeque;
use std::sync::Arc;

use http::StatusCode;

use super::Action;
use super::call::{Call, Found, Session};
use super::reply::{self, Reply};
use super::route::requested;
use crate::error::{Error, Result, ScimType};
use crate::message::ListResponse;
use crate::projection::Selection;
use crate::query::{Criteria, Cursor, Page, Position, Progress, SearchRequest, Sort, SortKey};
use crate::value::Fields;

/// What one resource type has to offer to a page.
struct Source<'a> {
    call: &'a Call<'a>,
    selection: Arc<Selection>,
    sort: Option<Sort>,
    /// Whether the type has the attribute that is sorted by. If not, it is sorted by id.
    has_sort_value: bool,
    waiting: VecDeque<Box<dyn Fields>>,
    total: usize,
    /// Whether more follow those that are waiting.
    more: bool,
    progress: Progress,
}

impl Session<'_> {
    /// Searches every type that the client may list, but for singletons.
    pub async fn search_all(&self, request: &SearchRequest) -> Result<Reply> {
        let requested = requested(request);
        let lists = self
            .provider
            .mounts
            .iter()
            .map(|mount| (mount, mount.live.get()))
            .filter(|(_, s)| !s.features.is_singleton());
        let (calls, refusals): (Vec<_>, Vec<_>) = lists
            .map(|(mount, settings)| self.call(mount, settings, Action::List, &requested))
            .partition(Result::is_ok);
        let calls: Vec<Call<'_>> = calls.into_iter().flatten().collect();
        match refusals.into_iter().filter_map(Result::err).min_by_key(Error::status) {
            Some(refusal) if calls.is_empty() => Err(refusal),
            _ => self.search(&calls, request).await,
        }
    }

    pub async fn search(&self, calls: &[Call<'_>], request: &SearchRequest) -> Result<Reply> {
        self.check_supported(request)?;
        let rules = &self.provider.rules;
        let types: Vec<_> = calls.iter().map(|call| call.mount.descriptor).collect();
        let mut all = Criteria::resolve(request, &types, rules)?;
        let (offset, count) =
            all.first().map_or((0, 0), |first| (first.offset, first.limit.unwrap_or_default()));
        let cursor = request.cursor.as_deref().map(|text| (text, Cursor::new(request, &types)));
        if let Some((text, cursor)) = cursor.as_ref().filter(|(text, _)| !text.is_empty()) {
            cursor.resume(text, &mut all)?;
        }
        // Sorted pages of several types can only be merged from the start.
        let merged = request.sort_by.is_some() && calls.len() > 1;
        let limit = rules.limits().root_search_index;
        if merged && offset >= limit {
            let detail = format!(
                "startIndex exceeds the limit of {limit} for a sorted search at the root; use a cursor"
            );
            return Err(Error::scim(ScimType::TooMany, detail));
        }
        let mut sources: Vec<Source<'_>> = Vec::new();
        for (call, mut criteria) in calls.iter().zip(all) {
            if merged && cursor.is_none() {
                (criteria.offset, criteria.limit) = (0, Some(offset + count));
            } else if !merged {
                criteria.limit =
                    Some(count - sources.iter().map(|source| source.waiting.len()).sum::<usize>());
                if cursor.is_none() {
                    criteria.offset =
                        offset.saturating_sub(sources.iter().map(|source| source.total).sum());
                }
            }
            sources.push(match Source::fetch(call, criteria, request).await {
                // A type whose handler cannot list has nothing to add.
                Err(error) if calls.len() > 1 && error.status() == StatusCode::NOT_IMPLEMENTED => {
                    Source::empty(call)
                }
                source => source?,
            });
        }
        let skipped = if merged { offset } else { 0 };
        let taken =
            std::iter::from_fn(|| take_next(&mut sources, merged.then_some(request.descending)));
        let resources = taken.skip(skipped).take(count).collect();
        let mut list = ListResponse::at_offset(
            offset,
            Page::new(resources, sources.iter().map(|source| source.total).sum()),
        );
        if let Some((_, cursor)) = cursor {
            let more =
                count > 0 && sources.iter().any(|source| source.more || !source.waiting.is_empty());
            list.start_index = None;
            list.next_cursor = more.then(|| {
                cursor
                    .encode(&sources.into_iter().map(|source| source.progress).collect::<Vec<_>>())
            });
        }
        Ok(reply::json(
            StatusCode::OK,
            list.write(|found, out| found.selection.write(&*found.resource, out)),
        ))
    }

    pub fn check_supported(&self, request: &SearchRequest) -> Result<()> {
        let capabilities = &self.provider.capabilities;
        if request.filter.is_some() && !capabilities.filter {
            Err(Error::scim(ScimType::InvalidFilter, "filtering is not supported"))
        } else if request.sort_by.is_some() && !capabilities.sort {
            Err(Error::value("sorting is not supported"))
        } else if request.cursor.is_some() && !capabilities.cursors {
            Err(Error::scim(
                ScimType::InvalidCursor,
                "cursors are not supported; page with startIndex",
            ))
        } else if request.cursor.is_some() && request.start_index.is_some_and(|index| index > 1) {
            Err(Error::value("give either a cursor or a startIndex"))
        } else {
            Ok(())
        }
    }
}

/// The next resource: by the sort order if the sources are `merged`, else type after type.
fn take_next(sources: &mut [Source<'_>], merged_descending: Option<bool>) -> Option<Found> {
    let mut heads =
        sources.iter().enumerate().filter_map(|(index, source)| Some((index, source.head()?)));
    let (index, _) = match merged_descending {
        Some(descending) => heads.min_by(|a, b| a.1.order(&b.1, descending))?,
        None => heads.next()?,
    };
    let source = &mut sources[index];
    let resource = source.waiting.pop_front()?;
    source.progress.offset += 1;
    source.progress.after =
        Some(Position::of(&*resource, source.call.mount.descriptor, source.sort.as_ref()));
    Some(source.call.found(resource, "", Arc::clone(&source.selection)))
}

impl<'a> Source<'a> {
    fn empty(call: &'a Call<'a>) -> Self {
        let selection = call.selection(&|_| false);
        Self {
            call,
            selection,
            sort: None,
            has_sort_value: false,
            waiting: VecDeque::new(),
            total: 0,
            more: false,
            progress: Progress::default(),
        }
    }

    async fn fetch(
        call: &'a Call<'a>,
        criteria: Criteria,
        request: &SearchRequest,
    ) -> Result<Self> {
        let mut source = Self::empty(call);
        let (offset, limit) = (criteria.offset, criteria.limit.unwrap_or(usize::MAX));
        source.sort = criteria.sort;
        source.progress = Progress { offset, after: criteria.after.clone() };
        let descriptor = call.mount.descriptor;
        source.has_sort_value = request
            .sort_by
            .as_ref()
            .is_some_and(|name| descriptor.resolve(name.trim(), call.rules().coerces()).is_some());
        let features = &call.settings.features;
        let mut page = if features.auto_filtering || features.auto_sorting {
            page_here(call, criteria).await?
        } else {
            // The value that is sorted by is needed for merging and for the cursor.
            let needed = criteria.sort.map_or_else(
                || Arc::clone(&source.selection),
                |sort| Arc::new(source.selection.with(sort.path)),
            );
            call.mount.backend.list(call.context(Some(&needed)), criteria).await?
        };
        source.more = page.resources.len() > limit
            || page.more.unwrap_or(offset + page.resources.len() < page.total);
        // An empty page that promised more would send a client round in circles.
        source.more &= limit == 0 || !page.resources.is_empty();
        page.resources.truncate(limit);
        (source.total, source.waiting) = (page.total, page.resources.into());
        Ok(source)
    }

    fn head(&self) -> Option<SortKey<'_>> {
        let sort = self.sort.as_ref().filter(|_| self.has_sort_value);
        Some(SortKey::of(&**self.waiting.front()?, self.call.mount.descriptor, sort))
    }
}

/// Asks the handler for every match and cuts the page here, so that it is cut once.
async fn page_here(call: &Call<'_>, mut criteria: Criteria) -> Result<Page<Box<dyn Fields>>> {
    let features = &call.settings.features;
    let unpaged = Criteria {
        filter: criteria.filter.take_if(|_| !features.auto_filtering),
        sort: criteria.sort.filter(|_| !features.auto_sorting),
        ..Criteria::default()
    };
    let presorted = unpaged.sort.is_some();
    let descriptor = call.mount.descriptor;
    let mut resources =
        call.mount.backend.list(call.context(None), unpaged).await?.into_resources();
    for resource in &mut resources {
        descriptor.edit_meta(&mut **resource, |meta| {
            meta.resource_type = Some(descriptor.name().to_owned())
        });
    }
    criteria.sift(criteria.filter.as_ref(), &mut resources, |resource| &**resource)?;
    Ok(if presorted {
        criteria.page_presorted(resources)
    } else {
        criteria.page(resources, descriptor, |resource| &**resource)
    })
}
