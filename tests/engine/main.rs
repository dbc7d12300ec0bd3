//! The engines, through the public API: PATCH, filters, workarounds, encodings, limits and diff.

#[macro_use]
mod table;

mod access;
mod coercions;
mod custom_types;
mod diff;
mod elements;
mod encodings;
mod filters;
mod limits;
mod long_lists;
mod patch;
mod paths;
mod references;
mod scim_sdk;
mod switches;
mod work;
mod workaround_list;
mod workarounds;
