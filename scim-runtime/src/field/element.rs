//! How a field stores one value: as it is, or in a `Box`.

use std::any::Any;

use super::item::Item;
use crate::value::{Binary, DateTime, Password};

/// An [`Item`], or a `Box` of one. Handles, hooks and stores see only the item.
pub trait Element: Any + Send + Sync + Sized {
    /// The type of the value.
    type Held: Item;

    /// Stores a value.
    fn holding(item: Self::Held) -> Self;

    /// The value.
    fn held(&self) -> &Self::Held;

    /// The value.
    fn held_mut(&mut self) -> &mut Self::Held;
}

#[diagnostic::do_not_recommend]
impl<T: Item> Element for T {
    type Held = T;

    #[inline]
    fn holding(item: T) -> T {
        item
    }

    #[inline]
    fn held(&self) -> &T {
        self
    }

    #[inline]
    fn held_mut(&mut self) -> &mut T {
        self
    }
}

/// Lets a field hold these items in a `Box`. One impl for every `Box<T>` would overlap the one for
/// every item, since another crate may implement `ScimValue` for a `Box` of its own type.
#[doc(hidden)]
#[macro_export]
macro_rules! __scim_boxed {
    ($($item:ty),*) => {$(
        #[automatically_derived]
        impl $crate::__private::Element for $crate::__private::Box<$item> {
            type Held = $item;

            #[inline]
            fn holding(__item: $item) -> Self {
                Self::new(__item)
            }

            #[inline]
            fn held(&self) -> &$item {
                self
            }

            #[inline]
            fn held_mut(&mut self) -> &mut $item {
                self
            }
        }
    )*};
}

__scim_boxed!(String, bool, f64, DateTime, Binary, Password);
__scim_boxed!(i8, i16, i32, i64, isize, u8, u16, u32, u64, usize);
