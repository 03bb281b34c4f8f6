//! Segments as the files have them: as the smooth wood of the picture, and with a place on the bark.

use std::f32::consts::TAU;

use florigen_scene::{Girth, LineStyle, Material, Mesh, Scene, Segment, Vertex, Wood};
use florigen_shapes::{Bark, WoodSurface};
use glam::{FloatExt, Mat3, Quat, Vec2, Vec3};

use crate::palette::Ground;

/// Wood's triangles follow its surface to within this share of its radius, which is what eight sides achieve.
const RADIUS_TOLERANCE: f32 = 0.08;
/// The tolerance is kept between these shares of the plant's size. So a trunk is round, and the finest twigs are cones.
const FINEST_TOLERANCE: f32 = 1e-4;
const COARSEST_TOLERANCE: f32 = 5e-4;
/// In an animation, a swelling has a ring at each of these multiples of its fade length. They follow it to within 6%.
const SWELLING_RINGS: [f32; 3] = [0.0, 0.9, 2.8];
/// A swelling that adds less than this share to a radius needs no rings.
const SLIGHT_SWELLING: f32 = 0.02;

#[derive(Clone, Copy)]
pub(crate) struct Stem {
    /// If it is wood, its radii are those that the wood has at its ends.
    pub segment: Segment,
    /// `None` unless it is part of a smooth axis.
    wood: Option<WoodSurface>,
    /// Whether the scene has smooth axes. A segment without length is not part of one even then.
    is_smooth: bool,
    /// How far the wood's triangles may stray from its surface.
    tolerance: f32,
    /// It takes y along the stem, and z to where u starts, or to the side that a ribbon faces.
    pub rotation: Quat,
    pub ground: Ground,
    /// The tiles of bark round it and along it.
    pub tiles: Vec2,
    /// The bark's v at its start.
    first_v: f32,
}

/// Each segment in order, with its wood if `is_joined` and it has a length.
fn with_wood(scene: &Scene, is_joined: bool) -> impl Iterator<Item = (&Segment, Option<Wood>)> {
    let mut wood = if is_joined { scene.wood() } else { Vec::new() }.into_iter();
    scene.segments.iter().map(move |segment| (segment, if segment.start == segment.end { None } else { wood.next() }))
}

/// Each segment in order, with its wood if it takes the whole surface of that.
pub(crate) fn with_surfaces(scene: &Scene) -> impl Iterator<Item = (&Segment, Option<Wood>)> {
    let is_joined = scene.is_smooth() && !scene.segments.iter().all(Segment::is_open);
    with_wood(scene, is_joined).map(|(segment, wood)| (segment, wood.filter(|_| !segment.is_open())))
}

/// The number of triangles in a scene's OBJ or still glTF file.
///
/// It leaves out undersides and the tips of cpfg's cones, and counts each organ at full detail. [`Scene::triangles`] is
/// quicker, but takes each segment for a plain cone.
pub fn triangle_count(scene: &Scene) -> usize {
    let plant_size = scene.bounds.size().max_element();
    let mut count = scene.triangles();
    for (segment, wood) in with_surfaces(scene) {
        if let Some(wood) = wood {
            count += wood.surface.triangles(tolerance(&wood, plant_size));
            count -= segment.triangles(scene.line_style);
        }
    }
    count
}

fn tolerance(wood: &Wood, plant_size: f32) -> f32 {
    (RADIUS_TOLERANCE * wood.radius().abs()).max(FINEST_TOLERANCE * plant_size).min(COARSEST_TOLERANCE * plant_size)
}

/// One for each segment. `plant_size` decides which are thick enough for bark, and how many triangles they need.
pub(crate) fn stems(scene: &Scene, towards_eye: Vec3, plant_size: f32) -> Vec<Stem> {
    let stem = |(segment, wood): (&Segment, Option<Wood>)| {
        let mut stem = Stem {
            segment: *segment,
            wood: wood.map(|wood| wood.surface),
            is_smooth: scene.is_smooth(),
            tolerance: wood.map_or(0.0, |wood| tolerance(&wood, plant_size)),
            rotation: facing(segment, wood.map_or(towards_eye, |wood| wood.surface.side)),
            ground: if scene.line_style == LineStyle::Pixel { Ground::Line } else { Ground::Stem(None) },
            tiles: Vec2::ONE,
            first_v: 0.0,
        };
        let Some(wood) = wood else { return stem };
        stem.segment.start_radius = wood.surface.radius_at(0.0);
        stem.segment.end_radius = wood.surface.radius_at(1.0);
        let material = &scene.materials[segment.materials[0] as usize];
        let full_width = material.full_bark_width(plant_size);
        if let Some(bark) = bark_of(material, 2.0 * wood.radius() / full_width) {
            let tile = bark.tile() * full_width;
            let around = (TAU * wood.radius() / tile.x).log2().round().max(0.0).exp2();
            stem.ground = Ground::Stem(Some(bark));
            stem.tiles = Vec2::new(around, segment.start.distance(segment.end) / tile.y);
            stem.first_v = (wood.distance / tile.y).fract();
        }
        stem
    };
    with_wood(scene, scene.is_smooth()).map(stem).collect()
}

fn facing(segment: &Segment, side: Vec3) -> Quat {
    let along = (segment.end - segment.start).normalize_or(Vec3::Y);
    let across = along.cross(side).normalize_or(along.any_orthonormal_vector());
    Quat::from_mat3(&Mat3::from_cols(across, along, across.cross(along))).normalize()
}

/// On screen the old bark fades in as a stem thickens. Here it starts half way.
fn bark_of(material: &Material, share_of_width: f32) -> Option<Bark> {
    let Vec3 { x: smooth, y: fissured, z: papery } = material.bark;
    match share_of_width {
        _ if smooth + fissured + papery < 0.5 => None,
        0.28.. if papery > fissured.max(smooth) => Some(Bark::Papery),
        0.62.. if fissured >= smooth => Some(Bark::Fissured),
        _ => Some(Bark::Smooth),
    }
}

/// The shares of the way along at which rings follow a swelling.
fn swelling_shares(wood: &WoodSurface) -> [f32; 3] {
    if wood.swollen_radius_at(0.0) <= (1.0 + SLIGHT_SWELLING) * wood.radius_at(0.0) {
        return [0.0; 3];
    }
    SWELLING_RINGS.map(|lengths| {
        let distance = wood.swelling.fades_from.max(0.0) + lengths * wood.swelling.fade_length;
        (distance / wood.cone.length()).clamp(0.0, 1.0)
    })
}

impl Stem {
    /// The wood whose whole surface it takes. cpfg's open cones take only their radii and their tips from wood.
    fn surface(&self) -> Option<&WoodSurface> {
        self.wood.as_ref().filter(|_| !self.segment.is_open())
    }

    /// The rings between its ends where it is drawn straight, as in an animation. They follow its swelling and its tip.
    ///
    /// A smooth stem always has as many, even if some lie on an end. So it keeps its triangles as it grows.
    pub fn girths(&self) -> Vec<Girth> {
        if !self.is_smooth {
            return Vec::new();
        }
        let tip_start = self.wood.map_or(1.0, |wood| wood.tip_start());
        let mut shares = vec![tip_start, tip_start.midpoint(1.0)];
        if !self.segment.is_open() {
            shares.extend(self.wood.map_or([0.0; 3], |wood| swelling_shares(&wood)));
            shares.sort_by(f32::total_cmp);
        }
        shares.into_iter().map(|share| Girth { share, radius: self.radius_at(share) }).collect()
    }

    fn radius_at(&self, share: f32) -> f32 {
        match &self.wood {
            Some(wood) if self.segment.is_open() => wood.radius_at(share),
            Some(wood) => wood.swollen_radius_at(share),
            None => self.segment.start_radius.lerp(self.segment.end_radius, share),
        }
    }

    /// Its triangles as a straight stem that stands on the origin, with one tile of bark and a ring for each of `girths`.
    pub fn upright(&self, style: LineStyle, girths: &[Girth], mesh: &mut Mesh) {
        let mut upright = self.segment;
        upright.start = Vec3::ZERO;
        upright.end = Vec3::Y * self.segment.start.distance(self.segment.end);
        if let Some(wood) = self.surface() {
            upright.start_radius = wood.swollen_radius_at(0.0);
            upright.end_radius = wood.swollen_radius_at(1.0);
        }
        match style {
            LineStyle::Cylinder => upright.tessellate_through(girths, mesh),
            _ => upright.tessellate(style, Vec3::Z, mesh),
        }
    }

    /// Its triangles in a still.
    pub fn tessellate(&self, style: LineStyle, mesh: &mut Mesh) {
        let first = mesh.vertices.len();
        if let Some(wood) = self.surface() {
            wood.tessellate(self.tolerance, mesh);
        } else {
            let mut girths = self.girths();
            girths.retain(|girth| 0.0 < girth.share && girth.share < 1.0);
            self.upright(style, &girths, mesh);
            for Vertex { position, normal, .. } in &mut mesh.vertices[first..] {
                *position = self.segment.start + self.rotation * *position;
                *normal = self.rotation * *normal;
            }
        }
        for vertex in &mut mesh.vertices[first..] {
            vertex.uv = vertex.uv * self.tiles + Vec2::Y * self.first_v;
            vertex.material = self.segment.materials[0];
            vertex.source = self.segment.source;
        }
    }
}
