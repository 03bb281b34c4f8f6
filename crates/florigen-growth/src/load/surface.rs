//! cpfg's surface files as shapes, for both dialects.

use florigen_scene::Shape;
use florigen_shapes as shapes;
use florigen_shapes::{Mapping, Patch};
use florigen_syntax::companions::surface::SurfaceFile;
use florigen_turtle::internal::Surface;

/// Adds the file's shapes. `material_of` gives the material of the patch at a position, if it has its own.
pub(super) fn add(
    shapes: &mut Vec<Shape>,
    name: &str,
    file: &SurfaceFile,
    size: f32,
    steps: [u32; 2],
    mut material_of: impl FnMut(usize) -> Option<u32>,
) -> Surface {
    let patch = |(index, record): (usize, &florigen_syntax::companions::surface::PatchRecord)| {
        let mut patch = Patch::new(record.points.map(|row| row.map(|point| file.in_turtle_frame(point, size))));
        patch.material = material_of(index).unwrap_or(patch.material);
        patch
    };
    let patches: Vec<Patch> = file.patches.iter().enumerate().map(patch).collect();
    let steps = steps.map(|steps| steps.clamp(1, 10) as usize);
    let joined = file.patches.iter().any(|patch| patch.has_neighbours);
    shapes.extend(
        [Mapping::Patches, Mapping::Extent].map(|mapping| shapes::surface(name, &patches, steps, joined, mapping)),
    );
    Surface { shape: shapes.len() - 2, whole_shape: shapes.len() - 1, end: file.end_point(size), texture: 0 }
}
