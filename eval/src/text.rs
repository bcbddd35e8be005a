//! Bytes on the line as text, and text made safe to print.

use encoding_rs::WINDOWS_1252;

/// Every byte has a character in WHATWG Windows-1252.
pub fn decode(bytes: &[u8]) -> String {
    WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned()
}

/// `None` if a character has no byte. U+0080 to U+009F stand for those bytes, so that any can be written by its number.
pub fn encode(text: &str) -> Option<Vec<u8>> {
    let byte = |character: char| {
        u8::try_from(character).ok().or_else(|| {
            let mut buffer = [0; 4];
            let (bytes, _, lossy) = WINDOWS_1252.encode(character.encode_utf8(&mut buffer));
            (!lossy).then(|| bytes[0])
        })
    };
    text.chars().map(byte).collect()
}

/// Text from the line before it is made [`visible`], with each caret doubled as in a script, so that `^M` is only
/// ever a carriage return.
pub fn double_carets(text: &str) -> String {
    text.replace('^', "^^")
}

/// Whether it is all printable ASCII. With no early end, the compiler looks at many bytes at once.
pub fn is_plain(text: &str) -> bool {
    text.bytes().fold(true, |is_plain, byte| is_plain & matches!(byte, b' '..=b'~'))
}

/// Control characters as a script writes them (`^M`). Those with no such form become `<U+009D>`.
pub fn visible(text: &str) -> String {
    if is_plain(text) {
        return text.to_owned();
    }
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '\0'..='\x1d' | '\x1f' | '\x7f' => shown.extend(['^', char::from(character as u8 ^ 0x40)]),
            // What would read as a doubled caret, the C1 controls, and the marks that reorder or break a line on screen.
            '\x1e' | '\u{80}'..='\u{9f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => {
                shown.push_str(&format!("<U+{:04X}>", u32::from(character)));
            }
            _ => shown.push(character),
        }
    }
    shown
}

/// Bytes from the line as a scenario writes them between double quotes.
pub fn escape(bytes: &[u8]) -> String {
    let escape = |&byte: &u8| match byte {
        b'\r' | b'\n' | b'\t' | b'"' | b'\\' => byte.escape_ascii().to_string(),
        ..b' ' | 0x7f..=0xa0 => format!("\\u{byte:04X}"),
        _ => char::from(byte).to_string(),
    };
    bytes.iter().map(escape).collect()
}

/// Bytes from the line, ready to print.
pub fn show(bytes: &[u8]) -> String {
    visible(&double_carets(&decode(bytes)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_byte_survives_the_round_trip() {
        let bytes: Vec<u8> = (0..=255).collect();
        assert_eq!(encode(&decode(&bytes)), Some(bytes));
        assert_eq!(encode("\u{3b1}"), None);
        assert_eq!(encode("\u{80}€\u{9f}ÿ"), Some(vec![0x80, 0x80, 0x9f, 0xff]));
    }

    #[test]
    fn no_control_character_is_left() {
        assert_eq!(show(b"OK\r\n\x1b[2J\x7f\x9d\x80"), "OK^M^J^[[2J^?<U+009D>\u{20ac}");
        assert_eq!(show(b"\r^M\x1e"), "^M^^M<U+001E>");
    }
}
