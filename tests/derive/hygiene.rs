//! Generated code must not depend on what names mean where it is expanded.

use scim_runtime::{Patch, ScimResource};
use serde_json::json;

use crate::paths::assert_every_path_round_trips;
use crate::printer::decode;

#[no_implicit_prelude]
#[allow(dead_code, non_camel_case_types, non_upper_case_globals, unused_macros)]
mod hostile {
    use ::scim_runtime as renamed;
    use ::std::clone::Clone;
    use ::std::option::Option as Maybe;
    use ::std::string::String as Text;

    macro_rules! shadow {
        ($($name:ident)*) => {$(struct $name;)*};
    }
    shadow!(Option Some None Result Ok Err Vec Box String Default Send Future usize str bool);
    shadow!(index value values fault change _change visitor f);
    mod std {}
    mod core {}
    mod scim_runtime {}
    macro_rules! vec {
        () => {};
    }
    macro_rules! assert {
        () => {};
    }
    macro_rules! panic {
        () => {};
    }

    #[derive(Clone, renamed::ScimResource)]
    #[scim(crate = renamed, schema = "urn:example:Base", validate = check)]
    pub struct Base {
        id: Maybe<Text>,
        meta: Maybe<renamed::model::Meta>,
        #[scim(default = "on", validate = check_mode)]
        pub mode: Mode,
        #[scim(minimum = 1, default = [1])]
        numbers: ::std::vec::Vec<u8>,
        part: Maybe<Part>,
        #[scim(skip)]
        note: Text,
    }

    #[derive(Clone, renamed::ScimResource)]
    #[scim(crate = renamed)]
    pub struct Top {
        #[scim(flatten)]
        pub base: Base,
        #[scim(extension)]
        extra: Maybe<Extra>,
    }

    #[derive(Clone, renamed::ScimEnum)]
    #[scim(crate = renamed)]
    pub enum Mode {
        On,
        None,
        Path,
        Item,
        Change,
        Class,
    }

    #[derive(Clone, renamed::ScimComplex)]
    #[scim(crate = renamed)]
    pub struct Part {
        value: Maybe<Private>,
    }

    #[derive(Clone, renamed::ScimEnum)]
    #[scim(crate = renamed)]
    enum Private {
        Only,
    }

    #[derive(Clone, renamed::ScimExtension)]
    #[scim(crate = renamed, schema = "urn:example:Extra")]
    struct Extra {}

    fn check(_: &Base, _: &mut renamed::Report<'_, Base>) {}
    fn check_mode(_: &Mode, _: &mut renamed::FieldReport<'_>) {}

    impl Base {
        fn get(&self) {}
        fn describe() {}
        fn field(&self) {}
    }
}

#[test]
fn shadowed_names_private_types_and_a_renamed_crate_do_no_harm() {
    assert_every_path_round_trips::<hostile::Top>();
    let top: hostile::Top = decode(json!({ "part": { "value": "only" } })).unwrap();
    assert!(matches!(top.base.mode, hostile::Mode::On));
}

#[derive(Debug, Clone, ScimResource)]
#[scim(schema = "urn:example:Awkward")]
struct r#Awkward {
    id: Option<String>,
    meta: Option<scim_runtime::model::Meta>,
    r#type: Option<String>,
    r#ref: Option<String>,
    #[scim(rename = "$ref")]
    link: Option<String>,
    #[scim(rename = "self")]
    own: Option<String>,
    name: Option<String>,
    schema: Option<String>,
    len: Option<u8>,
    names: Option<u8>,
    err: Option<u8>,
    offset: Option<u8>,
    path: Option<u8>,
    drop: Option<u8>,
    dispatch: Option<u8>,
    site: Option<crate::printer::Site>,
    site_sub: Option<u8>,
    #[scim(rename = "size")]
    größe: Option<u8>,
}

#[test]
fn fields_may_be_keywords_or_named_like_generated_items() {
    assert_every_path_round_trips::<Awkward>();
    let mut value: Awkward = decode(json!({ "type": "t", "ref": "r" })).unwrap();
    let edits = [Awkward::REF_.add("l"), Awkward::NAME.add("n"), Awkward::SIZE.add(2)];
    Patch::from(edits).apply(&mut value).unwrap();
    assert_eq!((value.r#ref, value.link), (Some("r".into()), Some("l".into())));
    assert_eq!((value.name, value.größe), (Some("n".into()), Some(2)));
    assert_eq!(<Awkward as ScimResource>::NAME, "Awkward");
    assert_eq!(AwkwardPath::Self_.to_string(), "self");
}

macro_rules! resource {
    ($(#[$attribute:meta])* $name:ident $schema:literal { $field:ident: $type:ty = $default:expr, $hook:path }) => {
        $(#[$attribute])*
        #[derive(Clone, ScimResource)]
        #[scim(schema = $schema)]
        struct $name {
            id: Option<String>,
            meta: Option<scim_runtime::model::Meta>,
            #[scim(default = $default, validate = $hook)]
            $field: $type,
        }
    };
}

fn refuse_empty(text: &str, report: &mut scim_runtime::FieldReport<'_>) {
    if text.is_empty() {
        report.error("is empty");
    }
}

resource!(
    /// Made by a macro.
    Made "urn:example:Made" { colour: Option<String> = "red", refuse_empty }
);

#[test]
fn a_struct_may_come_from_macro_rules() {
    assert_eq!(Made::descriptor().description(), "Made by a macro.");
    assert!(Made::COLOUR.eq("red").matches(&decode(json!({})).unwrap()));
    assert!(decode::<Made>(json!({ "colour": "" })).is_err());
}
