//! Whether a video file is as long as its own headers say.

use std::io::{self, Read, Seek, SeekFrom};

/// An MP4 file is a row of boxes, each of which starts with its length and its kind (ISO/IEC 14496-12, section 4.2).
/// It needs a `moov` box, which is the index, and an `mdat` box, which holds the frames.
pub(super) fn is_whole_mp4(file: &mut (impl Read + Seek)) -> io::Result<bool> {
    const HEADER_BYTES: u64 = 8;
    /// This length says that the real one follows the kind, in eight bytes.
    const LONG: u64 = 1;
    let end = file.seek(SeekFrom::End(0))?;
    let mut start = 0;
    let mut has_index = false;
    let mut has_frames = false;
    while start < end {
        file.seek(SeekFrom::Start(start))?;
        let Some(short_length) = number(file, 4)? else { return Ok(false) };
        let Some(kind) = number(file, 4)? else { return Ok(false) };
        let length = if short_length == LONG { number(file, 8)?.unwrap_or(0) } else { short_length };
        // ffmpeg leaves a length at zero until the box is complete.
        if length < HEADER_BYTES {
            return Ok(false);
        }
        has_index |= kind.to_be_bytes().ends_with(b"moov");
        has_frames |= kind.to_be_bytes().ends_with(b"mdat");
        start = start.saturating_add(length);
    }
    Ok(start == end && has_index && has_frames)
}

/// A WebM file is two elements, a header and a segment, each of which starts with a four-byte name and its length
/// (RFC 8794). ffmpeg writes the segment's length last of all.
pub(super) fn is_whole_webm(file: &mut (impl Read + Seek)) -> io::Result<bool> {
    const HEADER: u64 = 0x1A45_DFA3;
    const SEGMENT: u64 = 0x1853_8067;
    let end = file.seek(SeekFrom::End(0))?;
    let mut start = 0;
    for name in [HEADER, SEGMENT] {
        file.seek(SeekFrom::Start(start))?;
        if number(file, 4)? != Some(name) {
            return Ok(false);
        }
        let Some(length) = variable_number(file)? else { return Ok(false) };
        start = file.stream_position()? + length;
        if start > end {
            return Ok(false);
        }
    }
    Ok(start == end)
}

/// A big-endian number of up to eight bytes, or `None` if the file ends first.
fn number(file: &mut impl Read, bytes: usize) -> io::Result<Option<u64>> {
    let mut digits = [0; 8];
    match file.read_exact(&mut digits[8 - bytes..]) {
        Ok(()) => Ok(Some(u64::from_be_bytes(digits))),
        Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => Ok(None),
        Err(error) => Err(error),
    }
}

/// The zero bits that lead the first byte count the bytes that follow it, and the one bit after them is no digit.
fn variable_number(file: &mut impl Read) -> io::Result<Option<u64>> {
    let Some(first) = number(file, 1)?.filter(|&first| first != 0) else { return Ok(None) };
    let following = (first as u8).leading_zeros() as usize;
    let high_digits = first & (0x7F >> following);
    Ok(number(file, following)?.map(|low_digits| high_digits << (8 * following) | low_digits))
}

#[cfg(test)]
mod tests {
    use std::io::Cursor;

    use super::*;

    #[test]
    fn a_file_is_whole_only_at_its_full_length() {
        let mp4 = b"\0\0\0\x0cftypisom\0\0\0\x0amoovab\0\0\0\x01mdat\0\0\0\0\0\0\0\x13abc";
        for length in 0..=mp4.len() {
            assert_eq!(is_whole_mp4(&mut Cursor::new(&mp4[..length])).unwrap(), length == mp4.len(), "{length}");
        }
        let webm = b"\x1a\x45\xdf\xa3\x82ab\x18\x53\x80\x67\x01\0\0\0\0\0\0\x03abc";
        for length in 0..=webm.len() {
            assert_eq!(is_whole_webm(&mut Cursor::new(&webm[..length])).unwrap(), length == webm.len(), "{length}");
        }
    }

    #[test]
    fn a_length_that_was_never_filled_in_is_not_whole() {
        let mp4 = b"\0\0\0\x08moov\0\0\0\0mdatabc";
        assert!(!is_whole_mp4(&mut Cursor::new(mp4)).unwrap());
        let webm = b"\x1a\x45\xdf\xa3\x80\x18\x53\x80\x67\x01\xff\xff\xff\xff\xff\xff\xffabc";
        assert!(!is_whole_webm(&mut Cursor::new(webm)).unwrap());
    }
}
