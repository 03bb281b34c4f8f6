//! Finding what carries what, from a scene's geometry and the order in which it was drawn.
//!
//! Each segment or tube is a *bone*. Whatever starts at a bone's tip is carried by that bone, which is nearly always
//! among the ancestors of the last one drawn. What was placed by a move that draws nothing goes to the nearest of
//! those ancestors, anywhere along its length, or to the ground, where it gets a *root*: a bone of no length.
//!
//! Polygons on a framework of veins would tear if the veins bent. So every bone between the corners of a sheet is
//! *webbed*: it moves with the sheet, as one piece hinged on the bone that carries them all.

use florigen_scene::{LineStyle, Scene, Sheet, nearest_share, point_key};
use glam::Vec3;
use rustc_hash::FxHashMap;

/// The number of the bone that carries the roots, and never moves.
pub(crate) const GROUND: u32 = 0;
/// Points this near, as a share of the plant's height, are one point.
const TOLERANCE: f32 = 2e-6;
/// The ancestors that are looked at in all, which bounds the time for a long, broken line.
const MOST_LOOKS: usize = 3_000_000;
/// A branch that starts within so many radii of a bone's axis grows from that bone.
const TOUCHING_RADII: f32 = 3.0;
/// What a line of pixels is taken to have for a radius, as a share of the plant's height.
const PIXEL_RADIUS: f32 = 0.004;

#[derive(Clone, Copy, Default)]
pub(crate) struct Bone {
    pub start: Vec3,
    pub tip: Vec3,
    pub radius: f32,
    /// Always an earlier bone.
    pub parent: u32,
    pub is_webbed: bool,
}

impl Bone {
    /// How far along it the place nearest to a point is, from 0 to 1.
    #[inline]
    pub fn share_at(&self, point: Vec3) -> f32 {
        // From the tip, so that a bone of no length gives 1.
        1.0 - nearest_share(self.tip, self.start, point)
    }

    #[inline]
    fn distance_squared(&self, point: Vec3) -> f32 {
        self.start.lerp(self.tip, self.share_at(point)).distance_squared(point)
    }
}

/// The bones, and the number of the bone for each piece of the scene.
#[derive(Default)]
pub(crate) struct Skeleton {
    pub bones: Vec<Bone>,
    pub of_segments: Vec<u32>,
    pub of_tubes: Vec<u32>,
    pub of_sheets: Vec<u32>,
    pub of_organs: Vec<Vec<u32>>,
}

impl Skeleton {
    pub fn of(scene: &Scene, height: f32) -> Skeleton {
        let limbs = scene.segments.len() + scene.order.tubes.len();
        let pieces = limbs + scene.order.sheets.len() + scene.instances.iter().map(Vec::len).sum::<usize>();
        let mut search = Search {
            scene,
            skeleton: Skeleton { bones: Vec::with_capacity(limbs + 2), ..Skeleton::default() },
            older: Vec::with_capacity(limbs + 2),
            of_limbs: Vec::with_capacity(limbs),
            tips: FxHashMap::default(),
            bones_in_tips: 1,
            tolerance: TOLERANCE * height,
            most_looks: (MOST_LOOKS / pieces.max(1)).max(32),
        };
        search.add(Bone::default(), GROUND);
        search.add_limbs(height);
        search.attach_organs();
        search.attach_sheets();
        search.skeleton
    }
}

struct Search<'a> {
    scene: &'a Scene,
    skeleton: Skeleton,
    /// For each bone, the next to try after it: its parent, unless that was only a guess.
    older: Vec<u32>,
    of_limbs: Vec<u32>,
    /// The first bone to end at each place. It is filled only when the ancestors give no answer.
    tips: FxHashMap<[u32; 3], u32>,
    bones_in_tips: usize,
    tolerance: f32,
    most_looks: usize,
}

#[derive(Clone, Copy)]
enum Carrier {
    /// The point is this bone's tip, or on the ground.
    Certain(u32),
    Nearest {
        bone: u32,
        distance: f32,
    },
}

impl Search<'_> {
    fn add(&mut self, bone: Bone, older: u32) -> u32 {
        self.skeleton.bones.push(bone);
        self.older.push(older);
        self.older.len() as u32 - 1
    }

    fn rooted(&mut self, carrier: u32, point: Vec3, older: u32) -> u32 {
        if carrier == GROUND { self.add(Bone { start: point, tip: point, ..Bone::default() }, older) } else { carrier }
    }

    fn ending_at(&mut self, point: Vec3) -> Option<u32> {
        let bones = &self.skeleton.bones;
        self.tips.reserve(bones.len() - self.bones_in_tips);
        for (number, bone) in bones.iter().enumerate().skip(self.bones_in_tips) {
            self.tips.entry(point_key(bone.tip)).or_insert(number as u32);
        }
        self.bones_in_tips = bones.len();
        self.tips.get(&point_key(point)).copied()
    }

    #[inline]
    fn carrier(&mut self, point: Vec3, last: u32) -> Carrier {
        let (mut nearest, mut least) = (GROUND, point.y * point.y);
        let (mut bone, touching) = (last, self.tolerance * self.tolerance);
        for _ in 0..self.most_looks {
            if bone == GROUND {
                break;
            }
            let own = &self.skeleton.bones[bone as usize];
            if own.tip.distance_squared(point) <= touching {
                return Carrier::Certain(bone);
            }
            // What is nearest to a bone's start is its sibling.
            let squared = own.distance_squared(point);
            if squared < least && (own.share_at(point) > 1e-3 || own.start == own.tip) {
                (nearest, least) = (bone, squared);
                if least <= touching {
                    return Carrier::Nearest { bone, distance: 0.0 };
                }
            }
            bone = self.older[bone as usize];
        }
        if point.y.abs() <= self.tolerance && bone == GROUND {
            return Carrier::Certain(GROUND);
        }
        self.ending_at(point).map_or(Carrier::Nearest { bone: nearest, distance: least.sqrt() }, Carrier::Certain)
    }

    fn add_limbs(&mut self, height: f32) {
        let scene = self.scene;
        let mut tubes = scene.order.tubes.iter().peekable();
        for index in 0..=scene.segments.len() {
            while let Some(tube) = tubes.next_if(|tube| tube.segments_before as usize <= index) {
                let bone = self.add_limb(tube.start, tube.end, tube.radius);
                self.skeleton.of_tubes.push(bone);
            }
            if let Some(segment) = scene.segments.get(index) {
                let radius = match scene.line_style {
                    LineStyle::Pixel => PIXEL_RADIUS * height,
                    _ => segment.start_radius.midpoint(segment.end_radius),
                };
                let bone = self.add_limb(segment.start, segment.end, radius);
                self.skeleton.of_segments.push(bone);
            }
        }
    }

    #[inline]
    fn add_limb(&mut self, start: Vec3, tip: Vec3, radius: f32) -> u32 {
        let last = self.of_limbs.last().copied().unwrap_or(GROUND);
        let (carrier, older) = match self.carrier(start, last) {
            Carrier::Certain(bone) => (bone, bone),
            Carrier::Nearest { bone, distance } => {
                let touches = distance <= TOUCHING_RADII * self.skeleton.bones[bone as usize].radius + self.tolerance;
                (bone, if touches { bone } else { last })
            }
        };
        let parent = self.rooted(carrier, start, older);
        let older = if carrier == GROUND { parent } else { older };
        let bone = self.add(Bone { start, tip, radius: radius.abs(), parent, is_webbed: false }, older);
        self.of_limbs.push(bone);
        bone
    }

    /// The bone for an organ or a sheet. `neighbour` gives that of the one before, and how far away it is: the pieces
    /// of one flower must not go to different bones.
    #[inline]
    fn attach(&mut self, base: Vec3, limbs_before: u32, neighbour: impl FnOnce() -> Option<(u32, f32)>) -> u32 {
        let limb = |number: Option<u32>| self.of_limbs.get(number? as usize).copied();
        let (last, next) = (limb(limbs_before.checked_sub(1)).unwrap_or(GROUND), limb(Some(limbs_before)));
        // The segment that carries it may have been drawn just after it.
        let next = next.map(|bone| (bone, &self.skeleton.bones[bone as usize]));
        if let Some((bone, _)) = next.filter(|(_, own)| own.tip.distance(base) <= self.tolerance) {
            return bone;
        }
        let next = next
            .filter(|(_, own)| own.share_at(base) > 1e-3)
            .map(|(bone, own)| (bone, own.distance_squared(base).sqrt()));
        let nearest = match self.carrier(base, last) {
            Carrier::Certain(GROUND) => (GROUND, self.tolerance),
            Carrier::Certain(bone) => return bone,
            Carrier::Nearest { bone, distance } => (bone, distance),
        };
        let candidates = [neighbour(), Some(nearest), next].into_iter().flatten();
        let (carrier, _) = candidates.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or(nearest);
        self.rooted(carrier, base, GROUND)
    }

    fn attach_organs(&mut self) {
        let scene = self.scene;
        for (shape, organs) in scene.instances.iter().enumerate() {
            let order = scene.order.organs.get(shape).map_or(&[][..], Vec::as_slice);
            let mut bones: Vec<u32> = Vec::with_capacity(organs.len());
            for (index, organ) in organs.iter().enumerate() {
                let neighbour = || {
                    let before = index.checked_sub(1).filter(|&before| order.get(before) == order.get(index))?;
                    Some((bones[before], organs[before].position.distance(organ.position)))
                };
                let limbs_before = order.get(index).copied().unwrap_or(self.of_limbs.len() as u32);
                bones.push(self.attach(organ.position, limbs_before, neighbour));
            }
            self.skeleton.of_organs.push(bones);
        }
    }

    fn attach_sheets(&mut self) {
        let scene = self.scene;
        let corners = |sheet: &Sheet| {
            let vertices = scene.mesh.vertices.get(sheet.vertices.start as usize..sheet.vertices.end as usize);
            vertices.unwrap_or_default().iter().map(|vertex| vertex.position)
        };
        let mut webs = Webs::default();
        let mut previous: Option<(&Sheet, u32)> = None;
        for sheet in &scene.order.sheets {
            let neighbour = || {
                let (before, bone) = previous?;
                Some((bone, corners(before).map(|corner| corner.distance(sheet.base)).reduce(f32::min)?))
            };
            let mut bone = self.attach(sheet.base, sheet.limbs_before, neighbour);
            // Sheets flutter about a bone's tip, so one that starts part of the way along needs a bone of its own.
            if self.skeleton.bones[bone as usize].share_at(sheet.base) < 0.999
                && previous.is_none_or(|(_, known)| known != bone)
            {
                bone = self.add(Bone { start: sheet.base, tip: sheet.base, parent: bone, ..Bone::default() }, GROUND);
            }
            for corner in corners(sheet).filter(|&corner| corner != sheet.base) {
                if let Some(vein) = self.ending_at(corner) {
                    webs.join(&mut self.skeleton.bones, bone, vein);
                }
            }
            self.skeleton.of_sheets.push(bone);
            previous = Some((sheet, bone));
        }
    }
}

/// For each webbed bone, a short cut towards the bone that its web is hinged on.
#[derive(Default)]
struct Webs(FxHashMap<u32, u32>);

impl Webs {
    fn hinge(&mut self, bone: u32) -> u32 {
        let hinge = std::iter::successors(Some(bone), |bone| self.0.get(bone).copied()).last().unwrap_or(bone);
        let mut on_the_way = bone;
        while on_the_way != hinge {
            on_the_way = self.0.insert(on_the_way, hinge).unwrap_or(hinge);
        }
        hinge
    }

    /// Webs every bone on the way from one to another.
    fn join(&mut self, bones: &mut [Bone], one: u32, other: u32) {
        let mut ends = [self.hinge(one), self.hinge(other)];
        while ends[0] != ends[1] {
            let later = usize::from(ends[1] > ends[0]);
            let bone = &mut bones[ends[later] as usize];
            if bone.parent == GROUND {
                return;
            }
            bone.is_webbed = true;
            self.0.insert(ends[later], bone.parent);
            ends[later] = self.hinge(bone.parent);
        }
    }
}
