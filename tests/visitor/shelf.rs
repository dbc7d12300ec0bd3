//! A resource that flattens another, and a handler that logs what the service asks of it.

use std::sync::{Arc, Mutex};

use scim_runtime::prelude::*;
use scim_runtime::{Error, Result};
use scim_tests::Client;

pub const SHELF: &str = "/Shelves/s1";

#[derive(Debug, Clone, Default, PartialEq, ScimResource)]
#[scim(schema = "urn:example:Shelf", endpoint = "/Shelves")]
pub struct Shelf {
    pub id: Option<String>,
    pub meta: Option<Meta>,
    #[scim(max_length = 8, validate = not_shouted)]
    pub label: Option<String>,
    /// No visitor handles this.
    #[scim(minimum = 1)]
    pub height: Option<u8>,
    #[scim(immutable)]
    pub serial: Option<String>,
    pub tags: Vec<String>,
    pub place: Option<Place>,
    pub books: Vec<Book>,
}

#[derive(Debug, Clone, Default, PartialEq, ScimResource)]
pub struct LoanShelf {
    #[scim(flatten)]
    pub shelf: Shelf,
    #[scim(extension)]
    pub loan: Option<Loan>,
}

#[derive(Debug, Clone, Default, PartialEq, ScimComplex)]
pub struct Place {
    pub room: Option<String>,
}

#[derive(Debug, Clone, Default, PartialEq, ScimComplex)]
pub struct Book {
    pub value: String,
    #[scim(default = "EN")]
    pub language: Option<String>,
    pub authors: Vec<String>,
}

#[derive(Debug, Clone, Default, PartialEq, ScimExtension)]
#[scim(schema = "urn:example:Loan")]
pub struct Loan {
    pub days: Option<u8>,
}

fn not_shouted(label: &str, report: &mut FieldReport<'_>) {
    if label.ends_with('!') {
        report.error("is shouted");
    }
}

#[derive(Clone, Default)]
pub struct Library {
    stored: Arc<Mutex<LoanShelf>>,
    log: Arc<Mutex<Vec<String>>>,
    /// Whether a visitor ends by giving the resource.
    pub answers: bool,
}

impl Library {
    pub fn new() -> Self {
        let meta = Meta { version: Some("W/\"1\"".into()), ..Meta::default() };
        let shelf = Shelf {
            id: Some("s1".into()),
            meta: Some(meta),
            serial: Some("A".into()),
            tags: vec!["old".into()],
            ..Shelf::default()
        };
        Self { stored: Arc::new(Mutex::new(LoanShelf { shelf, loan: None })), ..Self::default() }
    }

    pub fn client(&self, rules: Rules) -> Client {
        Client::new(Service::builder(Open).rules(rules).resource(self.clone()).build().unwrap())
    }

    pub fn stored(&self) -> Shelf {
        self.stored.lock().unwrap().shelf.clone()
    }

    /// What has happened since the last call.
    pub fn log(&self) -> Vec<String> {
        std::mem::take(&mut self.log.lock().unwrap())
    }

    fn note(&self, event: impl Into<String>) {
        self.log.lock().unwrap().push(event.into());
    }
}

impl Handler<LoanShelf> for Library {
    async fn get(&self, _: &Context, _: &str) -> Result<Option<LoanShelf>> {
        self.note("get");
        Ok(Some(self.stored.lock().unwrap().clone()))
    }

    async fn patch_visitor(
        &self,
        _: &Context,
        id: &str,
        _: &Patch<LoanShelf>,
    ) -> Result<Option<Visitor<LoanShelf>>> {
        if id != "s1" {
            return Err(Error::not_found(id));
        }
        let draft = self.stored.lock().unwrap().clone();
        Ok(Some(Visitor::new(Transaction { library: self.clone(), draft })))
    }
}

struct Transaction {
    library: Library,
    draft: LoanShelf,
}

impl Transaction {
    fn seen(&self, change: impl std::fmt::Debug) -> Result<Outcome> {
        self.library.note(format!("{change:?}"));
        Ok(Outcome::Changed)
    }
}

impl ShelfPatchVisitor for Transaction {
    async fn label(&mut self, change: Change<String>) -> Result<Outcome> {
        match &change {
            Change::Set(label) if label == "taken" => Err(Error::uniqueness(Shelf::LABEL)),
            _ => self.seen(ShelfPatch::Label(change)),
        }
    }

    async fn serial(&mut self, change: Change<String>) -> Result<Outcome> {
        self.seen(ShelfPatch::Serial(change))
    }

    async fn tags(&mut self, change: ListChange<String>) -> Result<Outcome> {
        self.library.note(format!("Tags({change:?})"));
        let tags = &mut self.draft.shelf.tags;
        let before = tags.len();
        match change {
            ListChange::Add(added) => tags.extend(added),
            ListChange::RemoveValues(removed) => tags.retain(|tag| !removed.contains(tag)),
            _ => return Ok(Outcome::Default),
        }
        Ok(Outcome::changed_if(tags.len() != before))
    }

    async fn place(&mut self, change: ComplexChange<Place>) -> Result<Outcome> {
        self.seen(ShelfPatch::Place(change))
    }

    async fn books(&mut self, change: ListChange<Book>) -> Result<Outcome> {
        if let ListChange::Add(books) = &change {
            self.draft.shelf.books.extend(books.iter().cloned());
        }
        self.seen(ShelfPatch::Books(change))
    }
}

impl LoanShelfPatchVisitor for Transaction {
    async fn loan(&mut self, change: ExtensionChange<Loan>) -> Result<Outcome> {
        self.seen(LoanShelfPatch::Loan(change))
    }
}

impl PatchTransaction<LoanShelf> for Transaction {
    async fn load(&mut self) -> Result<LoanShelf> {
        self.library.note("load");
        Ok(self.draft.clone())
    }

    async fn save(&mut self, resource: LoanShelf) -> Result<()> {
        self.library.note("save");
        self.draft = resource;
        Ok(())
    }

    async fn version(&mut self) -> Result<Option<String>> {
        self.library.note("version");
        Ok(self.draft.meta().and_then(|meta| meta.version.clone()))
    }

    async fn finish(self, changed: bool) -> Result<Option<LoanShelf>> {
        self.library.note(if changed { "commit" } else { "commit nothing" });
        *self.library.stored.lock().unwrap() = self.draft.clone();
        Ok(self.library.answers.then_some(self.draft))
    }
}
