//! Writing a scene as a file for other programs.

use std::path::Path;

use florigen_export::{Glb, Obj, Svg, View};
use florigen_growth::{Diagnostic, Halt, Scene, Timeline};
use florigen_render::{Hull, Picture};
use florigen_turtle::{Backdrop, Projection};
use glam::{UVec2, Vec3};
use image::RgbaImage;

use crate::atomic::PendingFile;
use crate::record::{extension, write_png};

/// The page that a model's own view is fitted to, in pixels.
const PAGE: [u32; 2] = [1000, 1000];

enum Format {
    Glb,
    Obj,
    Svg,
}

fn format(path: &Path) -> Result<Format, Diagnostic> {
    match &*extension(path) {
        "glb" => Ok(Format::Glb),
        "obj" => Ok(Format::Obj),
        "svg" => Ok(Format::Svg),
        _ => Err(Diagnostic::error(format!("cannot tell a format from the name {}", path.display()))
            .hint("end it in .glb, .obj or .svg")),
    }
}

pub(crate) fn check_name(path: &Path) -> Result<(), Diagnostic> {
    format(path).map(drop)
}

/// Writes the plant at `time`, as seen in the viewer's `picture` or else from the model's own viewpoint.
pub(crate) fn export(timeline: &mut Timeline, time: f64, picture: Option<&Picture>, path: &Path) -> Result<(), Halt> {
    let format = format(path)?;
    let model = timeline.model().clone();
    let scene = timeline.scene(time)?;
    let towards_eye = picture.map(|picture| picture.camera.towards_eye());
    let towards_eye = towards_eye.or(model.staging().viewpoint.towards_eye).unwrap_or(Vec3::Z);
    match format {
        Format::Glb => {
            let names = timeline.module_names(time)?;
            let glb = Glb::new(&scene, towards_eye).grouped_by(|source| names.get(source));
            PendingFile::new(path)?.fill(|out| glb.write(out))?.commit()?;
        }
        Format::Obj => {
            let names = timeline.module_names(time)?;
            write_obj(&Obj::new(&scene, towards_eye).grouped_by(|source| names.get(source)), &scene, path)?;
        }
        Format::Svg => {
            let picture = picture.cloned().unwrap_or_else(|| Picture::new(PAGE, model.staging(), &Hull::of(&scene)));
            PendingFile::new(path)?.fill(|out| drawing(&scene, &picture).write(out))?.commit()?;
        }
    }
    Ok(())
}

fn drawing<'a>(scene: &'a Scene, picture: &Picture) -> Svg<'a> {
    let Picture { camera, staging, .. } = picture;
    let mut view = View::new(camera.target, camera.half_height);
    view.size = UVec2::from(picture.size).as_vec2() / picture.pixel_scale;
    view.world_from_camera = camera.world_from_camera;
    view.field_degrees = (camera.projection == Projection::Perspective).then_some(camera.field_degrees);
    // Colours that were chosen for a dark background would be lost on paper.
    let has_background =
        staging.classic.is_some() || staging.backdrop == Backdrop::Black || staging.backdrop_colour.is_some();
    let background = Some(picture.background()[0]).filter(|&colour| has_background && colour != Vec3::ONE);
    Svg::new(scene, view).background(background).shaded(staging.classic.as_ref().is_none_or(|classic| classic.lit))
}

/// Writes the OBJ file, with its materials and textures beside it. None appears unless all do.
fn write_obj(obj: &Obj, scene: &Scene, path: &Path) -> Result<(), Diagnostic> {
    // OBJ has no quoting, so a name that it refers to must be one plain word.
    let plain = |ch: char| if ch.is_alphanumeric() || "-.".contains(ch) { ch } else { '_' };
    let stem: String = path.file_stem().unwrap_or_default().to_string_lossy().chars().map(plain).collect();
    let library = format!("{stem}.mtl");
    let image_name = |texture: usize| format!("{stem}-texture{}.png", texture + 1);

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
