//! How far a plant has moved from its calm scene. This is the definition, and `shaders/sway.wgsl` does the same on the
//! device.

mod bones;
mod flutter;
mod transform;

use std::fmt;
use std::sync::Arc;

use glam::{Mat3, Vec3, Vec3A};

pub use self::bones::Anchor;
pub use self::flutter::{Flutter, Waves};
pub use self::transform::{BonePose, Transform};
use crate::{Instance, Scene, Segment, Shape, Tree, Vertex};

/// A table of the transforms that take a calm scene to one moment in the wind.
///
/// It has an entry for each *bone*, which is a straight line that parts of the plant are fixed to. The bones are, in
/// this order:
///
/// 1. The nodes of the scene's tree. Each carries its segment or tube, and the organs that name it.
/// 2. One of no length at the base of each sheet.
/// 3. One of no length at each label.
/// 4. One for each tube that spans several nodes.
///
/// A renderer draws the calm scene with it, and so need not be sent a new scene for each frame. [`Sway::applied_to`]
/// gives the same plant as a scene.
pub struct Sway {
    given: Arc<Scene>,
    calm: Arc<Scene>,
    bones: Vec<BonePose>,
    /// The ends of the bones that follow the labels'.
    long_tubes: Vec<[Vec3; 2]>,
    flutter: Flutter,
}

impl fmt::Debug for Sway {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Sway").field("bones", &self.bones.len()).finish_non_exhaustive()
    }
}

impl Sway {
    /// `calm` is what [`Scene::with_fitting_tree`] makes of the `given` scene, and `bones` has the poses of its nodes,
    /// sheets and labels. Any that are missing keep still. The tubes' are worked out from the nodes'.
    pub fn new(given: Arc<Scene>, calm: Arc<Scene>, mut bones: Vec<BonePose>, flutter: Flutter) -> Sway {
        bones.resize(calm.first_tube_bone() as usize, BonePose::STILL);
        let mut sway = Sway { given, calm: calm.clone(), bones, long_tubes: Vec::new(), flutter };
        for tube in calm.long_tubes() {
            sway.bones.push(BonePose::new(sway.at(tube.start_node, tube.start), sway.at(tube.node, tube.end)));
            sway.long_tubes.push([tube.start, tube.end]);
        }
        sway
    }

    /// The scene whose bones these are. Its tree fits it.
    pub fn calm(&self) -> &Arc<Scene> {
        &self.calm
    }

    /// The scene whose parts this moves, if it is asked to move `scene`. The two differ if a program has edited the
    /// scene that the sway was made for, so that its tree had to be fitted.
    pub fn fitted<'a>(&'a self, scene: &'a Arc<Scene>) -> &'a Arc<Scene> {
        if Arc::ptr_eq(scene, &self.given) { &self.calm } else { scene }
    }

    /// The table.
    pub fn bones(&self) -> &[BonePose] {
        &self.bones
    }

    /// The table, so that its memory can serve for another.
    pub fn into_bones(self) -> Vec<BonePose> {
        self.bones
    }

    /// The position in [`Sway::bones`] of the first label's.
    pub fn first_label_bone(&self) -> u32 {
        self.calm.first_label_bone()
    }

    /// How blades move on their stalks.
    pub fn flutter(&self) -> &Flutter {
        &self.flutter
    }

    /// Whether organs of a shape flutter. Solids do not, and blades that lie on each other hold each other still.
    pub fn flutters(shape: &Shape) -> bool {
        !shape.is_solid && !shape.is_packed()
    }

    /// A copy of the calm scene in which everything has moved. Its bounds stay, so that the ground and the light keep
    /// still.
    ///
    /// The scene may also be made of some of the calm scene's parts, if they keep their nodes and their
    /// [anchors](Scene::set_anchors).
    pub fn applied_to(&self, scene: &Scene) -> Scene {
        let calm = if std::ptr::eq(scene, &*self.given) { &*self.calm } else { scene };
        let mut scene = calm.clone();
        for (node, pose) in scene.tree.nodes_mut().iter_mut().zip(&self.bones) {
            node.start += Vec3::from(pose.start.shift());
            node.end += Vec3::from(pose.end.shift());
            node.set_rotation(pose.at(0.5).turn * node.rotation());
        }
        for segment in &mut scene.segments {
            *segment = self.segment(segment);
        }
        for (shape, organs) in calm.shapes.iter().zip(&mut scene.instances) {
            organs.iter_mut().for_each(|organ| *organ = self.organ(shape, organ));
        }
        for (vertex, &anchor) in scene.mesh.vertices.iter_mut().zip(&*calm.anchors()) {
            *vertex = self.vertex(vertex, anchor);
        }
        for (tube, bone) in scene.tubes.iter_mut().zip(calm.bones_of_tubes()) {
            tube.start += Vec3::from(self.at_anchor(Anchor { bone, share: 0.0 }, tube.start).shift());
            tube.end += Vec3::from(self.at_anchor(Anchor { bone, share: 1.0 }, tube.end).shift());
        }
        for (bone, sheet) in (self.calm.first_sheet_bone()..).zip(&mut scene.sheets) {
            sheet.base += Vec3::from(self.pose(bone).end.shift());
        }
        for (bone, label) in (self.first_label_bone()..).zip(&mut scene.labels) {
            label.position += Vec3::from(self.pose(bone).end.shift());
        }
        scene.renew_offsets();
        scene
    }

    /// Where a segment has gone. Its ends go as far as those of its node.
    #[inline]
    pub fn segment(&self, segment: &Segment) -> Segment {
        let BonePose { start, end } = self.pose(segment.node);
        Segment {
            start: segment.start + Vec3::from(start.shift()),
            end: segment.end + Vec3::from(end.shift()),
            ..*segment
        }
    }

    /// Where an organ of a shape has gone.
    #[inline]
    pub fn organ(&self, shape: &Shape, organ: &Instance) -> Instance {
        let mut transform = self.at(organ.node, organ.position);
        if Self::flutters(shape) {
            let left = Vec3A::from(organ.axes.x_axis).normalize_or_zero();
            let heading = Vec3A::from(organ.axes.y_axis).normalize_or_zero();
            let angles = self.flutter.at(organ.position.into(), heading);
            transform = transform.turned(left * angles.x + heading * angles.y);
        }
        let axes = Mat3::from_quat(transform.turn) * organ.axes;
        Instance { axes, position: organ.position + Vec3::from(transform.shift()), ..*organ }
    }

    /// Where a vertex of the scene's mesh has gone.
    #[inline]
    pub fn vertex(&self, vertex: &Vertex, anchor: Anchor) -> Vertex {
        let transform = self.at_anchor(anchor, vertex.position);
        Vertex {
            position: vertex.position + Vec3::from(transform.shift()),
            normal: transform.turn * vertex.normal,
            ..*vertex
        }
    }

    /// The motion of a point that a node carries. It is fixed to the nearest place on the node.
    #[inline]
    pub fn at(&self, node: u32, point: Vec3) -> Transform {
        let share = self.calm.tree.nodes().get(node as usize).map_or(1.0, |node| node.share_at(point));
        self.at_anchor(Anchor { bone: node, share }, point)
    }

    #[inline]
    fn at_anchor(&self, Anchor { bone, share }: Anchor, point: Vec3) -> Transform {
        let [start, end] = self.ends(bone);
        self.pose(bone).at(share).at_offset((point - start.lerp(end, share)).into())
    }

    /// What names a bone that does not exist stands on the ground.
    #[inline]
    fn pose(&self, bone: u32) -> &BonePose {
        self.bones.get(bone as usize).unwrap_or(&self.bones[Tree::GROUND as usize])
    }

    /// The ends of a bone in the calm scene. No vertex is anchored to a label.
    #[inline]
    fn ends(&self, bone: u32) -> [Vec3; 2] {
        let calm = &*self.calm;
        let after = |first: u32| bone.wrapping_sub(first) as usize;
        (calm.tree.nodes().get(bone as usize).map(|node| [node.start, node.end]))
            .or_else(|| calm.sheets.get(after(calm.first_sheet_bone())).map(|sheet| [sheet.base; 2]))
            .or_else(|| self.long_tubes.get(after(calm.first_tube_bone())).copied())
            .unwrap_or_default()
    }
}
