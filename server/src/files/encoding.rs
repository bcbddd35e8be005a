//! Bytes to text and back, so that a file is rewritten in the form that it was saved in.
//!
//! What is not Unicode is read as Windows-1252, which gives each byte a character of its own. So comments
//! in GBK, Shift-JIS or any other code page come back byte for byte, without a guess at which it is.

use encoding_rs::WINDOWS_1252;

/// How a text was stored.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Encoding {
    charset: Charset,
    byte_order_mark: &'static [u8],
    /// What DOS and file transfers put after the text: end-of-file bytes and NULs.
    padding: Vec<u8>,
    /// Some bytes made no character, so the text cannot give them back.
    is_damaged: bool,
}

impl Encoding {
    /// Never fails: whether the result is text at all is for `is_binary` to say.
    pub fn decode(bytes: &[u8]) -> (String, Encoding) {
        let marked = BYTE_ORDER_MARKS.iter().find(|(mark, _)| bytes.starts_with(mark));
        let (byte_order_mark, charset) = marked.copied().unwrap_or_else(|| (&[], guess_unmarked(bytes)));
        let body = &bytes[byte_order_mark.len()..];
        let (body, padding) = body.split_at(length_without_padding(body, charset));
        let mut encoding =
            Encoding { charset, byte_order_mark, padding: padding.to_vec(), is_damaged: false };
        let (text, is_damaged) = match charset {
            Charset::Utf16 { big_endian: true } => encoding_rs::UTF_16BE.decode_without_bom_handling(body),
            Charset::Utf16 { big_endian: false } => encoding_rs::UTF_16LE.decode_without_bom_handling(body),
            Charset::Utf8 | Charset::Windows1252 => match str::from_utf8(body) {
                Ok(text) => (text.into(), false),
                Err(_) => {
                    encoding.charset = Charset::Windows1252;
                    WINDOWS_1252.decode_without_bom_handling(body)
                }
            },
        };
        encoding.is_damaged = is_damaged;
        (text.into_owned(), encoding)
    }

    pub fn encode(&self, text: &str) -> Result<Vec<u8>, &'static str> {
        if self.is_damaged {
            return Err("it is not valid UTF-16, so rewriting it would lose bytes");
        }
        let mut bytes = self.byte_order_mark.to_vec();
        match self.charset {
            Charset::Utf8 => bytes.extend(text.as_bytes()),
            Charset::Utf16 { big_endian: true } => {
                bytes.extend(text.encode_utf16().flat_map(u16::to_be_bytes))
            }
            Charset::Utf16 { big_endian: false } => {
                bytes.extend(text.encode_utf16().flat_map(u16::to_le_bytes))
            }
            Charset::Windows1252 => match WINDOWS_1252.encode(text) {
                (encoded, _, false) => bytes.extend(encoded.iter()),
                _ => return Err("the new text has a character that the file's encoding lacks"),
            },
        }
        bytes.extend(&self.padding);
        Ok(bytes)
    }

    /// Whether the file is no more than a run of padding.
    pub fn has_only_nuls(&self, text: &str) -> bool {
        text.is_empty() && self.padding.contains(&0)
    }
}

/// A stray NUL in a script is a fault to report at its place; a NUL among many control bytes is not a script.
pub fn is_binary(text: &str) -> bool {
    let sample = &text.as_bytes()[..text.len().min(SAMPLE_SIZE)];
    let strange = || sample.iter().filter(|byte| matches!(byte, 0..=6 | 14..=25 | 28..=31)).count();
    sample.contains(&0) && strange() > (sample.len() / 32).max(2)
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Charset {
    #[default]
    Utf8,
    Utf16 {
        big_endian: bool,
    },
    Windows1252,
}

const BYTE_ORDER_MARKS: [(&[u8], Charset); 3] = [
    (b"\xef\xbb\xbf", Charset::Utf8),
    (b"\xff\xfe", Charset::Utf16 { big_endian: false }),
    (b"\xfe\xff", Charset::Utf16 { big_endian: true }),
];
const SAMPLE_SIZE: usize = 8192;
const END_OF_FILE: u8 = 0x1a;

/// Code is mostly ASCII, which in UTF-16 has a NUL on the same side of each character.
fn guess_unmarked(bytes: &[u8]) -> Charset {
    let sample = &bytes[..bytes.len().min(SAMPLE_SIZE)];
    if !sample.contains(&0) {
        return Charset::Utf8;
    }
    let pairs = sample.as_chunks::<2>().0;
    let is_ascii_text = |byte: u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
    let is_usual = |nul: usize| {
        pairs.iter().filter(|pair| pair[nul] == 0 && is_ascii_text(pair[1 - nul])).count() * 3
            > pairs.len().max(3)
    };
    match (is_usual(0), is_usual(1)) {
        (true, false) => Charset::Utf16 { big_endian: true },
        (false, true) => Charset::Utf16 { big_endian: false },
        _ => Charset::Utf8,
    }
}

fn length_without_padding(body: &[u8], charset: Charset) -> usize {
    let is_padding = |byte: &u8| matches!(*byte, 0 | END_OF_FILE);
    let length = body.iter().rposition(|byte| !is_padding(byte)).map_or(0, |last| last + 1);
    match charset {
        // The last character may end in a byte that looks like padding.
        Charset::Utf16 { .. } => length.next_multiple_of(2).min(body.len()),
        Charset::Utf8 | Charset::Windows1252 => length,
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    #[track_caller]
    fn check(bytes: &[u8], expected: &str) {
        let (text, encoding) = Encoding::decode(bytes);
        assert_eq!(text, expected);
        assert_eq!(encoding.encode(&text).as_deref(), Ok(bytes));
    }

    #[test]
    fn each_encoding_is_read_and_written_back() {
        check(b"", "");
        check("é\r\n".as_bytes(), "é\r\n");
        check(b"\xef\xbb\xbfMO", "MO");
        check(b"\xe9\x80\x81", "\u{9001}");
        check(b"\xe9 \x80\x81", "é €\u{81}");
        check(b"\xef\xbb\xbf\xe9", "é");
        check(b"\xff\xfeM\0\xe9\0", "Mé");
        check(b"\xfe\xff\0M\0\xe9", "Mé");
        check(b"B\0G\0\n\0", "BG\n");
        check(b"\0B\0G\0\n", "BG\n");
    }

    #[test]
    fn padding_is_kept_apart_from_the_text() {
        check(b"BG\r\n\x1a", "BG\r\n");
        check(b"BG\x1a\x1a\0\0\0", "BG");
        check(b"\xff\xfeB\0G\0\x1a", "BG");
        check(b"\xff\xfeB\0G\0\x1a\0", "BG");
    }

    #[test]
    fn damaged_utf16_is_read_but_never_written() {
        let (text, encoding) = Encoding::decode(b"\xff\xfeB\0\x01\xd8G\0");
        assert_eq!(text, "B\u{fffd}G");
        assert!(encoding.encode(&text).is_err());
    }

    #[test]
    fn a_stray_nul_is_not_a_binary_file() {
        assert!(!is_binary("PROC main; TRANSMIT(\"a\0b\"); ENDPROC"));
        assert!(is_binary("\x7fELF\x02\x01\x01\0\0\0\0\x03"));
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(9), ..ProptestConfig::default() })]

        #[test]
        fn no_byte_is_lost(mark in 0..4usize, body in prop::collection::vec(any::<u8>(), 0..24)) {
            let bytes = [BYTE_ORDER_MARKS.get(mark).map_or(&[][..], |(mark, _)| mark), &body].concat();
            let (text, encoding) = Encoding::decode(&bytes);
            prop_assume!(!encoding.is_damaged);
            prop_assert_eq!(encoding.encode(&text), Ok(bytes));
        }
    }
}
