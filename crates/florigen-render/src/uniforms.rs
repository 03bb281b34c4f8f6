//! The structs of `shaders/common.wgsl`, and how a picture fills them.

use bytemuck::{Pod, Zeroable};
use florigen_scene::{Bounds, Finish, Lamp, LineStyle, Material, Projection, Scene, SkyGrid as Grid, TextureMode};
use glam::{Mat4, Vec2, Vec3, Vec3Swizzles, Vec4};

use crate::gpu::Gpu;
use crate::{Picture, Quality};

/// It takes every point outside the map.
const NO_NEAR_MAP: Vec4 = Vec4::new(2.0, 2.0, 0.0, 0.0);
pub(crate) const MOST_LAMPS: usize = 8;
/// A shadow would be lighter than a backdrop that is darker than this.
const DARK: f32 = 0.14;
/// A near shadow map is drawn if it is at least so many times finer than the wide one.
const LEAST_NEAR_ZOOM: f32 = 1.7;
/// In the table of materials. The shaders need it to be a power of two.
pub(crate) const MATERIALS_PER_ROW: usize = 128;
pub(crate) const TEXELS_PER_MATERIAL: usize = size_of::<MaterialTexels>() / size_of::<Vec4>();

/// What is the same for all that one pass draws: the camera, the lights and the stage.
#[derive(Clone, Copy, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Uniforms {
    pub clip_from_world: Mat4,
    pub shadow_from_world: Mat4,
    eye: Vec4,
    pub sun: Vec4,
    sky_origin: Vec4,
    sky_scale: Vec4,
    ground: Vec4,
    foot: Vec4,
    pub tile: Vec4,
    pub near_map: Vec4,
    backdrop: [Vec4; 2],
    pub pixel: f32,
    pub line_scale: f32,
    pub shadow_texel: f32,
    line_style: u32,
    order_weight: f32,
    order_scale: f32,
    diffuse_reflection: f32,
    surface_ambient: f32,
    tile_size: Vec2,
    bark_width: f32,
    padding: f32,
    lamps: [[Vec4; 5]; MOST_LAMPS],
}

const _: () = assert!(size_of::<Uniforms>() == 976);

impl Uniforms {
    /// `space` holds the plant at every age, and `size` is the picture's before it is reduced.
    pub fn new(scene: &Scene, last_source: u32, picture: &Picture, space: Bounds, size: [u32; 2]) -> Uniforms {
        let camera = &picture.camera;
        let sun = picture.towards_sun();
        let everything = picture.staging.scenery.as_ref().map_or(space, |scenery| space.union(scenery.bounds));
        let centre = everything.centre();
        let radius = (everything.size().length() / 2.0).max(1e-6 * camera.half_height);
        let light = Mat4::look_to_rh(centre, -sun, sun.any_orthonormal_vector());
        let reach = 1.05 * radius;

        // The ground reaches from the plant's foot to where its top is shadowed.
        let level = if picture.stage.is_empty() { space.min.y } else { picture.stage.min.y };
        let foot = Vec3::new(space.centre().x, level, space.centre().z);
        let cast = -sun.xz() * space.size().y / sun.y.max(0.35);
        let ground_radius = 1.25 * (space.size().xz().max_element() + cast.length()) / 2.0 + 0.1 * radius;
        let ground_centre = foot + Vec3::new(cast.x, 0.0, cast.y) * 0.4;
        let depth_radius = 1.05 * (radius + ground_centre.distance(centre) + 1.5 * ground_radius);

        let is_perspective = camera.projection == Projection::Perspective;
        let grid = Grid::around(space);
        let on_black = picture.background()[0].max_element() < DARK && !picture.transparent;
        let mut uniforms = Uniforms {
            clip_from_world: camera.clip_from_world(picture.aspect(), centre, depth_radius),
            shadow_from_world: Mat4::orthographic_rh(-reach, reach, -reach, reach, -reach, reach) * light,
            eye: if is_perspective { camera.eye().extend(1.0) } else { camera.towards_eye().extend(0.0) },
            sun: sun.extend(picture.staging.sun_strength),
            sky_origin: grid.origin.extend(grid.cell),
            sky_scale: (grid.cells.as_vec3() * grid.cell).recip().extend(0.0),
            ground: ground_centre.extend(ground_radius),
            foot: foot.extend(if on_black { 0.16 } else { 0.0 }),
            backdrop: picture.background().map(|colour| colour.extend(1.0)),
            pixel: 2.0 * camera.half_height / size[1] as f32 / if is_perspective { camera.distance() } else { 1.0 },
            line_scale: picture.pixel_scale * size[1] as f32 / picture.size[1] as f32,
            shadow_texel: 2.0 * reach / picture.quality.shadows().0 as f32,
            line_style: line_style_number(scene.line_style),
            order_scale: 1.0 / (last_source as f32 + 1.0),
            bark_width: Material::usual_bark_width(
                if picture.stage.is_empty() { space } else { picture.stage }.size().max_element(),
            ),
            near_map: NO_NEAR_MAP,
            ..Uniforms::zeroed()
        };
        let zoom = (reach / (1.15 * camera.half_height * picture.aspect().hypot(1.0))).min(1e3);
        if zoom >= LEAST_NEAR_ZOOM && picture.quality == Quality::High && picture.staging.classic.is_none() {
            let middle = uniforms.shadow_from_world.project_point3(camera.target);
            uniforms.near_map = Vec4::new(-middle.x * zoom, -middle.y * zoom, zoom, 0.0);
        }
        if let Some(classic) = &picture.staging.classic {
            uniforms.order_weight = if classic.ignores_depth {
                1.0
            } else if is_perspective {
                1e-6
            } else {
                1e-4
            };
            uniforms.diffuse_reflection = classic.diffuse_reflection;
            uniforms.surface_ambient = classic.surface_ambient;
            for (slot, lamp) in uniforms.lamps.iter_mut().zip(&classic.lamps) {
                *slot = lamp_rows(lamp);
            }
            if classic.reverses_depth && !is_perspective {
                uniforms.clip_from_world = Mat4::from_translation(Vec3::Z)
                    * Mat4::from_scale(Vec3::new(1.0, 1.0, -1.0))
                    * uniforms.clip_from_world;
            }
        }
        uniforms
    }

    /// The uniforms that draw the near shadow map, if the picture has one.
    pub fn for_near_map(&self) -> Option<Uniforms> {
        let zoom = self.near_map.z;
        let narrow =
            Mat4::from_translation(self.near_map.truncate().with_z(0.0)) * Mat4::from_scale(Vec3::new(zoom, zoom, 1.0));
        (zoom > 0.0).then(|| Uniforms {
            shadow_from_world: narrow * self.shadow_from_world,
            shadow_texel: self.shadow_texel / zoom,
            ..*self
        })
    }

    /// The same uniforms, narrowed to the tile at `offset` of a picture of `size`.
    pub fn for_tile(&self, offset: Vec2, tile: [u32; 2], size: [u32; 2]) -> Uniforms {
        let [tile, size] = [tile, size].map(|[x, y]| Vec2::new(x as f32, y as f32));
        let shift = (size - 2.0 * offset - tile) / tile * Vec2::new(1.0, -1.0);
        let narrow = Mat4::from_translation(shift.extend(0.0)) * Mat4::from_scale((size / tile).extend(1.0));
        let clip_from_world = narrow * self.clip_from_world;
        Uniforms { clip_from_world, tile: Vec4::from((offset, size.recip())), tile_size: tile, ..*self }
    }
}

pub(crate) fn line_style_number(style: LineStyle) -> u32 {
    match style {
        LineStyle::Cylinder => 0,
        LineStyle::Ribbon => 1,
        _ => 2,
    }
}

fn lamp_rows(lamp: &Lamp) -> [Vec4; 5] {
    let (aim, exponent, cosine) = match lamp.spot.filter(|&(_, _, cutoff)| cutoff < 180.0) {
        Some((aim, exponent, cutoff)) => (aim.normalize_or_zero(), exponent, cutoff.to_radians().cos()),
        None => (Vec3::ZERO, 0.0, -2.0),
    };
    let place = lamp.place.extend(lamp.is_point.into());
    [place, lamp.ambient.extend(0.0), lamp.diffuse.extend(exponent), lamp.specular.extend(0.0), aim.extend(cosine)]
}

pub(crate) fn colour_map_table(gpu: &Gpu, colours: &[Vec3]) -> wgpu::TextureView {
    let longest = gpu.device.limits().max_texture_dimension_2d as usize;
    let mut texels: Vec<Vec4> = colours.iter().take(longest).map(|colour| colour.extend(1.0)).collect();
    texels.resize(texels.len().max(1), Vec4::ZERO);
    gpu.table("colour map", &[texels.len() as u32, 1], wgpu::TextureFormat::Rgba32Float, bytemuck::cast_slice(&texels))
}

/// A texture rather than a storage buffer, which a software rasteriser reads several times more slowly.
pub(crate) fn material_table(gpu: &Gpu, scene: &Scene) -> wgpu::TextureView {
    let most = MATERIALS_PER_ROW * gpu.device.limits().max_texture_dimension_2d as usize;
    let mut materials: Vec<_> = scene.materials.iter().take(most).map(|one| MaterialTexels::new(one, scene)).collect();
    let per_row = materials.len().clamp(1, MATERIALS_PER_ROW);
    materials.resize(materials.len().max(1).next_multiple_of(per_row), MaterialTexels::zeroed());
    let sides = [per_row * TEXELS_PER_MATERIAL, materials.len() / per_row];
    let format = wgpu::TextureFormat::Rgba32Float;
    gpu.table("materials", &sides.map(|side| side as u32), format, bytemuck::cast_slice(&materials))
}

/// In the order of the shader's `DIFFUSE` to `FADING`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct MaterialTexels {
    sides: [[Vec4; 5]; 2],
    base: Vec4,
    translucency: f32,
    veins: f32,
    surface_diffuse: f32,
    texture: f32,
    vein_colour: Vec4,
    bark: Vec4,
    fading: Vec4,
}

const _: () = assert!(TEXELS_PER_MATERIAL == 15);

impl MaterialTexels {
    fn new(material: &Material, scene: &Scene) -> Self {
        let side = |finish: &Finish| {
            [
                finish.diffuse.extend(finish.alpha),
                finish.specular.extend(finish.shininess),
                finish.ambient.extend(0.0),
                finish.emission.extend(0.0),
                Vec3::from(finish.map_entries).extend(0.0),
            ]
        };
        let code = |number: u16| {
            let mode = match scene.textures.get(usize::from(number).wrapping_sub(1)).map(|texture| texture.mode) {
                Some(TextureMode::Decal) => 1,
                Some(TextureMode::Blend) => 2,
                _ => 0,
            };
            (u32::from(number) | mode << 16) as f32
        };
        let textures = material.textures();
        Self {
            sides: [side(&material.front), side(&material.back)],
            base: material.base.extend(material.base_strength),
            translucency: material.translucency,
            veins: material.veins,
            surface_diffuse: material.surface_diffuse.unwrap_or(-1.0),
            texture: code(textures.main),
            vein_colour: material.vein_colour.extend(0.0),
            bark: material.bark.extend(material.bark_width),
            fading: Vec4::new(code(textures.second), textures.share, 0.0, 0.0),
        }
    }
}
