use scim_runtime::model::Meta;
use scim_runtime::{FieldReport, ScimComplex, ScimResource};

#[derive(Clone, ScimResource)]
#[scim(schema = "urn:example:Device")]
struct Device {
    id: Option<String>,
    meta: Option<Meta>,
    #[scim(validate = undefined)]
    label: String,
    #[scim(validate = check_grade, default = 'a')]
    grade: char,
    borrowed: &'static str,
}

fn check_grade(_: &char, _: &mut FieldReport<'_>) {}

#[derive(ScimResource)]
#[scim(schema = "urn:example:Desk")]
struct NotClone {
    id: Option<String>,
    meta: Option<Meta>,
}

#[derive(ScimComplex)]
struct Tree {
    children: Vec<Tree>,
}

fn main() {}
