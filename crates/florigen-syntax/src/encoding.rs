//! Bytes to text and back, keeping the file's encoding and line ends.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// How a text file is stored, so that saving can store it the same way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TextFormat {
    encoding: &'static Encoding,
    byte_order_mark: bool,
    line_end: &'static str,
}

impl Default for TextFormat {
    fn default() -> Self {
        Self { encoding: UTF_8, byte_order_mark: false, line_end: "\n" }
    }
}

impl TextFormat {
    /// Decodes UTF-8, UTF-16 or Windows-1252, and turns every kind of line end into `\n`.
    pub fn decode(bytes: &[u8]) -> (String, TextFormat) {
        let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (unmarked_encoding(bytes), 0));
        let (text, _) = encoding.decode_without_bom_handling(&bytes[mark..]);
        let line_end = ["\r\n", "\n", "\r"].into_iter().find(|end| text.contains(end)).unwrap_or("\n");
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        (text, TextFormat { encoding, byte_order_mark: mark > 0, line_end })
    }

    /// The bytes to save. Text that Windows-1252 cannot hold is stored as UTF-8 rather than lost.
    pub fn encode(self, text: &str) -> Vec<u8> {
        let mut text = text.replace('\n', self.line_end);
        if self.byte_order_mark {
            text.insert(0, '\u{feff}');
        }
        if self.encoding == UTF_16LE {
            return text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        }
        if self.encoding == UTF_16BE {
            return text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        }
        match self.encoding.encode(&text) {
            (bytes, _, false) => bytes.into_owned(),
            (_, _, true) => text.into_bytes(),
        }
    }
}

/// Models are mostly ASCII, so unmarked UTF-16 shows as a zero in every other byte.
fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    let zeros = |first| bytes.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    if zeros(1) * 4 > bytes.len() {
        UTF_16LE
    } else if zeros(0) * 4 > bytes.len() {
        UTF_16BE
    } else if std::str::from_utf8(bytes).is_ok() {
        UTF_8
    } else {
        WINDOWS_1252
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_stored_form_decodes_alike_and_saves_back_unchanged() {
        let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
        let forms: [Vec<u8>; 7] = [
            "A é\nB\n".into(),
            "\u{feff}A é\r\nB\r\n".into(),
            "A é\rB\r".into(),
            b"A \xe9\r\nB\r\n".into(),
            utf16("\u{feff}A é\r\nB\r\n", u16::to_le_bytes),
            utf16("\u{feff}A é\nB\n", u16::to_be_bytes),
            utf16("A é\nB\n", u16::to_le_bytes),
        ];
        for bytes in forms {
            let (text, format) = TextFormat::decode(&bytes);
            assert_eq!(text, "A é\nB\n");
            assert_eq!(format.encode(&text), bytes);
        }
    }

    #[test]
    fn an_arrow_typed_into_a_legacy_file_survives_saving() {
        let (_, format) = TextFormat::decode(b"\xe9");
        assert_eq!(TextFormat::decode(&format.encode("é → B")).0, "é → B");
    }
}
