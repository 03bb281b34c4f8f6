//! Drawing a plan at one time.

mod walker;

use std::ops::Range;

use florigen_turtle::internal::{Canvas, Corner, Motion, Organ, Paint, Pose, Ring, Spot, Stroke};
use glam::{FloatExt, Vec3};

pub(super) use self::walker::Walker;
use self::walker::unfolded;
use super::plan::{Anchor, Mark, Plan, Presence, Stem, Step, Wipe};

/// A loose part smaller than this share of itself is a speck, which would only widen the scene's bounds.
const SPECK: f32 = 1.0 / 256.0;

/// A twin swells inside the solid that it divides from, during this share of the step.
const TWIN_SWELLING: f32 = 0.15;

/// `paints` gives the scene's number for each of the plan's pairs of paints.
pub(super) fn draw(plan: &Plan, paints: &[Paint], t: f32, canvas: &mut impl Canvas) {
    let (mut walker, mut stems) = (Walker::new(t), plan.stems.iter());
    walker.prepare(plan);
    walker.points.reserve(plan.vertices.len());
    let mut painter = Painter { plan, paints, canvas, wipe: None, spots: Vec::new(), corners: Vec::new() };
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
}

struct Painter<'a, C> {
    plan: &'a Plan,
    paints: &'a [Paint],
    canvas: &'a mut C,
    /// For the next stem.
    wipe: Option<&'a Wipe>,
    spots: Vec<Spot>,
    corners: Vec<Corner>,
}

fn within<'a, T>(list: &'a [T], range: &Range<u32>) -> &'a [T] {
    &list[range.start as usize..range.end as usize]
}

impl<C: Canvas> Painter<'_, C> {
    #[inline(always)]
    fn stem(&mut self, walker: &Walker, start: &Pose, mark: &Mark<Stem>) {
        let stem = &mark.what;
        let t = walker.t;
        let share = walker.share(mark.presence);
        if share < SPECK && stem.hidden_width == 0.0 {
            return;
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
        match self.wipe.take() {
            Some(wipe) => self.wiped_stem(walker, start, mark.source, &stroke, wipe),
            None => self.canvas.segment(mark.source, start, walker.pose.position, &stroke),
        }
    }

    /// Draws it in two, with the new paint behind the front and the old before it.
    #[inline(never)]
    fn wiped_stem(&mut self, walker: &Walker, start: &Pose, source: u32, stroke: &Stroke, wipe: &Wipe) {
        let crossed = f32::inverse_lerp(wipe.window[0], wipe.window[1], walker.t).clamp(0.0, 1.0);
        let [old, new] = wipe.paints.map(|paints| paints.map(|pair| self.paints[pair as usize]));
        let (front, lower, upper) = if wipe.is_upwards { (crossed, new, old) } else { (1.0 - crossed, old, new) };
        let (from, to) = (start.position, walker.pose.position);
        for (shares, paints) in [([0.0, front], lower), ([front, 1.0], upper)] {
            if shares[0] < shares[1] {
                let [base, tip] = shares.map(|share| from.lerp(to, share.into()));
                let part = Stroke { paints, ..stroke.between(shares) };
                self.canvas.segment(source, &Pose { position: base, ..*start }, tip, &part);
            }
        }
    }

    #[inline(never)]
    fn mark(&mut self, walker: &Walker, step: Step) {
        let (plan, t, pose) = (self.plan, walker.t, &walker.pose);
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
                    let (age, form) = (a.age.lerp(b.age, t), a.form.mix(b.form, t));
                    // It is mapped for an image for as long as any of that shows.
                    let shows_older = t <= 0.0 || t < 1.0 && a.is_remapped;
                    let mapped = if shows_older && a.is_remapped != b.is_remapped { a } else { b };
                    let organ = Organ { scale, paint: paint(b.paint), age, form, ..*mapped };
                    self.canvas.organ(mark.source, pose, &organ);
                }
            }
            Step::Ring(index) => {
                let mark @ Mark { what: [a, b], .. } = &plan.rings[index as usize];
                let Some(size) = size(walker, mark) else { return };
                let diameter = a.diameter.lerp(b.diameter, t) * size;
                let width = a.width.lerp(b.width, t) * size;
                self.canvas.ring(mark.source, pose, &Ring { diameter, width, paint: paint(b.paint), ..*b });
            }
            Step::Label(index) => {
                let Mark { what: (texts, blend), source, presence, .. } = &plan.labels[index as usize];
                if walker.share(*presence) >= 0.5 {
                    self.canvas.label(*source, pose, &texts[usize::from(t >= 0.5)], paint(*blend));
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
                self.canvas.polygon(mark.source, walker.points[first.point as usize].rotation, &self.spots);
            }
            Step::Figure(index) => {
                let mark @ Mark { what: (figure, anchors), .. } = &plan.figures[index as usize];
                if walker.share(mark.presence) < SPECK && (mark.is_rigid || figure.is_some()) {
                    return;
                }
                let anchors = within(&plan.anchors, anchors);
                self.corners.clear();
                self.corners.extend(anchors.iter().map(|anchor| corner(walker, anchor, paint(anchor.paint))));
                match (figure, &self.corners[..]) {
                    (Some(figure), corners) => self.canvas.figure(mark.source, *figure, corners),
                    (None, [from, to]) => _ = self.canvas.tube(mark.source, Some(from), to),
                    _ => {}
                }
            }
            _ => {}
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

fn corner(walker: &Walker, anchor: &Anchor, paint: Paint) -> Corner {
    let t = f64::from(walker.t);
    let [from, to] = anchor.points.map(|point| walker.points[point as usize].position);
    let [old, new] = anchor.facings.map(|point| walker.points[point as usize].rotation);
    let pose = Pose {
        position: from.lerp(to, t) + anchor.gaps[0].lerp(anchor.gaps[1], t),
        rotation: if anchor.facings[0] == anchor.facings[1] { old } else { old.slerp(new, t) },
    };
    let mut section = anchor.sections[0].mix(&anchor.sections[1], walker.t);
    section.paint = paint;
    Corner { pose, section, point: 0 }
}
