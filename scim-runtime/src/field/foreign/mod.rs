//! Types of the standard library and of other crates, as fields.

#[cfg(feature = "chrono")]
mod chrono;
mod dates;
#[cfg(feature = "jiff")]
mod jiff;
#[cfg(feature = "sqlx")]
mod sqlx;
mod standard;
mod text;
#[cfg(feature = "time")]
mod time;
