/// Whether a bulk result holds the resource.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ReturnResources {
    /// Never, as in the RFC.
    #[default]
    Never,
    /// If the operation has `"returnResource": true`.
    OnRequest,
    /// Unless the operation has `"returnResource": false`.
    ByDefault,
}

macro_rules! capabilities {
    ($($(#[$doc:meta])* $setter:ident($name:ident: $type:ty = $default:expr);)*) => {
        /// What the service as a whole supports, as `/ServiceProviderConfig` announces it.
        /// By default: everything in the RFCs, and neither bulk extra.
        #[derive(Debug, Clone, PartialEq, Eq)]
        pub struct Capabilities {
            $(pub(crate) $name: $type,)*
        }

        impl Default for Capabilities {
            fn default() -> Self {
                Self { $($name: $default,)* }
            }
        }

        impl Capabilities {
            $(
                $(#[$doc])*
                #[must_use]
                pub fn $setter(mut self, $name: $type) -> Self {
                    self.$name = $name;
                    self
                }
            )*
        }
    };
}

capabilities! {
    /// PATCH. Off, it answers 501.
    with_patch(patch: bool = true);
    /// `/Bulk`. Off, it answers 501.
    with_bulk(bulk: bool = true);
    /// Filtering. Off, a query with a filter is refused.
    with_filter(filter: bool = true);
    /// Sorting. Off, a query with `sortBy` is refused.
    with_sort(sort: bool = true);
    /// The `ETag` header. Turn it off if your handlers keep no versions.
    with_etag(etag: bool = true);
    /// Whether `/ServiceProviderConfig` has the `pagination` member of RFC 9865, and cursors work.
    with_cursors(cursors: bool = true);
    /// Whether `/ServiceProviderConfig` answers a client that sends no credentials.
    with_public_config(public_config: bool = false);
    /// GET operations in a bulk request, which follow references.
    with_bulk_get(bulk_get: bool = false);
    /// Whether a bulk result holds the resource.
    with_return_resources(return_resources: ReturnResources = ReturnResources::Never);
}

impl Capabilities {
    pub(crate) fn has_bulk_extras(&self) -> bool {
        self.bulk_get || self.return_resources != ReturnResources::Never
    }
}
