//! Whether each list in a file is whole. The resources of one must not make up for another's.

use crate::error::{Error, Result};
use crate::message::lenient::{self, Members};

/// The pages so far of one list.
#[derive(Default)]
pub(super) struct Tally {
    listed: usize,
    announced: Option<usize>,
    goes_on: bool,
}

impl Tally {
    /// A page that does not continue the list ends it, and begins another.
    pub fn add_page(&mut self, page: &Members, resources: usize) -> Result<()> {
        let total = lenient::natural(page, "totalResults");
        let is_later = lenient::natural(page, "startIndex").map(|start| start > 1);
        let continues = match is_later {
            _ if self.end().is_ok() => is_later == Some(true) && total == self.announced,
            Some(is_later) if !self.goes_on => is_later,
            _ => total.is_none() || total == self.announced,
        };
        if !continues {
            std::mem::take(self).end()?;
        }
        self.listed += resources;
        self.announced = self.announced.max(total);
        self.goes_on = lenient::text(page, "nextCursor").is_some();
        Ok(())
    }

    pub fn end(&self) -> Result<()> {
        let listed = self.listed;
        let why = match self.announced.filter(|announced| listed < *announced) {
            Some(announced) => format!("it has {listed} of {announced} resources"),
            None if self.goes_on => "its last page has a nextCursor".into(),
            None => return Ok(()),
        };
        Err(Error::value(format!("the list is incomplete: {why}")))
    }
}
