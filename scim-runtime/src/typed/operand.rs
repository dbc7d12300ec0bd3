//! The values that a handle or a `default` takes for an attribute.

use crate::field::arity::{Many, One, Optional};
use crate::value::Password;

/// One value for an attribute that holds `T`s: a `T`, or borrowed text for `String` and [`Password`].
#[diagnostic::on_unimplemented(
    message = "this attribute holds `{T}`, not `{Self}`",
    label = "write a value of type `{T}`"
)]
pub trait IntoValue<T> {
    /// The value.
    fn into_value(self) -> T;
}

#[diagnostic::do_not_recommend]
impl<T> IntoValue<T> for T {
    fn into_value(self) -> T {
        self
    }
}

macro_rules! borrowed_text {
    ($($text:ty => $value:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl IntoValue<$value> for $text {
            fn into_value(self) -> $value {
                String::from(self).into()
            }
        }
    )*};
}

borrowed_text!(&str => String, &String => String, &str => Password);

/// All that an attribute holds: one [`IntoValue`], or any collection of them if it is multi-valued.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not what this attribute holds",
    label = "write one `{T}` for a single attribute, and a list of them for a multi-valued one"
)]
pub trait IntoValues<T, Arity> {
    /// The values.
    fn into_values(self) -> Vec<T>;
}

macro_rules! single {
    ($($arity:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl<T, V: IntoValue<T>> IntoValues<T, $arity> for V {
            fn into_values(self) -> Vec<T> {
                vec![self.into_value()]
            }
        }
    )*};
}

single!(One, Optional);

#[diagnostic::do_not_recommend]
impl<T, V: IntoIterator<Item: IntoValue<T>>> IntoValues<T, Many> for V {
    fn into_values(self) -> Vec<T> {
        self.into_iter().map(IntoValue::into_value).collect()
    }
}
