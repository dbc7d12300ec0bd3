use serde::ser::{Serialize, SerializeMap, Serializer};

use crate::address::{decode_parameter, parameters};
use crate::codec::Body;
use crate::error::{Error, Quoted, Result};
use crate::json::{Envelope, Json};
use crate::rules::Rules;

const SEARCH_URN: &str = "urn:ietf:params:scim:api:messages:2.0:SearchRequest";

/// A query as the client sent it: a `SearchRequest` message, or the parameters of a GET.
/// It serializes as the message.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct SearchRequest {
    pub(crate) attributes: Vec<String>,
    pub(crate) excluded: Vec<String>,
    pub(crate) filter: Option<String>,
    pub(crate) sort_by: Option<String>,
    pub(crate) descending: bool,
    pub(crate) start_index: Option<usize>,
    pub(crate) count: Option<usize>,
    /// Empty for the first page.
    pub(crate) cursor: Option<String>,
}

impl SearchRequest {
    /// Far beyond any list, and safe to add to or to hand to a database.
    pub(crate) const HIGHEST_INDEX: usize = i32::MAX as usize;

    /// Reads the body of a POST to `/.search`.
    pub fn from_json(body: &[u8], rules: &Rules) -> Result<Self> {
        let lenient = rules.coerces();
        Body::Bytes(body).with_json(rules, |json| {
            let names = [
                "schemas",
                "attributes",
                "excludedAttributes",
                "filter",
                "sortBy",
                "sortOrder",
                "startIndex",
                "count",
                "cursor",
            ];
            let [
                schemas,
                attributes,
                excluded,
                filter,
                sort_by,
                sort_order,
                start_index,
                count,
                cursor,
            ] = Envelope::open(json, names)?;
            schemas.declares(SEARCH_URN, lenient)?;
            let text = |member: Envelope<'_>| {
                Ok(member.text(lenient)?.filter(|text| !text.trim().is_empty()).map(String::from))
            };
            let names = |member: Envelope<'_>| -> Result<Vec<String>> {
                let fault = member.expected("an array of names");
                let name = |json: &Json<'_>| json.as_str().map(str::to_owned);
                member.array(lenient)?.iter().map(name).collect::<Option<_>>().ok_or(fault)
            };
            Ok(Self {
                attributes: names(attributes)?,
                excluded: names(excluded)?,
                filter: text(filter)?,
                sort_by: text(sort_by)?,
                descending: is_descending(text(sort_order)?)?,
                start_index: start_index.integer(lenient)?.map(clamp),
                count: count.integer(lenient)?.map(clamp),
                cursor: cursor.text(lenient)?.map(String::from),
            })
        })
    }

    /// Reads a URL's query string, without its `?`. Unknown and empty parameters are ignored.
    pub fn from_query_string(query: &str) -> Result<Self> {
        let mut request = Self::default();
        let (mut sort_order, mut start_index, mut count) = (None, None, None);
        for (name, encoded) in parameters(query) {
            let place = match name.as_str() {
                "attributes" | "excludedattributes" => {
                    let names = if name == "attributes" {
                        &mut request.attributes
                    } else {
                        &mut request.excluded
                    };
                    names.push(decode_parameter(&name, encoded)?);
                    continue;
                }
                "filter" => &mut request.filter,
                "sortby" => &mut request.sort_by,
                "sortorder" => &mut sort_order,
                "startindex" => &mut start_index,
                "count" => &mut count,
                "cursor" => &mut request.cursor,
                _ => continue,
            };
            let value = decode_parameter(&name, encoded)?;
            if value.trim().is_empty() && name != "cursor" {
                continue;
            }
            if place.as_ref().is_some_and(|earlier| *earlier != value) {
                return Err(Error::value(format!("the parameter {name} appears twice")));
            }
            *place = Some(value);
        }
        request.descending = is_descending(sort_order)?;
        request.start_index = start_index.map(|text| integer("startIndex", &text)).transpose()?;
        request.count = count.map(|text| integer("count", &text)).transpose()?;
        Ok(request)
    }

    /// Adds the parameters in the URL of a POST, so that none of them is dropped.
    pub(crate) fn and(mut self, url: Self) -> Result<Self> {
        fn one<T: PartialEq>(name: &str, body: Option<T>, url: Option<T>) -> Result<Option<T>> {
            if body.is_some() && url.is_some() && body != url {
                return Err(Error::value(format!("{name} differs between the body and the URL")));
            }
            Ok(body.or(url))
        }
        self.attributes.extend(url.attributes);
        self.excluded.extend(url.excluded);
        Ok(Self {
            filter: one("filter", self.filter, url.filter)?,
            sort_by: one("sortBy", self.sort_by, url.sort_by)?,
            descending: self.descending || url.descending,
            start_index: one("startIndex", self.start_index, url.start_index)?,
            count: one("count", self.count, url.count)?,
            cursor: one("cursor", self.cursor, url.cursor)?,
            ..self
        })
    }

    /// The `attributes` parameter, as names separated by commas.
    pub fn attributes(&self) -> String {
        self.attributes.join(",")
    }

    /// The `excludedAttributes` parameter, as names separated by commas.
    pub fn excluded_attributes(&self) -> String {
        self.excluded.join(",")
    }
}

/// A negative number counts as the lowest (RFC 7644 section 3.4.2.4).
fn clamp(number: i128) -> usize {
    number.clamp(0, SearchRequest::HIGHEST_INDEX as i128) as usize
}

fn integer(name: &str, text: &str) -> Result<usize> {
    text.trim()
        .parse()
        .map(clamp)
        .map_err(|_| Error::value(format!("{name}: expected an integer, found {}", Quoted(text))))
}

fn is_descending(order: Option<String>) -> Result<bool> {
    match order.as_deref().map(str::trim) {
        None => Ok(false),
        Some(order) if order.eq_ignore_ascii_case("ascending") => Ok(false),
        Some(order) if order.eq_ignore_ascii_case("descending") => Ok(true),
        Some(order) => Err(Error::value(format!(
            "sortOrder: expected ascending or descending, found {}",
            Quoted(order)
        ))),
    }
}

impl Serialize for SearchRequest {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        let mut map = output.serialize_map(None)?;
        map.serialize_entry("schemas", &[SEARCH_URN])?;
        for (key, names) in
            [("attributes", &self.attributes), ("excludedAttributes", &self.excluded)]
        {
            if !names.is_empty() {
                map.serialize_entry(
                    key,
                    &names.iter().flat_map(|names| names.split(',')).collect::<Vec<_>>(),
                )?;
            }
        }
        let order = self.descending.then(|| "descending".to_owned());
        for (key, text) in [
            ("filter", &self.filter),
            ("sortBy", &self.sort_by),
            ("sortOrder", &order),
            ("cursor", &self.cursor),
        ] {
            text.as_ref().map_or(Ok(()), |text| map.serialize_entry(key, text))?;
        }
        for (key, number) in [("startIndex", self.start_index), ("count", self.count)] {
            number.map_or(Ok(()), |number| map.serialize_entry(key, &number))?;
        }
        map.end()
    }
}
