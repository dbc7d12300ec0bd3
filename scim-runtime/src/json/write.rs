//! Appending JSON to a buffer.

use serde::Serialize;

use crate::value::text::all_bytes;

/// Appends a value whose keys are strings, as all of ours are.
pub(crate) fn value(out: &mut Vec<u8>, value: &(impl Serialize + ?Sized)) {
    // Writing to a `Vec` cannot fail.
    serde_json::to_writer(out, value).ok();
}

#[inline]
pub(crate) fn string(out: &mut Vec<u8>, text: &str) {
    let plain = |byte: u8| (byte >= b' ') & (byte != b'"') & (byte != b'\\');
    if all_bytes(text, plain) {
        out.push(b'"');
        out.extend_from_slice(text.as_bytes());
        out.push(b'"');
    } else {
        value(out, text);
    }
}

/// Ends an object or array whose members were each followed by a comma.
#[inline]
pub(crate) fn close(out: &mut Vec<u8>, bracket: u8) {
    match out.last_mut() {
        Some(last @ b',') => *last = bracket,
        _ => out.push(bracket),
    }
}

/// Writes the members of one object.
pub(crate) struct ObjectWriter<'a>(&'a mut Vec<u8>);

impl<'a> ObjectWriter<'a> {
    pub fn open(out: &'a mut Vec<u8>) -> Self {
        out.push(b'{');
        Self(out)
    }

    pub fn member(&mut self, key: &str, member: impl Serialize) -> &mut Self {
        self.member_with(key, |out| value(out, &member))
    }

    pub fn optional(&mut self, key: &str, member: Option<impl Serialize>) -> &mut Self {
        match member {
            Some(member) => self.member(key, member),
            None => self,
        }
    }

    pub fn member_with(&mut self, key: &str, write: impl FnOnce(&mut Vec<u8>)) -> &mut Self {
        string(self.0, key);
        self.0.push(b':');
        write(self.0);
        self.0.push(b',');
        self
    }

    pub fn array<T>(
        &mut self,
        key: &str,
        items: impl IntoIterator<Item = T>,
        mut write: impl FnMut(T, &mut Vec<u8>),
    ) -> &mut Self {
        self.member_with(key, |out| {
            out.push(b'[');
            for item in items {
                write(item, out);
                out.push(b',');
            }
            close(out, b']');
        })
    }

    pub fn close(&mut self) {
        close(self.0, b'}');
    }
}
