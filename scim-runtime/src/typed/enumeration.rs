//! The logic behind `#[derive(ScimEnum)]`.

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use crate::field::Item;
use crate::schema::Spec;
use crate::value::{Scalar, Value, View, text};

/// A variant's canonical value, as a view.
#[inline]
pub fn view_text(text: &'static str) -> View<'static> {
    View::Scalar(Scalar::Text(text.into()))
}

/// Where `value` is among an enum's canonical values, in any case.
pub fn variant_position(value: &Value, values: &[&str]) -> Option<usize> {
    let Value::Scalar(Scalar::Text(given)) = value else { return None };
    values.iter().position(|value| text::equal(value, given, false))
}

/// The body of an enum's `Serialize`.
pub fn serialize_enum<T: Item, S: Serializer>(variant: &T, output: S) -> Result<S::Ok, S::Error> {
    match variant.view() {
        View::Scalar(scalar) => scalar.serialize(output),
        _ => output.serialize_unit(),
    }
}

/// The body of an enum's `Deserialize`.
pub fn deserialize_enum<'de, T: Item, D: Deserializer<'de>>(input: D) -> Result<T, D::Error> {
    T::build(Value::text(String::deserialize(input)?)).ok_or_else(|| {
        let values = Spec::of::<T>("", "").attribute().variants.join(", ");
        de::Error::custom(format_args!("expected one of {values}"))
    })
}
