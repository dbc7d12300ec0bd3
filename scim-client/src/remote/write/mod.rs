//! Writing to a server. `create` and `replace` build on `patch`, and that on `single`.

mod create;
mod patch;
mod replace;
mod single;
