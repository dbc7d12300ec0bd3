//! The types that can be one value of an attribute.

use std::any::Any;
use std::borrow::Cow;
use std::fmt::Display;

use crate::schema::{AttributeType, Shape};
use crate::typed::generated::{PatchEnum, PathEnum, simple_item};
use crate::value::{Binary, DateTime, Fields, Password, Scalar, Value, View};

/// What an [`Item`] is to the compiler, so that a trait bound can say which keys and operators fit.
pub mod class {
    /// Strings, references and enums.
    pub enum Text {}
    /// `bool`.
    pub enum Boolean {}
    /// The integers.
    pub enum Integer {}
    /// `f64`.
    pub enum Decimal {}
    /// [`DateTime`](crate::DateTime).
    pub enum Date {}
    /// [`Binary`](crate::Binary).
    pub enum Bytes {}
    /// [`Password`](crate::Password).
    pub enum Secret {}
    /// A struct that derives `ScimComplex`.
    pub enum Complex {}
    /// A struct that derives `ScimExtension`.
    pub enum Extension {}
}

/// One value of an attribute.
pub trait Item: Any + Send + Sync + Sized {
    /// One of the types in [`class`].
    type Class;
    /// The path enum of a struct.
    type Path: PathEnum;
    /// The patch enum of a struct.
    type Patch: PatchEnum;
    /// What an operation does to a single attribute of this type.
    type Change: PatchEnum;
    /// What `value eq` compares: a simple value itself, or a struct's `value`.
    type Key: Item;
    /// The schema of an extension.
    const URN: &'static str = "";
    /// Whether it is published as a reference to something outside SCIM.
    const IS_URL: bool = false;

    /// What the type contributes to its attribute's definition.
    fn shape() -> Shape;

    /// The value, borrowed.
    fn view(&self) -> View<'_>;

    /// The typed value; `None` if `value` is incomplete or has another type.
    fn build(value: Value) -> Option<Self>;

    /// The fields, if this is a struct.
    fn fields(&self) -> Option<&dyn Fields> {
        None
    }

    /// The fields, if this is a struct.
    fn fields_mut(&mut self) -> Option<&mut dyn Fields> {
        None
    }
}

/// Makes your own type usable as a field, by converting it to and from a built-in one.
///
/// ```
/// use scim_runtime::ScimValue;
///
/// #[derive(Debug, Clone, PartialEq)]
/// struct Floor(u8);
///
/// impl ScimValue for Floor {
///     type Wire = u8;
///     type Error = &'static str;
///
///     fn to_wire(&self) -> u8 {
///         self.0
///     }
///
///     fn from_wire(floor: u8) -> Result<Self, Self::Error> {
///         if floor == 13 { Err("there is no 13th floor") } else { Ok(Self(floor)) }
///     }
/// }
/// ```
pub trait ScimValue: Send + Sync + Sized + 'static {
    /// `String`, `bool`, an integer, `f64`, [`DateTime`] or [`Binary`].
    type Wire: Wire;

    /// Why a value is refused. The client sees it.
    type Error: Display;

    #[doc(hidden)]
    const IS_URL: bool = false;

    /// The value as it is sent. [`from_wire`](Self::from_wire) must accept it.
    fn to_wire(&self) -> Self::Wire;

    /// Checks and converts a value that was received.
    fn from_wire(wire: Self::Wire) -> Result<Self, Self::Error>;
}

/// A built-in simple type.
pub trait Wire: Item {
    /// The value, owned.
    fn into_scalar(self) -> Scalar<'static> {
        self.view().into_scalar().map_or(Scalar::Boolean(false), Scalar::into_owned)
    }
}

#[diagnostic::do_not_recommend]
impl<T: ScimValue> Item for T {
    simple_item!(<T::Wire as Item>::Class);
    const IS_URL: bool = <T as ScimValue>::IS_URL;

    fn shape() -> Shape {
        T::Wire::shape().refined_by(|scalar| {
            let wire = T::Wire::build(Value::Scalar(scalar)).ok_or("has the wrong type")?;
            Ok(T::from_wire(wire).map_err(|error| error.to_string())?.to_wire().into_scalar())
        })
    }

    fn view(&self) -> View<'_> {
        View::Scalar(self.to_wire().into_scalar())
    }

    fn build(value: Value) -> Option<Self> {
        T::from_wire(T::Wire::build(value)?).ok()
    }
}

macro_rules! wire_type {
    ($type:ty, $class:ident, $shape:expr, |$this:ident| $view:expr, $pattern:pat => $build:expr) => {
        impl Wire for $type {}

        impl Item for $type {
            simple_item!(class::$class);

            fn shape() -> Shape {
                $shape
            }

            #[inline]
            fn view(&self) -> View<'_> {
                let $this = self;
                View::Scalar($view)
            }

            #[inline]
            fn build(value: Value) -> Option<Self> {
                match value {
                    Value::Scalar($pattern) => $build,
                    _ => None,
                }
            }
        }
    };
}

wire_type!(String, Text, Shape::simple(AttributeType::String),
    |text| Scalar::Text(Cow::Borrowed(text)), Scalar::Text(text) => Some(text.into_owned()));
wire_type!(bool, Boolean, Shape::simple(AttributeType::Boolean),
    |flag| Scalar::Boolean(*flag), Scalar::Boolean(flag) => Some(flag));
wire_type!(f64, Decimal, Shape::simple(AttributeType::Decimal),
    |number| Scalar::Decimal(*number), Scalar::Decimal(number) => Some(number));
wire_type!(DateTime, Date, Shape::simple(AttributeType::DateTime),
    |time| Scalar::DateTime(*time), Scalar::DateTime(time) => Some(time));
wire_type!(Binary, Bytes, Shape::simple(AttributeType::Binary),
    |binary| Scalar::Text(Cow::Borrowed(binary.as_base64())),
    Scalar::Text(text) => Some(Binary::from_checked(text.into_owned())));

macro_rules! integers {
    ($($type:ty)*) => {$(
        wire_type!($type, Integer, Shape::integer(<$type>::MIN as i128..=<$type>::MAX as i128),
            |number| Scalar::Integer(*number as i128),
            Scalar::Integer(number) => number.try_into().ok());
    )*};
}

integers!(i8 i16 i32 i64 isize u8 u16 u32 u64 usize);

impl Item for Password {
    simple_item!(class::Secret);

    fn shape() -> Shape {
        Shape::password()
    }

    fn view(&self) -> View<'_> {
        let clear = self.expose().map(|text| Scalar::Text(text.into()));
        let scalar = clear.or_else(|| self.as_hash().map(|hash| Scalar::PasswordHash(hash.into())));
        scalar.map_or(View::Unassigned, View::Scalar)
    }

    fn build(value: Value) -> Option<Self> {
        match value {
            Value::Scalar(Scalar::Text(text)) => Some(Self::new(text)),
            Value::Scalar(Scalar::PasswordHash(hash)) => Some(Self::from_hash(hash)),
            _ => None,
        }
    }
}
