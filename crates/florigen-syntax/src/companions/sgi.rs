//! SGI `.rgb` images, which older models use as textures.

const HEADER_BYTES: usize = 512;
const MAX_SIDE: usize = 8192;

pub fn is_sgi(bytes: &[u8]) -> bool {
    bytes.starts_with(&[0x01, 0xda])
}

/// The width, the height, and RGBA rows from the top down; `None` if the file is damaged.
pub fn decode(bytes: &[u8]) -> Option<(u32, u32, Vec<u8>)> {
    let short = |at: usize| Some(usize::from(u16::from_be_bytes(*bytes.get(at..)?.first_chunk()?)));
    let long = |at: usize| Some(u32::from_be_bytes(*bytes.get(at..)?.first_chunk()?) as usize);
    let packed = *bytes.get(2)? == 1;
    let sample_bytes = usize::from(*bytes.get(3)?);
    let width = short(6)?;
    let height = short(8)?;
    let channels = if short(4)? < 3 { 1 } else { short(10)? };
    let sides = 1..=MAX_SIDE;
    if !sides.contains(&width)
        || !sides.contains(&height)
        || !(1..=4).contains(&channels)
        || !(1..=2).contains(&sample_bytes)
    {
        return None;
    }
    let mut rgba = vec![255; width * height * 4];
    for channel in 0..channels {
        let targets: &[usize] = match (channels, channel) {
            (1 | 2, 0) => &[0, 1, 2],
            (2, _) => &[3],
            _ => &[channel],
        };
        for y in 0..height {
            let row = channel * height + y;
            let samples = if packed {
                unpack(bytes.get(long(HEADER_BYTES + 4 * row)?..)?, width, sample_bytes)?
            } else {
                let stored = bytes.get(HEADER_BYTES + row * width * sample_bytes..)?.get(..width * sample_bytes)?;
                stored.iter().step_by(sample_bytes).copied().collect()
            };
            for (pixel, sample) in rgba[(height - 1 - y) * width * 4..].chunks_exact_mut(4).zip(samples) {
                targets.iter().for_each(|&target| pixel[target] = sample);
            }
        }
    }
    Some((width as u32, height as u32, rgba))
}

/// One run-length row, keeping the high byte of each sample.
fn unpack(bytes: &[u8], width: usize, sample_bytes: usize) -> Option<Vec<u8>> {
    let mut samples = bytes.chunks_exact(sample_bytes);
    let mut row = Vec::new();
    while row.len() < width {
        let code = *samples.next()?.last()?;
        let count = usize::from(code & 0x7f);
        if count == 0 {
            return None;
        } else if code & 0x80 == 0 {
            row.extend(std::iter::repeat_n(samples.next()?[0], count));
        } else {
            row.extend(samples.by_ref().take(count).map(|sample| sample[0]));
        }
    }
    row.truncate(width);
    Some(row)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn run_length_rows_come_out_top_first() {
        let mut bytes = vec![0x01, 0xda, 1, 1, 0, 2, 0, 2, 0, 2, 0, 1];
        bytes.resize(HEADER_BYTES, 0);
        bytes.extend([528u32, 531, 3, 4].map(u32::to_be_bytes).as_flattened());
        bytes.extend([2, 10, 0, 0x82, 20, 30, 0]);
        let grey = |level| [level, level, level, 255];
        assert_eq!(decode(&bytes), Some((2, 2, [20, 30, 10, 10].map(grey).concat())));
        assert_eq!(decode(&bytes[..530]), None);
    }
}
