use scim_runtime::{ScimComplex, ScimEnum};

#[derive(ScimComplex)]
struct Pair(String, String);

#[derive(ScimComplex)]
struct Wrapper<T> {
    value: T,
}

#[derive(ScimEnum)]
enum Kind {
    Laptop,
    Other(String),
}

#[derive(ScimEnum)]
struct Level {}

fn main() {}
