//! Image files as textures.

use std::io::Cursor;
use std::path::Path;

use florigen_scene::Texture;
use florigen_syntax::Diagnostic;
use florigen_syntax::companions::sgi;
use florigen_syntax::reader::Reader;

const MAX_SIDE: u32 = 8192;

/// Reads an image. Plain white stands in for an image that cannot be read, so that later textures keep their numbers.
pub(super) fn read(reader: &mut Reader<'_>, path: &Path, span: florigen_syntax::Span) -> Texture {
    let decoded = reader.bytes(path).and_then(|bytes| {
        decode(&bytes, path).map_err(|cause| {
            Diagnostic::error(format!("{} cannot be read as an image: {cause}", path.display()))
                .hint(format!("use PNG, JPEG, GIF, BMP, TGA or SGI, at most {MAX_SIDE} pixels a side"))
        })
    });
    reader
        .accept(decoded.map_err(|fault| fault.into_warning().at(span)))
        .unwrap_or_else(|| Texture::new([1, 1], vec![255; 4]))
}

fn decode(bytes: &[u8], path: &Path) -> Result<Texture, Box<dyn std::error::Error>> {
    if sgi::is_sgi(bytes) {
        let (width, height, rgba) = sgi::decode(bytes).ok_or("it is damaged")?;
        return Ok(Texture::new([width, height], rgba));
    }
    let format = image::guess_format(bytes).or_else(|_| image::ImageFormat::from_path(path))?;
    let mut decoder = image::ImageReader::with_format(Cursor::new(bytes), format);
    let mut limits = image::Limits::default();
    limits.max_image_width = Some(MAX_SIDE);
    limits.max_image_height = Some(MAX_SIDE);
    decoder.limits(limits);
    let image = decoder.decode()?.into_rgba8();
    if image.is_empty() {
        return Err("it has no pixels".into());
    }
    Ok(Texture::new(image.dimensions().into(), image.into_raw()))
}
