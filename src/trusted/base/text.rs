//! Turns the bytes of a file into text, however it was saved.
//!
//! A byte-order mark decides the encoding. Without one, zero bytes in every other place mean UTF-16;
//! what is valid as UTF-8 is UTF-8; and the rest is Windows-1252, in which any bytes are text.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::support::error::{Diagnostic, Result};

/// How many bytes are looked at to recognise UTF-16 that has no byte-order mark.
const SAMPLE: usize = 4096;

/// The text of the file `origin`, without its byte-order mark. UTF-8 is not copied.
pub fn decode(origin: &str, mut bytes: Vec<u8>) -> Result<String> {
    let (encoding, mark) = Encoding::for_bom(&bytes).unwrap_or_else(|| (unmarked_encoding(&bytes), 0));
    bytes.drain(..mark);
    if encoding == UTF_8 {
        return Ok(String::from_utf8(bytes).unwrap_or_else(|error| mixed(error.as_bytes())));
    }
    match encoding.decode_without_bom_handling_and_without_replacement(&bytes) {
        // UTF-32 looks like UTF-16 with a NUL after each character.
        Some(text) if !text.contains('\0') => Ok(text.into_owned()),
        _ => Err(Diagnostic::new(format!("{origin} starts like {} text, but is not", encoding.name()))
            .help("if it is a text file, save it as UTF-8")
            .into()),
    }
}

/// Most characters in our formats are ASCII, and in UTF-16 these have one zero byte each.
fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    let units = bytes[..bytes.len().min(SAMPLE)].chunks_exact(2);
    let mostly_zero = |side: usize| 2 * units.clone().filter(|unit| unit[side] == 0).count() > units.len();
    match (mostly_zero(0), mostly_zero(1)) {
        (true, false) => UTF_16BE,
        (false, true) => UTF_16LE,
        _ => UTF_8,
    }
}

/// Reads each line as UTF-8 if it can, so that one comment in Windows-1252 garbles no name elsewhere.
fn mixed(bytes: &[u8]) -> String {
    let lines = bytes.split_inclusive(|&byte| byte == b'\n');
    lines
        .map(|line| match str::from_utf8(line) {
            Ok(text) => text.into(),
            Err(_) => WINDOWS_1252.decode_without_bom_handling(line).0,
        })
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "G (größe -> F “b”) # é\r\n";

    fn utf16(text: &str, order: fn(u16) -> [u8; 2]) -> Vec<u8> {
        text.encode_utf16().flat_map(order).collect()
    }

    #[test]
    fn every_encoding_gives_the_same_text() {
        let mut files = vec![WINDOWS_1252.encode(TEXT).0.into_owned()];
        for text in [TEXT.to_owned(), format!("\u{feff}{TEXT}")] {
            files.extend([utf16(&text, u16::to_le_bytes), utf16(&text, u16::to_be_bytes), text.into()]);
        }
        for bytes in files {
            assert_eq!(decode("file", bytes).unwrap(), TEXT);
        }
        assert_eq!(decode("file", Vec::new()).unwrap(), "");
    }

    #[test]
    fn a_comment_in_another_encoding_leaves_the_names_alone() {
        let bytes = ["größe\n# caf".as_bytes(), b"\xe9"].concat();
        assert_eq!(decode("file", bytes).unwrap(), "größe\n# café");
    }

    #[test]
    fn utf8_is_not_copied() {
        let bytes = Vec::from(TEXT);
        let address = bytes.as_ptr();
        let text = decode("file", bytes).unwrap();
        assert_eq!(text.as_ptr(), address);
    }

    #[test]
    fn truncated_utf16_and_utf32_are_refused() {
        for bytes in [&b"\xff\xfep\0q"[..], b"\xff\xfe\0\0p\0\0\0"] {
            let error = decode("a.phs", bytes.into()).unwrap_err().to_string();
            assert!(error.starts_with("a.phs starts like UTF-16LE"), "{error}");
        }
    }
}
