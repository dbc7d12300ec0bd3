//! Which attributes the compiler lets into a column.

use scim_runtime::__private::{Field, class};
use scim_runtime::filter::Expr;
use scim_runtime::schema::{AttributePath, PathOf};
use scim_runtime::typed::{Handle, Includes, Target};

/// A simple attribute of `R`, perhaps within the element that a filter describes.
#[diagnostic::on_unimplemented(
    message = "`{Self}` does not name a simple attribute of `{R}`",
    label = "use a handle of `{R}`"
)]
pub trait Place<R> {
    type Value;

    fn locate(self) -> (AttributePath, Option<Expr>);
}

impl<R: Includes<O>, O, F: Field<Class: Simple<F>>, A> Place<R> for Handle<O, F, A> {
    type Value = F::Item;

    fn locate(self) -> (AttributePath, Option<Expr>) {
        (PathOf::<R>::attribute_path(&self), None)
    }
}

impl<R: Includes<O>, O, F: Field<Class: Simple<F>>, A> Place<R> for Target<O, F, A> {
    type Value = F::Item;

    fn locate(self) -> (AttributePath, Option<Expr>) {
        self.into_parts()
    }
}

#[diagnostic::on_unimplemented(
    message = "a column cannot hold `{F}`",
    label = "choose a sub-attribute with `get`, or map a password with `password`"
)]
pub trait Simple<F> {}

macro_rules! simple {
    ($($class:ident),*) => {$(
        #[diagnostic::do_not_recommend]
        impl<F> Simple<F> for class::$class {}
    )*};
}

simple!(Text, Boolean, Integer, Decimal, Date, Bytes);
