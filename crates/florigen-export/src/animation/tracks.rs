//! Each piece through its life.

use florigen_scene::{LineStyle, OrganMeshes, Scene};
use glam::{Quat, Vec2, Vec3};
use rustc_hash::FxHashMap;

use super::clip::angle_between;
use super::families::{Families, Fit};
use super::history::History;
use super::kinship::{carriers, pair};
use super::pieces::{Kind, Piece, Placement, materials_of};
use super::{Identity, Moment, UNSEEN};
use crate::palette::{Ground, Paint, Palette};

/// A piece takes another material when its colour has moved about this far, in sRGB.
const COLOUR_STEP: f32 = 0.045;
/// A piece is at rest while it turns by fewer radians than the first, and its size changes by less than the second share.
const RESTING_TURN: f32 = 1e-5;
const RESTING_GROWTH: f32 = 0.002;

/// A piece at one moment.
#[derive(Clone, Copy)]
pub(super) struct Pose {
    pub placement: Placement,
    pub look: Look,
}

impl Pose {
    fn is_like(&self, other: &Pose, plant_size: f32) -> bool {
        let ours = &self.placement;
        let theirs = &other.placement;
        self.look == other.look
            && ours.origin.distance(theirs.origin) <= 0.1 * UNSEEN * plant_size
            && angle_between(ours.rotation, theirs.rotation) <= RESTING_TURN
            && (ours.scale - theirs.scale).abs().cmple(RESTING_GROWTH * ours.scale.abs()).all()
    }
}

/// Positions in [`Looks::fits`] and [`Looks::coats`].
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Look {
    pub fit: u32,
    pub coat: u32,
}

pub(super) struct Track {
    pub name: String,
    pub kind: Kind,
    /// From its birth to the last moment before it goes.
    pub poses: History<Pose>,
    /// These two are as it was last seen: the track that carries it, and its tiles of bark.
    pub carrier: Option<usize>,
    pub tiles: Vec2,
    /// For each moment of the wind, if it lasts to the end.
    pub sway: Vec<Placement>,
}

impl Track {
    pub fn at(&self, moment: usize) -> Option<&Pose> {
        self.poses.at(moment)
    }
}

/// The meshes and paints that all tracks share.
pub(super) struct Looks {
    pub families: Families,
    fits: Vec<Fit>,
    by_fingerprint: FxHashMap<u64, u32>,
    pub palette: Palette,
    /// Each has a paint for each of a mesh's materials.
    pub coats: Vec<Vec<usize>>,
    coat_numbers: FxHashMap<Vec<usize>, u32>,
    shape_materials: Vec<Vec<u32>>,
}

/// What has been worked out for one scene, and serves all its pieces.
pub(super) struct SceneCache<'a> {
    scene: &'a Scene,
    meshes: OrganMeshes<'a>,
    paints: FxHashMap<(u32, Ground), usize>,
}

impl<'a> SceneCache<'a> {
    pub fn new(scene: &'a Scene) -> Self {
        Self { scene, meshes: scene.organ_meshes(), paints: FxHashMap::default() }
    }
}

impl Looks {
    pub fn new(scene: &Scene) -> Self {
        Self {
            families: Families::default(),
            fits: Vec::new(),
            by_fingerprint: FxHashMap::default(),
            palette: Palette::new(COLOUR_STEP),
            coats: Vec::new(),
            coat_numbers: FxHashMap::default(),
            shape_materials: scene.shapes.iter().map(|shape| materials_of(&shape.mesh)).collect(),
        }
    }

    pub fn fit(&self, pose: &Pose) -> &Fit {
        &self.fits[pose.look.fit as usize]
    }

    /// `former` is the piece's look at the moment before.
    pub fn of(&mut self, piece: &Piece<'_>, cache: &mut SceneCache<'_>, former: Option<Look>) -> Look {
        let scene = cache.scene;
        let ground = piece.ground();
        let materials = piece.materials(&self.shape_materials);
        let paint = |&material: &u32| {
            let number = || self.palette.number(Paint::new(scene.materials[material as usize], ground));
            *cache.paints.entry((material, ground)).or_insert_with(number)
        };
        let coat = *self.coat_numbers.entry(materials.iter().map(paint).collect()).or_insert_with_key(|paints| {
            self.coats.push(paints.clone());
            self.coats.len() as u32 - 1
        });

        let fingerprint = piece.fingerprint(scene);
        if let Some(&fit) = fingerprint.and_then(|fingerprint| self.by_fingerprint.get(&fingerprint)) {
            return Look { fit, coat };
        }
        let former = former.map(|look| self.fits[look.fit as usize].family);
        let unit_mesh = || piece.unit_mesh(scene.line_style, &cache.meshes);
        let fit = match piece.organ_sample(scene, &cache.meshes) {
            Some(sample) => self.families.fit(&sample, unit_mesh, former),
            None => {
                let mesh = unit_mesh();
                self.families.fit(&piece.whole_sample(scene, &mesh), || mesh, former)
            }
        };
        self.fits.push(fit);
        let fit = self.fits.len() as u32 - 1;
        self.by_fingerprint.extend(fingerprint.map(|fingerprint| (fingerprint, fit)));
        Look { fit, coat }
    }
}

#[derive(Default)]
pub(super) struct Tracks {
    pub all: Vec<Track>,
    /// Those of the latest moment, in the order of its pieces, and by their part and kind.
    latest: Vec<usize>,
    of_parts: FxHashMap<(u64, Kind), Vec<usize>>,
}

impl Tracks {
    /// `pieces` are those of the last of the `moments`.
    pub fn add(
        &mut self,
        moments: &[Moment],
        pieces: &[Piece<'_>],
        identities: &[Identity<'_>],
        cache: &mut SceneCache<'_>,
        looks: &mut Looks,
    ) {
        let moment = moments.len() - 1;
        let mut groups = FxHashMap::<(u64, Kind), Vec<usize>>::default();
        for (index, (piece, identity)) in pieces.iter().zip(identities).enumerate() {
            groups.entry((identity.id, piece.kind)).or_default().push(index);
        }
        let mut continued = vec![None; pieces.len()];
        for (group, members) in &groups {
            let Some(tracks) = self.of_parts.get(group) else { continue };
            let older: Vec<Placement> = tracks.iter().map(|&track| self.all[track].poses.latest().placement).collect();
            let newer: Vec<Placement> = members.iter().map(|&member| pieces[member].placement).collect();
            for (&member, old) in members.iter().zip(pair(&older, &newer)) {
                continued[member] = old.map(|old| tracks[old]);
            }
        }

        self.latest.clear();
        for (index, piece) in pieces.iter().enumerate() {
            let former = continued[index].map(|track| *self.all[track].poses.latest());
            let number = continued[index].unwrap_or_else(|| {
                let name = identities[index].name.to_owned();
                let poses = History::default();
                self.all.push(Track {
                    name,
                    kind: piece.kind,
                    poses,
                    carrier: None,
                    tiles: Vec2::ONE,
                    sway: Vec::new(),
                });
                self.all.len() - 1
            });
            let track = &mut self.all[number];
            track.tiles = piece.stem().map_or(Vec2::ONE, |stem| stem.tiles);
            let placement = steadied(piece, former.map(|pose| pose.placement), cache.scene.line_style);
            let pose = Pose { placement, look: looks.of(piece, cache, former.map(|pose| pose.look)) };
            track.poses.push(moment, pose, |one, other| one.is_like(other, moments[moment].size));
            self.latest.push(number);
        }
        for (&track, carrier) in self.latest.iter().zip(carriers(cache.scene, pieces)) {
            self.all[track].carrier = carrier.map(|carrier| self.latest[carrier]);
        }
        groups.values_mut().flatten().for_each(|member| *member = self.latest[*member]);
        self.of_parts = groups;
    }

    /// `pieces` are those of the latest moment, in the wind.
    pub fn add_sway(&mut self, pieces: &[Piece<'_>], style: LineStyle) {
        for (index, &track) in self.latest.iter().enumerate() {
            let track = &mut self.all[track];
            let calm = track.poses.latest().placement;
            track.sway.push(pieces.get(index).map_or(calm, |piece| steadied(piece, Some(calm), style)));
        }
    }
}

/// A round stem has no roll of its own, so it takes the least turn from where it was.
fn steadied(piece: &Piece<'_>, former: Option<Placement>, style: LineStyle) -> Placement {
    let present = piece.placement;
    let Some(former) = former.filter(|_| piece.kind == Kind::Stem && style != LineStyle::Ribbon) else {
        return present;
    };
    let [from, to] = [former.rotation, present.rotation].map(|rotation| rotation * Vec3::Y);
    // glam's own takes a small turn for none.
    let turn = from.cross(to).extend(1.0 + from.dot(to));
    let rotation = if turn.w > 1e-3 { (Quat::from_vec4(turn) * former.rotation).normalize() } else { present.rotation };
    Placement { rotation, ..present }
}
