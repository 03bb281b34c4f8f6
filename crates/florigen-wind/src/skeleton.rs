//! A scene's tree as the wind moves it: where each node and sheet is mounted, and which nodes may not bend.
//!
//! Polygons on a framework of veins would tear if the veins bent. So every node between the corners of a sheet is
//! *webbed*: it moves with the sheet, as one piece hinged on the node that carries them all.

use florigen_scene::{LineStyle, Node, Scene, Sheet, Tree};
use glam::Vec3;

/// What a line of pixels is taken to have for a radius, as a share of the plant's height.
const PIXEL_RADIUS: f32 = 0.004;
/// A point lies on a node if it is within so many radii of its axis.
const TOUCHING_RADII: f32 = 3.0;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    /// It bends in the wind.
    Bending,
    /// It is the first node of a web, and flutters on its parent.
    Hinged,
    /// It is a later node of a web, and is rigid with its parent.
    Rigid,
}

/// Where a point is fixed to a node.
#[derive(Clone, Copy, Default)]
pub(crate) struct Mount {
    /// How far along the node the nearest place is, from 0 to 1.
    pub share: f32,
    /// The way from that place to the point.
    pub offset: Vec3,
}

impl Mount {
    #[inline]
    pub fn new(node: &Node, point: Vec3) -> Mount {
        let share = node.share_at(point);
        Mount { share, offset: point - node.start.lerp(node.end, share) }
    }
}

/// The point that a sheet flutters about.
#[derive(Clone, Copy)]
pub(crate) struct Hinge {
    pub pivot: Vec3,
    /// Where the pivot is fixed to the sheet's node.
    pub mount: Mount,
}

pub(crate) struct Skeleton {
    /// For each node, its parent in the tree. Only a root that is tied to an earlier root follows that one instead.
    pub parents: Vec<u32>,
    /// For each node.
    pub roles: Vec<Role>,
    /// For each sheet.
    pub sheet_hinges: Vec<Hinge>,
    pixel_radius: Option<f32>,
}

impl Skeleton {
    /// The scene must fit its tree.
    pub fn of(scene: &Scene, height: f32) -> Skeleton {
        let nodes = scene.tree.nodes();
        let mut skeleton = Skeleton {
            parents: nodes.iter().map(|node| node.parent).collect(),
            roles: vec![Role::Bending; nodes.len()],
            sheet_hinges: Vec::with_capacity(scene.sheets.len()),
            pixel_radius: (scene.line_style == LineStyle::Pixel).then_some(PIXEL_RADIUS * height),
        };
        skeleton.web(&scene.ties());
        skeleton.find_sheet_hinges(scene);
        skeleton
    }

    /// A node's radius in the model's units.
    #[inline]
    pub fn radius(&self, node: &Node) -> f32 {
        self.pixel_radius.unwrap_or(node.radius)
    }

    #[inline]
    pub fn is_webbed(&self, node: u32) -> bool {
        self.roles[node as usize] != Role::Bending
    }

    /// The point by which a node is mounted on its parent. That is its start, unless it flutters about a pivot.
    #[inline]
    pub fn base_of(&self, tree: &Tree, number: usize) -> Vec3 {
        let start = tree.nodes()[number].start;
        if self.roles[number] == Role::Hinged { self.pivot(tree, self.parents[number], start) } else { start }
    }

    /// The point about which a web or a sheet flutters, if it starts at `base` and hangs from this node.
    fn pivot(&self, tree: &Tree, node: u32, base: Vec3) -> Vec3 {
        if node == Tree::GROUND {
            base
        } else {
            self.point_touched(tree.node(node), base).unwrap_or(tree.node(node).end)
        }
    }

    /// The place on a node's axis that a point touches.
    fn point_touched(&self, node: &Node, point: Vec3) -> Option<Vec3> {
        let nearest = node.start.lerp(node.end, node.share_at(point));
        (nearest.distance(point) <= TOUCHING_RADII * self.radius(node)).then_some(nearest)
    }

    /// The polygons of one blade must not come apart. So a sheet that starts away from its node, or on the last sheet of
    /// the same node, flutters about the same point as that sheet.
    fn find_sheet_hinges(&mut self, scene: &Scene) {
        let mut previous: Option<(&Sheet, Vec3)> = None;
        for sheet in &scene.sheets {
            let node = scene.tree.node(sheet.node);
            let shared = previous.filter(|(before, _)| {
                let starts_on_it =
                    || scene.vertices_in(&before.vertices).iter().any(|corner| corner.position == sheet.base);
                let is_loose = || sheet.node != Tree::GROUND && self.point_touched(node, sheet.base).is_none();
                before.node == sheet.node && (starts_on_it() || is_loose())
            });
            let pivot = shared.map_or_else(|| self.pivot(&scene.tree, sheet.node, sheet.base), |(_, pivot)| pivot);
            self.sheet_hinges.push(Hinge { pivot, mount: Mount::new(node, pivot) });
            previous = Some((sheet, pivot));
        }
    }

    /// Webs every node on the way between the two ends of each tie.
    ///
    /// The later end steps down to its parent until the two meet. Short cuts over what is webbed already, as in a
    /// union-find structure, keep the whole work nearly linear.
    fn web(&mut self, ties: &[[u32; 2]]) {
        if ties.is_empty() {
            return;
        }
        let mut short_cuts: Vec<u32> = (0..self.parents.len() as u32).collect();
        for tie in ties {
            let mut ends = tie.map(|end| last_short_cut(&mut short_cuts, end));
            while ends[0] != ends[1] {
                ends.sort_unstable();
                let is_root = ends.map(|end| self.parents[end as usize] == Tree::GROUND);
                if let Some(side) = is_root.iter().rposition(|is_root| !is_root) {
                    let node = ends[side] as usize;
                    self.roles[node] = Role::Hinged;
                    short_cuts[node] = self.parents[node];
                    ends[side] = last_short_cut(&mut short_cuts, self.parents[node]);
                    continue;
                }
                // Both have come down to the ground, where the later root joins the earlier.
                let [earlier, later] = ends;
                self.roles[later as usize] = Role::Hinged;
                if earlier != Tree::GROUND {
                    self.roles[earlier as usize] = Role::Hinged;
                    self.parents[later as usize] = earlier;
                    short_cuts[later as usize] = earlier;
                }
                break;
            }
        }
        for node in 0..self.parents.len() {
            if self.is_webbed(node as u32) && self.is_webbed(self.parents[node]) {
                self.roles[node] = Role::Rigid;
            }
        }
    }
}

/// Follows short cuts from a node as far as they lead, and halves their path on the way.
fn last_short_cut(short_cuts: &mut [u32], mut node: u32) -> u32 {
    while short_cuts[node as usize] != node {
        short_cuts[node as usize] = short_cuts[short_cuts[node as usize] as usize];
        node = short_cuts[node as usize];
    }
    node
}
