use scim_runtime::model::Meta;
use scim_runtime::{FieldReport, Report, ScimComplex, ScimExtension, ScimResource};
use serde_json::{Value, json};

use crate::printer::decode;

#[derive(Debug, Clone, ScimResource)]
#[scim(schema = "urn:example:Course", validate = Self::check)]
struct Course {
    id: Option<String>,
    meta: Option<Meta>,
    #[scim(validate = no_blanks)]
    codes: Vec<String>,
    hours: Option<Hours>,
    #[scim(extension)]
    fee: Option<Fee>,
}

#[derive(Debug, Clone, ScimComplex)]
#[scim(validate = in_order)]
struct Hours {
    from: u8,
    to: u8,
}

#[derive(Debug, Clone, ScimExtension)]
#[scim(schema = "urn:example:Fee", validate = not_free)]
struct Fee {
    amount: u32,
}

#[derive(Debug, Clone, ScimResource)]
#[scim(validate = never_taught)]
struct Seminar {
    #[scim(flatten)]
    course: Course,
}

impl Course {
    fn check(&self, report: &mut Report<'_, Self>) {
        if self.codes.is_empty() {
            report.error_at(Self::CODES, "needs one");
        }
    }
}

fn no_blanks(code: &str, report: &mut FieldReport<'_>) {
    if code.contains(' ') {
        report.error(format_args!("{code} has a blank"));
    }
}

fn in_order(hours: &Hours, report: &mut Report<'_, Hours>) {
    if hours.to < hours.from {
        report.error_at(HoursPath::To, "is too early");
    }
}

fn not_free(fee: &Fee, report: &mut Report<'_, Fee>) {
    if fee.amount == 0 {
        report.error_at(Fee::AMOUNT, "is nothing");
    }
}

fn never_taught(_: &Seminar, report: &mut Report<'_, Seminar>) {
    report.error_at(Course::HOURS.get(Hours::FROM), "is taken");
}

fn findings<R: ScimResource + std::fmt::Debug>(body: Value) -> Vec<String> {
    let error = decode::<R>(body).unwrap_err();
    error
        .violations()
        .iter()
        .map(|v| format!("{} {}", v.attribute().unwrap(), v.message()))
        .collect()
}

#[test]
fn a_field_hook_sees_each_value() {
    let found = findings::<Course>(json!({ "codes": ["a b", "c", "d e"] }));
    assert_eq!(found, ["codes a b has a blank", "codes d e has a blank"]);
}

#[test]
fn struct_hooks_run_inside_out_and_name_the_full_path() {
    let body = json!({ "hours": { "from": 9, "to": 8 }, "urn:example:Fee": { "amount": 0 } });
    let expected =
        ["hours.to is too early", "urn:example:Fee:amount is nothing", "codes needs one"];
    assert_eq!(findings::<Course>(body), expected);
}

#[test]
fn the_hook_of_a_flattened_resource_runs_first() {
    assert_eq!(findings::<Seminar>(json!({})), ["codes needs one", "hours.from is taken"]);
}
