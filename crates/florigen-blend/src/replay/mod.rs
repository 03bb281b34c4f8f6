//! Drawing a plan at one time.

mod walker;

use std::ops::Range;

use florigen_turtle::internal::{Canvas, Corner, Figure, Motion, Organ, Origin, Paint, Pose, Ring, Spot, Stroke};
use glam::{DVec3, FloatExt, Vec3};

pub(super) use self::walker::Walker;
use self::walker::unfolded;
use super::plan::{Anchor, Mark, Plan, Presence, Stem, Step, Wipe};

/// A loose part smaller than this share of itself is a speck, which would only widen the scene's bounds.
const SPECK: f32 = 1.0 / 256.0;

/// A twin swells inside the solid that it divides from, during this share of the step.
const TWIN_SWELLING: f32 = 0.15;

/// `paints` gives the scene's number for each of the plan's pairs of paints. The result is the canvas's number for each
/// of the plan's nodes. The canvas must number the ground and the shared nodes as the plan does.
pub(super) fn draw(plan: &Plan, paints: &[Paint], t: f32, canvas: &mut impl Canvas) -> Vec<u32> {
    let mut walker = Walker::new(t);
    let mut stems = plan.stems.iter();
    walker.prepare(plan);
    walker.points.reserve(plan.vertices.len());
    let mut nodes = Vec::with_capacity(1 + plan.shared_nodes.len() + plan.stems.len());
    nodes.extend(0..=plan.shared_nodes.len() as u32);
    let mut painter = Painter { plan, paints, canvas, nodes, wipe: None, spots: Vec::new(), corners: Vec::new() };
    for &step in &plan.steps {
        let moved = |walker: &Walker, start: &Pose, draws: bool| {
            painter.canvas.motion(0, Motion::Place, &walker.pose);
            if draws && let Some(stem) = stems.next() {
                painter.stem(walker, start, stem);
            }
        };
        if !walker.take(plan, step, moved) {
            painter.mark(&walker, step);
        }
    }
    painter.nodes
}

struct Painter<'a, C> {
    plan: &'a Plan,
    paints: &'a [Paint],
    canvas: &'a mut C,
    /// The canvas's number for each of the plan's nodes so far.
    nodes: Vec<u32>,
    /// For the next stem.
    wipe: Option<&'a Wipe>,
    spots: Vec<Spot>,
    corners: Vec<Corner>,
}

fn within<'a, T>(list: &'a [T], range: &Range<u32>) -> &'a [T] {
    &list[range.start as usize..range.end as usize]
}

impl<C: Canvas> Painter<'_, C> {
    /// With the canvas's number for its node.
    #[inline(always)]
    fn origin<T>(&self, mark: &Mark<T>) -> Origin {
        Origin { node: self.nodes[mark.origin.node as usize], ..mark.origin }
    }

    /// The canvas's number for the node that carries a point. `None` while the span that ends there is being drawn.
    fn node_of_point(&self, point: u32) -> Option<u32> {
        self.nodes.get(self.plan.point_nodes[point as usize] as usize).copied()
    }

    /// Draws a segment as a child of the node in `origin`, and gives its own node.
    #[inline(always)]
    fn segment(&mut self, origin: Origin, start: &Pose, end: DVec3, stroke: &Stroke) -> u32 {
        let node = self.canvas.node(origin, start, end);
        self.canvas.segment(Origin { node, ..origin }, start, end, stroke);
        node
    }

    #[inline(always)]
    fn stem(&mut self, walker: &Walker, start: &Pose, mark: &Mark<Stem>) {
        let stem = &mark.what;
        let t = walker.t;
        let share = walker.share(mark.presence);
        let origin = self.origin(mark);
        if share < SPECK && stem.hidden_width == 0.0 {
            // It is not drawn, but it still carries what follows it.
            return self.nodes.push(self.canvas.node(origin, start, walker.pose.position));
        }
        let blend = |[old, new]: [[f32; 2]; 2]| [old[0].lerp(new[0], t), old[1].lerp(new[1], t)];
        let [base, tip] = blend(stem.widths);
        let shown = |width: f32| width.min(stem.hidden_width).lerp(width, share);
        let [old, new] = stem.joints;
        let stroke = Stroke {
            widths: [shown(base), shown(tip)],
            paints: [self.paints[stem.paints[0] as usize], self.paints[stem.paints[1] as usize]],
            joint: if old < 0.0 {
                old
            } else {
                old.lerp(new, t) * if mark.is_rigid { 1.0 } else { (4.0 * share).min(1.0) }
            },
            sides: stem.sides[usize::from(t >= 0.5)],
            along: blend(stem.along),
        };
        let node = match self.wipe.take() {
            Some(wipe) => self.wiped_stem(walker, start, origin, &stroke, wipe),
            None => self.segment(origin, start, walker.pose.position, &stroke),
        };
        self.nodes.push(node);
    }

    /// Draws it in two, with the new paint behind the front and the old before it. The result is its last node.
    #[inline(never)]
    fn wiped_stem(&mut self, walker: &Walker, start: &Pose, mut origin: Origin, stroke: &Stroke, wipe: &Wipe) -> u32 {
        let crossed = f32::inverse_lerp(wipe.window[0], wipe.window[1], walker.t).clamp(0.0, 1.0);
        let [old, new] = wipe.paints.map(|paints| paints.map(|pair| self.paints[pair as usize]));
        let (front, lower, upper) = if wipe.is_upwards { (crossed, new, old) } else { (1.0 - crossed, old, new) };
        let from = start.position;
        let to = walker.pose.position;
        for (shares, paints) in [([0.0, front], lower), ([front, 1.0], upper)] {
            if shares[0] < shares[1] {
                let [base, tip] = shares.map(|share| from.lerp(to, share.into()));
                let part = Stroke { paints, ..stroke.between(shares) };
                origin.node = self.segment(origin, &Pose { position: base, ..*start }, tip, &part);
            }
        }
        origin.node
    }

    #[inline(never)]
    fn mark(&mut self, walker: &Walker, step: Step) {
        let plan = self.plan;
        let t = walker.t;
        let pose = &walker.pose;
        let paint = |blend: Paint| self.paints[blend as usize];
        match step {
            Step::Wipe(index) => self.wipe = Some(&plan.wipes[index as usize]),
            Step::Organ(index) | Step::Twin(index) => {
                let mark @ Mark { what: [a, b], .. } = &plan.organs[index as usize];
                let Some(mut size) = size(walker, mark) else { return };
                if matches!(step, Step::Twin(_)) {
                    size = (t / TWIN_SWELLING).min(1.0);
                }
                let scale = Vec3::lerp(a.scale, b.scale, t) * size;
                if scale.abs().max_element() >= SPECK * a.scale.abs().max(b.scale.abs()).max_element() {
                    let age = a.age.lerp(b.age, t);
                    let form = a.form.mix(b.form, t);
                    // It is mapped for an image for as long as any of that shows.
                    let shows_older = t <= 0.0 || t < 1.0 && a.is_remapped;
                    let mapped = if shows_older && a.is_remapped != b.is_remapped { a } else { b };
                    let organ = Organ { scale, paint: paint(b.paint), age, form, ..*mapped };
                    self.canvas.organ(self.origin(mark), pose, &organ);
                }
            }
            Step::Ring(index) => {
                let mark @ Mark { what: [a, b], .. } = &plan.rings[index as usize];
                let Some(size) = size(walker, mark) else { return };
                let diameter = a.diameter.lerp(b.diameter, t) * size;
                let width = a.width.lerp(b.width, t) * size;
                self.canvas.ring(self.origin(mark), pose, &Ring { diameter, width, paint: paint(b.paint), ..*b });
            }
            Step::Label(index) => {
                let mark @ Mark { what: (texts, blend), presence, .. } = &plan.labels[index as usize];
                if walker.share(*presence) >= 0.5 {
                    self.canvas.label(self.origin(mark), pose, &texts[usize::from(t >= 0.5)], paint(*blend));
                }
            }
            Step::Polygon(index) => {
                let mark = &plan.polygons[index as usize];
                let vertices @ [first, ..] = within(&plan.vertices, &mark.what) else { return };
                if walker.share(mark.presence) < SPECK {
                    return;
                }
                self.spots.clear();
                self.spots.extend(vertices.iter().map(|vertex| {
                    let mut position = walker.points[vertex.point as usize].position;
                    if let Some([old, new]) = plan.gaps.get(vertex.gaps as usize) {
                        position += old.lerp(*new, t.into());
                    }
                    Spot { position, paint: paint(vertex.paint), point: 0 }
                }));
                self.canvas.polygon(self.origin(mark), walker.points[first.point as usize].rotation, &self.spots);
            }
            Step::Figure(index) => self.figure(walker, &plan.figures[index as usize]),
            _ => {}
        }
    }

    fn figure(&mut self, walker: &Walker, mark: &Mark<(Option<Figure>, Range<u32>)>) {
        let (figure, anchors) = &mark.what;
        let origin = self.origin(mark);
        let is_speck = walker.share(mark.presence) < SPECK && (mark.is_rigid || figure.is_some());
        self.corners.clear();
        for anchor in within(&self.plan.anchors, anchors).iter().filter(|_| !is_speck) {
            let node = self.node_of_point(anchor.points[1]).unwrap_or(origin.node);
            self.corners.push(corner(walker, anchor, self.paints[anchor.paint as usize], node));
        }
        match (figure, &mut self.corners[..]) {
            (Some(_), []) => {}
            (Some(figure), corners) => self.canvas.figure(origin, *figure, corners),
            (None, [from, to]) => {
                self.canvas.tube(origin, Some(from), to);
                self.nodes.push(to.node);
            }
            (None, _) => self.nodes.push(origin.node),
        }
    }
}

/// An organ's share of its full size; `None` for a speck.
fn size<T>(walker: &Walker, mark: &Mark<T>) -> Option<f32> {
    let share = walker.share(mark.presence);
    // One that gives way to another shrinks late, which keeps the pair from looking shrunken.
    let keeps_form = mark.is_rigid && mark.presence == Presence::Leaving;
    (share >= SPECK).then_some(if keeps_form { share } else { unfolded(share) })
}

fn corner(walker: &Walker, anchor: &Anchor, paint: Paint, node: u32) -> Corner {
    let t = f64::from(walker.t);
    let [from, to] = anchor.points.map(|point| walker.points[point as usize].position);
    let [old, new] = anchor.facings.map(|point| walker.points[point as usize].rotation);
    let pose = Pose {
        position: from.lerp(to, t) + anchor.gaps[0].lerp(anchor.gaps[1], t),
        rotation: if anchor.facings[0] == anchor.facings[1] { old } else { old.slerp(new, t) },
    };
    let mut section = anchor.sections[0].mix(&anchor.sections[1], walker.t);
    section.paint = paint;
    Corner { pose, section, point: 0, node }
}
