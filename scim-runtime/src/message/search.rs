//! Building a search request.

use std::fmt::Display;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use crate::query::SearchRequest;

/// Start from [`SearchRequest::default`]. A [`Filter`](crate::Filter) and a handle print as the
/// text that these take.
impl SearchRequest {
    /// Sets `filter`.
    #[must_use]
    pub fn with_filter(mut self, filter: impl Display) -> Self {
        self.filter = Some(filter.to_string());
        self
    }

    /// Sets `sortBy` and `sortOrder`.
    #[must_use]
    pub fn with_sort(mut self, attribute: impl Display, descending: bool) -> Self {
        (self.sort_by, self.descending) = (Some(attribute.to_string()), descending);
        self
    }

    /// Sets `attributes` and `excludedAttributes`: names separated by commas, or empty.
    #[must_use]
    pub fn with_projection(mut self, attributes: &str, excluded: &str) -> Self {
        let names = |text: &str| text.split_terminator(',').map(str::to_owned).collect();
        (self.attributes, self.excluded) = (names(attributes), names(excluded));
        self
    }

    /// Sets `startIndex`, which counts from 1, in place of any cursor.
    #[must_use]
    pub fn with_start_index(mut self, index: usize) -> Self {
        (self.start_index, self.cursor) = (Some(index), None);
        self
    }

    /// Sets `cursor`, which is empty for the first page, in place of any index.
    #[must_use]
    pub fn with_cursor(mut self, cursor: impl Into<String>) -> Self {
        (self.start_index, self.cursor) = (None, Some(cursor.into()));
        self
    }

    /// Sets `count`.
    #[must_use]
    pub fn with_count(mut self, count: usize) -> Self {
        self.count = Some(count);
        self
    }

    /// The same request as the query string of a GET, without its `?`.
    pub fn to_query_string(&self) -> String {
        const VALUE: &AsciiSet =
            &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.').remove(b'~').remove(b',');
        let names = |text: String| Some(text).filter(|text| !text.is_empty());
        let parameters = [
            ("filter", self.filter.clone()),
            ("attributes", names(self.attributes())),
            ("excludedAttributes", names(self.excluded_attributes())),
            ("sortBy", self.sort_by.clone()),
            ("sortOrder", self.descending.then(|| "descending".to_owned())),
            ("startIndex", self.start_index.map(|index| index.to_string())),
            ("count", self.count.map(|count| count.to_string())),
            ("cursor", self.cursor.clone()),
        ];
        let pairs = parameters.into_iter().filter_map(|(name, value)| {
            Some(format!("{name}={}", utf8_percent_encode(&value?, VALUE)))
        });
        pairs.collect::<Vec<_>>().join("&")
    }
}
