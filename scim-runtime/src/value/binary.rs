use std::str::FromStr;

use base64::Engine;
use base64::alphabet;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};

use crate::error::Error;

const LENIENT: GeneralPurposeConfig = GeneralPurposeConfig::new()
    .with_decode_padding_mode(DecodePaddingMode::Indifferent)
    .with_decode_allow_trailing_bits(true);
const STANDARD: GeneralPurpose = GeneralPurpose::new(&alphabet::STANDARD, LENIENT);
const URL_SAFE: GeneralPurpose = GeneralPurpose::new(&alphabet::URL_SAFE, LENIENT);

/// A SCIM `binary`: bytes that travel as base64, kept as they were sent.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Binary(String);

impl Binary {
    /// Encodes these bytes.
    pub fn from_bytes(bytes: impl AsRef<[u8]>) -> Self {
        Self(STANDARD.encode(bytes))
    }

    /// The decoded bytes.
    pub fn to_bytes(&self) -> Vec<u8> {
        // Every constructor has checked the text.
        decode(&self.0).unwrap_or_default()
    }

    /// The base64 text.
    pub fn as_base64(&self) -> &str {
        &self.0
    }

    pub(crate) fn from_checked(text: String) -> Self {
        Self(text)
    }

    pub(crate) fn is_base64(text: &str) -> bool {
        // The usual form, whole groups in the standard alphabet, needs no decoding to tell.
        let digits = text.strip_suffix("==").or(text.strip_suffix('=')).unwrap_or(text);
        let is_digit = |byte: u8| {
            ((byte | 0x20).wrapping_sub(b'a') < 26)
                | (byte.wrapping_sub(b'/') < 11)
                | (byte == b'+')
        };
        (text.len().is_multiple_of(4) && super::text::all_bytes(digits, is_digit))
            || decode(text).is_some()
    }
}

/// RFC 7643 section 2.3.6 allows either alphabet. Certificates often come with line breaks.
fn decode(text: &str) -> Option<Vec<u8>> {
    STANDARD.decode(text).ok().or_else(|| {
        let joined: String = text.split(['\r', '\n']).collect();
        STANDARD.decode(&joined).or_else(|_| URL_SAFE.decode(&joined)).ok()
    })
}

impl FromStr for Binary {
    type Err = Error;

    /// Reads base64 text.
    fn from_str(text: &str) -> Result<Self, Error> {
        Self::is_base64(text)
            .then(|| Self(text.to_owned()))
            .ok_or_else(|| Error::value("expected base64"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_check_agrees_with_decoding() {
        let endings = ["", "A", "=", "AA", "A=", "==", "AAA", "AA=", "A==", "===", "=A="];
        for character in (0..=u8::MAX).map(char::from) {
            for text in endings.map(|ending| format!("Zm9v{character}{ending}")) {
                assert_eq!(Binary::is_base64(&text), decode(&text).is_some(), "{text:?}");
            }
        }
    }
}
