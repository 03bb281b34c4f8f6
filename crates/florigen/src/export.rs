//! Writing a scene as a file for other programs.

use std::path::Path;

use florigen_export::Obj;
use florigen_growth::{Diagnostic, Scene};
use glam::Vec3;
use image::RgbaImage;

use crate::atomic::PendingFile;
use crate::record::{extension, write_png};

pub(crate) fn check_name(path: &Path) -> Result<(), Diagnostic> {
    match &*extension(path) {
        "obj" => Ok(()),
        _ => {
            Err(Diagnostic::error(format!("cannot tell a format from the name {}", path.display()))
                .hint("end it in .obj"))
        }
    }
}

/// Writes the OBJ file, with its materials and textures beside it. None appears unless all do.
pub(crate) fn export(scene: &Scene, towards_eye: Vec3, path: &Path) -> Result<(), Diagnostic> {
    check_name(path)?;
    let obj = Obj::new(scene, towards_eye);
    // OBJ has no quoting, so a name that it refers to must be one plain word.
    let plain = |ch: char| if ch.is_alphanumeric() || "-.".contains(ch) { ch } else { '_' };
    let stem: String = path.file_stem().unwrap_or_default().to_string_lossy().chars().map(plain).collect();
    let (library, image_name) = (format!("{stem}.mtl"), |texture: usize| format!("{stem}-texture{}.png", texture + 1));

    let geometry = PendingFile::new(path)?.fill(|out| obj.write(out, &library))?;
    let mut files =
        vec![PendingFile::new(&path.with_file_name(&library))?.fill(|out| obj.write_materials(out, image_name))?];
    for index in obj.textures() {
        let texture = &scene.textures[index];
        let image = RgbaImage::from_raw(texture.size[0], texture.size[1], texture.rgba.clone()).unwrap_or_default();
        files
            .push(PendingFile::new(&path.with_file_name(image_name(index)))?.fill(|out| write_png(&image, true, out))?);
    }
    files.into_iter().chain([geometry]).try_for_each(PendingFile::commit)
}
