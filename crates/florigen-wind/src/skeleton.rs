//! A scene's tree as the wind moves it: a *bone* for each node, with the same number.
//!
//! Polygons on a framework of veins would tear if the veins bent. So every bone between the corners of a sheet is
//! *webbed*: it moves with the sheet, as one piece hinged on the bone that carries them all.

use florigen_scene::{LineStyle, Scene, Sheet, Tree, nearest_share};
use glam::Vec3;

/// What a line of pixels is taken to have for a radius, as a share of the plant's height.
const PIXEL_RADIUS: f32 = 0.004;
/// A point lies on a bone if it is within so many radii of its axis.
const TOUCHING_RADII: f32 = 3.0;

#[derive(Clone, Copy)]
pub(crate) struct Bone {
    pub start: Vec3,
    pub tip: Vec3,
    pub radius: f32,
    /// Its node's parent. Only a root that is tied to an earlier root follows that one instead.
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
}

pub(crate) struct Skeleton {
    pub bones: Vec<Bone>,
    /// For each sheet, the point that it flutters about.
    pub sheet_pivots: Vec<Vec3>,
}

impl Skeleton {
    /// The scene must fit its tree.
    pub fn of(scene: &Scene, height: f32) -> Skeleton {
        let pixel_radius = (scene.line_style == LineStyle::Pixel).then_some(PIXEL_RADIUS * height);
        let bones = scene.tree.nodes().iter().map(|node| Bone {
            start: node.start,
            tip: node.end,
            radius: pixel_radius.unwrap_or(node.radius),
            parent: node.parent,
            is_webbed: false,
        });
        let mut skeleton = Skeleton { bones: bones.collect(), sheet_pivots: Vec::new() };
        skeleton.web(&scene.ties());
        skeleton.find_sheet_pivots(scene);
        skeleton
    }

    /// The point about which a web or a sheet flutters, if it starts at `base` and hangs from this bone.
    pub fn pivot(&self, bone: u32, base: Vec3) -> Vec3 {
        match self.point_touched(bone, base) {
            Some(point) => point,
            None if bone == Tree::GROUND => base,
            None => self.bones[bone as usize].tip,
        }
    }

    /// The place on a bone's axis, or on the ground, that a point touches.
    fn point_touched(&self, number: u32, point: Vec3) -> Option<Vec3> {
        if number == Tree::GROUND {
            return (point.y == 0.0).then_some(point);
        }
        let bone = &self.bones[number as usize];
        let nearest = bone.start.lerp(bone.tip, bone.share_at(point));
        (nearest.distance(point) <= TOUCHING_RADII * bone.radius).then_some(nearest)
    }

    /// The polygons of one blade must not come apart. So a sheet that starts away from its bone, or on the last sheet of
    /// the same bone, flutters about the same point as that sheet.
    fn find_sheet_pivots(&mut self, scene: &Scene) {
        let mut previous: Option<(&Sheet, Vec3)> = None;
        for sheet in &scene.sheets {
            let shared = previous.filter(|(before, _)| {
                let starts_on_it =
                    || scene.vertices_in(&before.vertices).iter().any(|corner| corner.position == sheet.base);
                let is_loose = || sheet.node != Tree::GROUND && self.point_touched(sheet.node, sheet.base).is_none();
                before.node == sheet.node && (starts_on_it() || is_loose())
            });
            let pivot = shared.map_or_else(|| self.pivot(sheet.node, sheet.base), |(_, pivot)| pivot);
            self.sheet_pivots.push(pivot);
            previous = Some((sheet, pivot));
        }
    }

    /// Webs every bone on the way between the two ends of each tie.
    ///
    /// The later end steps down to its parent until the two meet. Short cuts over what is webbed already, as in a
    /// union-find structure, keep the whole work nearly linear.
    fn web(&mut self, ties: &[[u32; 2]]) {
        if ties.is_empty() {
            return;
        }
        let mut short_cuts: Vec<u32> = (0..self.bones.len() as u32).collect();
        for tie in ties {
            let mut ends = tie.map(|end| last_short_cut(&mut short_cuts, end));
            while ends[0] != ends[1] {
                ends.sort_unstable();
                let is_root = ends.map(|end| self.bones[end as usize].parent == Tree::GROUND);
                if let Some(side) = is_root.iter().rposition(|is_root| !is_root) {
                    let bone = &mut self.bones[ends[side] as usize];
                    bone.is_webbed = true;
                    short_cuts[ends[side] as usize] = bone.parent;
                    ends[side] = last_short_cut(&mut short_cuts, bone.parent);
                    continue;
                }
                // Both have come down to the ground, where the later root joins the earlier.
                let [earlier, later] = ends;
                self.bones[later as usize].is_webbed = true;
                if earlier != Tree::GROUND {
                    self.bones[earlier as usize].is_webbed = true;
                    self.bones[later as usize].parent = earlier;
                    short_cuts[later as usize] = earlier;
                }
                break;
            }
        }
    }
}

/// Follows short cuts from a bone as far as they lead, and halves their path on the way.
fn last_short_cut(short_cuts: &mut [u32], mut bone: u32) -> u32 {
    while short_cuts[bone as usize] != bone {
        short_cuts[bone as usize] = short_cuts[short_cuts[bone as usize] as usize];
        bone = short_cuts[bone as usize];
    }
    bone
}
