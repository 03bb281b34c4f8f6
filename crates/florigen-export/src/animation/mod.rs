//! Growth as a glTF animation, from nodes and morph targets alone.
//!
//! Each scene is cut into [`pieces`], and each piece is followed from scene to scene by its part's identity
//! ([`tracks`]). What a piece's place, turn and size cannot say goes into morph targets, which like pieces share
//! ([`families`]). Each piece then becomes a node within the one that carries it ([`hierarchy`], [`nodes`]), where it
//! moves so little that most keys can be dropped ([`clip`]).

mod camera;
mod clip;
mod families;
mod hierarchy;
mod history;
mod kinship;
mod meshes;
mod nodes;
mod outfits;
mod pieces;
mod swaps;
mod tracks;

use std::fmt;
use std::io::{self, Write};
use std::sync::Arc;

use florigen_scene::Scene;
use glam::Vec3;
use serde_json::json;

use self::hierarchy::{Outer, branches};
use self::meshes::Meshes;
use self::nodes::Nodes;
use self::pieces::pieces;
use self::swaps::Swaps;
use self::tracks::{Looks, SceneCache, Tracks};
use crate::View;
use crate::groups::UNNAMED;

/// The seconds that a sudden change takes. Blender merges keys that are less than a hundredth of a frame apart.
const INSTANT: f64 = 0.0005;
/// Steps are divided only as finely as a screen shows them, and the quickest are passed over. So the scenes of a clip
/// do not multiply with the steps of a long life.
const MOST_FRACTIONS_PER_SECOND: f64 = 60.0;
const MOST_STEPS_PER_SECOND: f64 = 120.0;
/// As a share of the plant's size, nothing is seen below this.
const UNSEEN: f32 = 2e-5;
/// For each piece that is allowed: so many poses, and so many bytes of meshes.
const POSES_PER_PIECE: usize = 400;
const MESH_BYTES_PER_PIECE: usize = 10_000;

/// What is known of the part that drew a piece of a scene.
#[derive(Clone, Copy, Debug)]
pub struct Identity<'a> {
    /// The same in every scene.
    pub id: u64,
    /// The `id` of the stem that it is attached to. An animation takes its hierarchy from the scene's tree instead.
    pub parent: Option<u64>,
    /// For its nodes.
    pub name: &'a str,
}

/// Why a plant cannot be animated within the limit on its pieces.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TooLarge {
    /// It has at least so many segments, organs, and modules with polygons or tubes.
    Pieces(usize),
    /// Its pieces are too many for so long a life.
    Life,
    /// Its polygons and tubes change too much to share their meshes.
    Meshes,
}

impl fmt::Display for TooLarge {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            TooLarge::Pieces(count) => write!(f, "it has at least {count} moving pieces"),
            TooLarge::Life => f.write_str("it has too many pieces for so many steps"),
            TooLarge::Meshes => f.write_str("its surfaces would need too many different meshes"),
        }
    }
}

impl std::error::Error for TooLarge {}

/// One of the scenes.
struct Moment {
    seconds: f32,
    /// The plant's longest side, and a point within it.
    size: f32,
    anchor: Vec3,
    /// Whether it is only an instant after the moment before.
    is_sudden: bool,
}

impl Moment {
    /// When to switch to the meshes of this moment: a little early if there is room, so that rounding cannot miss it.
    fn second_of_switch(&self) -> f32 {
        if self.is_sudden { self.seconds } else { self.seconds - INSTANT as f32 }
    }
}

/// A plant's life as one `.glb` file, with a clip named `growth` and perhaps one named `wind`.
///
/// ```
/// use florigen_export::{Animation, Identity};
/// use florigen_growth::{Model, Timeline};
///
/// let mut timeline = Timeline::new(Model::from_text("axiom: A\nA -> F [&(60) ~leaf] /(137.5) A")?);
/// let mut animation = Animation::new(timeline.scene(5.0)?, glam::Vec3::Z, Animation::USUAL_MOST_PIECES)?;
/// for time in Animation::times(0.0, 5.0, 2.5, 8) {
///     let scene = timeline.scene(time)?;
///     let parts = timeline.parts(time)?;
///     let identify = |source| parts.get(source).map(|part| Identity { id: part.id, parent: part.parent, name: part.name });
///     animation.add(0.5 * time as f32, &scene, identify)?;
/// }
/// animation.write(&mut Vec::new())?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Animation {
    last: Arc<Scene>,
    towards_eye: Vec3,
    most_pieces: usize,
    has_undersides: bool,
    looks: Looks,
    tracks: Tracks,
    poses: usize,
    moments: Vec<Moment>,
    wind_seconds: Vec<f32>,
    views: Vec<(f32, View)>,
}

fn size_of_plant(scene: &Scene) -> f32 {
    if scene.bounds.is_empty() { 1.0 } else { scene.bounds.size().max_element().max(1e-12) }
}

impl Animation {
    /// Blender takes minutes to open a file with more.
    pub const USUAL_MOST_PIECES: usize = 20_000;

    /// `last` is the scene that it will end with, which gets its colours and shapes exactly. Ribbons face along
    /// `towards_eye`. The work and the file are bounded by `most_pieces`.
    pub fn new(last: Arc<Scene>, towards_eye: Vec3, most_pieces: usize) -> Result<Self, TooLarge> {
        Self::check(&last, most_pieces)?;
        let mut looks = Looks::new(&last);
        let mut cache = SceneCache::new(&last);
        for piece in pieces(&last, towards_eye, size_of_plant(&last)) {
            looks.of(&piece, &mut cache, None);
        }
        drop(cache);
        Ok(Self {
            last,
            towards_eye,
            most_pieces,
            has_undersides: true,
            looks,
            tracks: Tracks::default(),
            poses: 0,
            moments: Vec::new(),
            wind_seconds: Vec::new(),
            views: Vec::new(),
        })
    }

    /// How many pieces a scene has, or the refusal that it would meet.
    pub fn check(scene: &Scene, most_pieces: usize) -> Result<usize, TooLarge> {
        let loose = scene.mesh.vertices.chunk_by(|a, b| a.source == b.source).count();
        let count = scene.segments.len() + scene.organs().count() + loose;
        if count > most_pieces { Err(TooLarge::Pieces(count)) } else { Ok(count) }
    }

    /// The times to take scenes at, for growth that takes so many `seconds`: up to `per_step` in each step. An instant
    /// after a whole step is among them, since segments divide then, and so is one before it, when what is shed goes.
    /// Steps that pass at more than 30 a second are not divided.
    pub fn times(from: f64, to: f64, seconds: f64, per_step: u32) -> Vec<f64> {
        let first = from.min(to);
        let last = from.max(to);
        let instant = (INSTANT * (last - first) / seconds).max(1e-6);
        let steps_per_second = (last - first) / seconds;
        let per_step = per_step.max(2).min((MOST_FRACTIONS_PER_SECOND / steps_per_second) as u32);
        let shares: Vec<f64> = match per_step {
            0 | 1 => vec![0.0],
            _ => (0..per_step)
                .map(|index| f64::from(index) / f64::from(per_step))
                .chain([instant, 1.0 - instant])
                .collect(),
        };
        let stride = ((steps_per_second / MOST_STEPS_PER_SECOND).ceil() as usize).max(1);
        let steps = (first as u32..last.ceil() as u32).step_by(stride);
        let within = steps.flat_map(|step| shares.iter().map(move |share| f64::from(step) + share));
        let inside = first + 0.9 * instant..last - 0.9 * instant;
        let mut times: Vec<f64> = within.filter(|time| inside.contains(time)).chain([first, last]).collect();
        times.sort_by(|a, b| if from <= to { a.total_cmp(b) } else { b.total_cmp(a) });
        times.dedup();
        times
    }

    /// Sets whether an underside of another colour is a second sheet, as it is at first.
    pub fn with_undersides(self, has_undersides: bool) -> Self {
        Self { has_undersides, ..self }
    }

    /// Adds the plant at a later second. `identify` tells of the part behind each of its `source` numbers.
    pub fn add<'n>(
        &mut self,
        seconds: f32,
        scene: &Scene,
        identify: impl Fn(u32) -> Option<Identity<'n>>,
    ) -> Result<(), TooLarge> {
        if self.moments.last().is_some_and(|latest| latest.seconds >= seconds) {
            return Ok(());
        }
        Self::check(scene, self.most_pieces)?;
        let scene = &*scene.with_fitting_tree();
        let pieces = pieces(scene, self.towards_eye, size_of_plant(&self.last));
        let unknown = |source: u32| Identity { id: source.into(), parent: None, name: UNNAMED };
        let identities: Vec<Identity> =
            pieces.iter().map(|piece| identify(piece.source).unwrap_or(unknown(piece.source))).collect();
        let anchor = pieces.first().map_or(Vec3::ZERO, |piece| piece.placement.origin);
        let is_sudden = self.moments.last().is_some_and(|latest| seconds - latest.seconds < 2.5 * INSTANT as f32);
        self.moments.push(Moment { seconds, size: size_of_plant(scene), anchor, is_sudden });
        self.tracks.add(&self.moments, &pieces, &identities, &mut SceneCache::new(scene), &mut self.looks);
        self.poses += pieces.len();
        // Over its life a plant has many pieces that do not last.
        match self.tracks.all.len() {
            count if count / 2 > self.most_pieces => Err(TooLarge::Pieces(count)),
            _ if self.poses / POSES_PER_PIECE > self.most_pieces => Err(TooLarge::Life),
            _ if self.looks.families.bytes / MESH_BYTES_PER_PIECE > self.most_pieces => Err(TooLarge::Meshes),
            _ => Ok(()),
        }
    }

    /// Adds the latest scene as the wind has it at a later second of its own clip. Call it after the last [`Animation::add`].
    pub fn add_wind(&mut self, seconds: f32, swayed: &Scene) {
        if self.wind_seconds.last().is_none_or(|&latest| latest < seconds) {
            self.tracks.add_sway(&pieces(swayed, self.towards_eye, size_of_plant(&self.last)), swayed.line_style);
            self.wind_seconds.push(seconds);
        }
    }

    /// Adds the camera's view at a later second of the growth.
    pub fn add_view(&mut self, seconds: f32, view: View) {
        if self.views.last().is_none_or(|(latest, _)| *latest < seconds) {
            self.views.push((seconds, view));
        }
    }

    /// Writes the file. It fails if the file would pass the format's limit of 4 GB.
    pub fn write(self, out: &mut impl Write) -> io::Result<()> {
        let (branches, roots) = branches(&self.tracks.all, &self.moments, &self.looks);
        let swaps = Swaps::new(&self.tracks.all, &self.moments);
        let mut nodes = Nodes {
            tracks: &self.tracks.all,
            branches: &branches,
            looks: &self.looks,
            moments: &self.moments,
            swaps: &swaps,
            wind_seconds: &self.wind_seconds,
            meshes: Meshes::new(&self.last, self.has_undersides),
            document: Default::default(),
            growth: Default::default(),
            wind: Default::default(),
        };
        let world = Outer::world(&self.moments, self.wind_seconds.len());
        let children = roots.into_iter().map(|root| nodes.add(root, &world)).collect::<io::Result<Vec<_>>>()?;
        let Nodes { mut document, mut growth, wind, .. } = nodes;
        let plant = if children.is_empty() {
            json!({ "name": UNNAMED })
        } else {
            json!({ "name": UNNAMED, "children": children })
        };
        let mut roots = vec![document.add("nodes", &plant)];
        roots.extend(camera::add(&self.views, size_of_plant(&self.last), &mut growth, &mut document));
        growth.finish("growth", &mut document);
        wind.finish("wind", &mut document);
        document.write(&roots, out)
    }
}
