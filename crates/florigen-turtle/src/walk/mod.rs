//! The turtle: reads modules, keeps its state, and tells a [`Canvas`] what it does.

mod command;
mod extended;
mod figures;
mod forward;
mod palette;
mod state;
mod tropism;

use std::rc::Rc;

use glam::{DQuat, Vec2, Vec3};
use rustc_hash::FxHashMap;

use self::command::Command;
pub use self::command::Commands;
use self::figures::{OpenFigure, Patch};
use self::forward::Tapering;
use self::palette::{Coat, Colour, Palette};
use self::state::{Settings, State};
use crate::mark::{Canvas, Corner, Limb, Motion, Organ, Paint};
use crate::pose::{Axis, HalfAngles, Pose};
use crate::{Material, Setup, Surface, WidthStep};

const MIN_WIDTH: f32 = 1e-7;

/// Fills a label's format, given by its number, with values.
pub type Formatter<'a> = &'a dyn Fn(usize, &[f32]) -> String;

pub struct Turtle<'a, C> {
    pub canvas: C,
    /// Colours by the position of the source module, in place of the model's own.
    pub tints: Option<&'a [Paint]>,
    /// Where mechanics has put the limbs still to come, and their colours if they have their own.
    pub limbs: &'a [Limb],
    pub limb_paints: &'a [Paint],
    setup: &'a Setup,
    commands: &'a Commands,
    format: Formatter<'a>,
    state: State,
    /// The first `depth` are in use. The rest stay, since overwriting one is quicker than making it.
    saved: Vec<State>,
    depth: usize,
    palette: Palette,
    source: u32,
    /// The modules so far of a cpfg command such as `@Gc`.
    prefix: String,
    tapering: Option<Tapering>,
    figures: Vec<OpenFigure>,
    corners: Vec<Corner>,
    patches: FxHashMap<i32, Patch>,
    system_scales: Vec<f32>,
    half_angles: HalfAngles,
}

impl<'a, C: Canvas> Turtle<'a, C> {
    pub fn new(setup: &'a Setup, commands: &'a Commands, format: Formatter<'a>, canvas: C) -> Self {
        let (front, back) = (Colour::plain(setup.colours.0), setup.colours.1.map(Colour::plain));
        let coat = Coat { front, back, texture: 0, on_surface: false };
        let mut palette = Palette::new(setup);
        let settings = Settings {
            elasticities: setup.tropisms.iter().map(|tropism| tropism.elasticity).collect(),
            sides: setup.sides,
            contour: 0,
            axis_tangents: [if setup.is_cpfg() { 1.2 } else { 1.0 }; 2],
            radius_tangents: [Vec2::ZERO; 2],
            tangents_scale: false,
        };
        let state = State {
            pose: Pose::default(),
            reference: DQuat::IDENTITY,
            arrival: Vec3::ZERO,
            width: setup.width,
            scale: setup.scale,
            along: 0.0,
            coat,
            paint: palette.paint(coat, setup),
            settings: Rc::new(settings),
            tube: None,
        };
        Self {
            canvas,
            tints: None,
            limbs: &[],
            limb_paints: &[],
            setup,
            commands,
            format,
            state,
            saved: Vec::new(),
            depth: 0,
            palette,
            source: 0,
            prefix: String::new(),
            tapering: None,
            figures: Vec::new(),
            corners: Vec::new(),
            patches: FxHashMap::default(),
            system_scales: Vec::new(),
            half_angles: HalfAngles::new(),
        }
    }

    /// The canvas, and the materials that its paints refer to.
    pub fn finish(mut self) -> (C, Vec<Material>) {
        self.end_taper();
        (self.canvas, self.palette.materials)
    }

    /// Adds a material for [`Turtle::tints`] to use.
    pub fn add_material(&mut self, material: Material) -> Paint {
        self.palette.materials.push(material);
        self.palette.materials.len() as Paint - 1
    }

    /// The memory used so far.
    pub fn bytes(&self) -> usize {
        self.canvas.bytes()
            + size_of_val(&*self.saved)
            + size_of_val(&*self.corners)
            + size_of_val(&*self.palette.materials)
    }

    pub fn pose(&self) -> Pose {
        self.state.pose
    }

    /// How many modules of a cpfg command such as `~l` have been read so far.
    pub fn letters_pending(&self) -> usize {
        self.prefix.chars().count()
    }

    /// Turns about the world's axes, as the user's hand does.
    pub fn turn(&mut self, source: u32, rotation: DQuat) {
        (self.source, self.state.pose.rotation) = (source, rotation * self.state.pose.rotation);
        self.state.reference = rotation * self.state.reference;
        self.moved(Motion::Shift);
    }

    #[inline]
    pub fn is_in_tube(&self) -> bool {
        self.state.tube.is_some() || !self.figures.is_empty()
    }

    /// Whether the module about to be read is a command, or the end of one.
    pub fn obeys(&self, symbol: u16) -> bool {
        !self.prefix.is_empty() || self.commands.is_command(symbol)
    }

    /// Fills the parameters of the module about to be read, if it is a query.
    pub fn answer(&self, symbol: u16, parameters: &mut [f32], before_step: bool) {
        let letter = self.commands.letters[usize::from(symbol)];
        let kind = match self.commands.by_symbol[usize::from(symbol)] {
            Command::Query(kind) => kind,
            _ if self.prefix == "?" => letter,
            _ if !self.prefix.is_empty() => return,
            _ if self.setup.is_cpfg() && before_step && letter == 's' && matches!(parameters.len(), 2 | 3) => 'P',
            _ => return,
        };
        let pose = &self.state.pose;
        let values: &[f64] = match kind {
            'P' => &pose.position.to_array(),
            'H' => &pose.heading().to_array(),
            'L' => &pose.left().to_array(),
            'U' => &pose.up().to_array(),
            'Q' => &[pose.rotation.w, pose.rotation.x, pose.rotation.y, pose.rotation.z],
            _ => &[],
        };
        parameters.iter_mut().zip(values).for_each(|(parameter, &value)| *parameter = value as f32);
    }

    #[inline(always)]
    pub fn read(&mut self, source: u32, symbol: u16, parameters: &[f32]) {
        self.source = source;
        // Most modules are among these few, and plain tests on them are predicted better than a table's jump.
        if self.prefix.is_empty() {
            if Some(symbol) == self.commands.push {
                return self.push();
            } else if Some(symbol) == self.commands.pop {
                return self.pop();
            }
            match self.commands.by_symbol[usize::from(symbol)] {
                Command::Rotate(axis, sign) => {
                    return self.rotate(axis, sign * parameters.first().unwrap_or(&self.setup.angle));
                }
                Command::Nothing => return,
                _ => {}
            }
        }
        self.obey(symbol, parameters);
    }

    #[inline(never)]
    fn obey(&mut self, symbol: u16, parameters: &[f32]) {
        let (mut command, spelt) = (&self.commands.by_symbol[usize::from(symbol)], &mut None);
        if !self.prefix.is_empty() || matches!(command, Command::Prefix) {
            command = spelt.insert(self.spell(symbol, parameters.len()));
        }
        let first = parameters.first().copied();
        match *command {
            Command::Nothing | Command::Prefix | Command::Query(_) => {}
            Command::Forward { draws, adds_vertex } => {
                self.forward(first.unwrap_or(self.setup.length) * self.state.scale, draws);
                if adds_vertex && !self.figures.is_empty() {
                    self.add_vertex();
                }
            }
            Command::Rotate(axis, sign) => self.rotate(axis, sign * first.unwrap_or(self.setup.angle)),
            Command::TurnAround => self.rotate(Axis::Turn, 180.0),
            Command::Push => self.push(),
            Command::Pop => self.pop(),
            Command::Width { widens } => self.set_width(first, widens),
            Command::Colour { back, step } => self.set_colour(parameters, back, step),
            Command::Elasticity => self.set_elasticity(0, first, 1.0, None),
            Command::OpenPolygon => self.open_figure(parameters),
            Command::Vertex => self.add_vertex(),
            Command::ClosePolygon => self.close_figure(),
            Command::Surface(surface) => self.surface(&surface, parameters),
            Command::EnterSystem => {
                self.system_scales.push(parameters.get(1).copied().unwrap_or(1.0));
                self.rescale(parameters.get(1).copied().unwrap_or(1.0));
            }
            Command::LeaveSystem => {
                let factor = self.system_scales.pop().filter(|&factor| factor != 0.0);
                self.rescale(factor.unwrap_or(1.0).recip());
            }
            Command::Extended(extended) => self.extended(extended, parameters),
        }
    }

    #[inline(always)]
    fn push(&mut self) {
        self.end_taper();
        match self.saved.get_mut(self.depth) {
            Some(slot) => slot.set(&self.state),
            None => self.saved.push(self.state.clone()),
        }
        self.depth += 1;
        self.moved(Motion::Push);
    }

    #[inline(always)]
    fn pop(&mut self) {
        self.end_taper();
        if let Some(depth) = self.depth.checked_sub(1) {
            self.state.set(&self.saved[depth]);
            self.depth = depth;
            self.moved(Motion::Pop);
        }
    }

    /// cpfg's `@Gc(2)` is three modules; this gathers them.
    fn spell(&mut self, symbol: u16, arity: usize) -> Command {
        let (letter, alone) =
            (self.commands.letters[usize::from(symbol)], self.commands.by_symbol[usize::from(symbol)]);
        if self.prefix == "?" || self.prefix == "@D" && !matches!(letter, 'i' | 'd') {
            self.prefix.clear();
            if !matches!(alone, Command::Prefix) {
                return alone;
            }
        }
        self.prefix.push(letter);
        let command = command::named(&self.prefix, arity, self.setup);
        if !matches!(command, Command::Prefix) {
            self.prefix.clear();
        }
        command
    }

    #[inline]
    fn moved(&mut self, motion: Motion) {
        self.canvas.motion(self.source, motion, &self.state.pose, self.state.pose.rotation);
    }

    #[inline]
    fn paint(&self) -> Paint {
        self.tints.map_or(self.state.paint, |tints| tints[self.source as usize])
    }

    #[inline(always)]
    fn rotate(&mut self, axis: Axis, degrees: f32) {
        self.state.pose.rotation = axis.rotate(self.state.pose.rotation, self.half_angles.of(degrees.into()));
        self.moved(Motion::Rotate(axis, degrees));
    }

    fn set_width(&mut self, given: Option<f32>, widens: bool) {
        let State { width, scale, .. } = self.state;
        let width = match (given, self.setup.width_step) {
            (Some(given), _) => given * scale,
            (None, WidthStep::Add(step)) => width + if widens { step } else { -step } * scale,
            (None, WidthStep::Multiply(factor)) => width * if widens { factor } else { factor.recip() },
        };
        self.state.width = if width < MIN_WIDTH { MIN_WIDTH } else { width };
    }

    fn rescale(&mut self, factor: f32) {
        self.state.scale *= factor;
        self.state.width *= factor;
    }

    fn set_colour(&mut self, parameters: &[f32], back: bool, step: i32) {
        let (setup, coat) = (self.setup, &mut self.state.coat);
        let colour = match (back, &mut coat.back) {
            (false, _) => &mut coat.front,
            (true, None) if setup.is_cpfg() => return,
            (true, back) => back.get_or_insert(coat.front),
        };
        *colour = match parameters {
            [] => colour.stepped(step.saturating_mul(setup.colour_steps[usize::from(back)]), setup),
            _ => Colour::selected(parameters, setup),
        };
        self.state.paint = self.palette.paint(*coat, setup);
    }

    /// Sets an elasticity, or else changes it by `change` or by its own step.
    fn set_elasticity(&mut self, index: usize, value: Option<f32>, sign: f32, change: Option<f32>) {
        if let Some(tropism) = self.setup.tropisms.get(index) {
            let elasticity = &mut Rc::make_mut(&mut self.state.settings).elasticities[index];
            *elasticity = value.unwrap_or(*elasticity + sign * change.unwrap_or(tropism.step));
        }
    }

    /// The paint for a bicubic surface, which may bring its own texture.
    fn surface_paint(&mut self, texture: u16) -> Paint {
        let texture = if texture == 0 { self.state.coat.texture } else { texture };
        match self.tints {
            Some(_) => self.paint(),
            None => self.palette.paint(Coat { texture, on_surface: true, ..self.state.coat }, self.setup),
        }
    }

    fn organ(&mut self, organ: Organ) {
        let paint =
            self.setup.shape_paints.get(&organ.shape).filter(|_| self.tints.is_none()).map_or(organ.paint, |&own| own);
        self.canvas.organ(self.source, &self.state.pose, &Organ { paint, ..organ });
    }

    fn surface(&mut self, surface: &Surface, parameters: &[f32]) {
        self.end_taper();
        let factors = match *parameters {
            [size, ..] if self.setup.plant_shapes.contains(&surface.shape) => Vec3::splat(size),
            [a, b, c, ..] => Vec3::new(a, b, c),
            [width, length] if !self.setup.is_cpfg() => Vec3::new(width, length, length),
            [a, ..] => Vec3::splat(a),
            [] => Vec3::ONE,
        };
        let paint = self.surface_paint(surface.texture);
        let whole = self.setup.texture(self.palette.materials[paint as usize].texture).is_some_and(|t| t.whole_surface);
        let shape = if whole { surface.whole_shape } else { surface.shape };
        let hidden = self.setup.is_cpfg() && factors.cmpeq(Vec3::ZERO).any();
        let scale = if hidden { Vec3::ZERO } else { factors * self.state.scale };
        self.organ(Organ { shape, scale, paint, age: parameters.get(1).copied().unwrap_or(1.0), upright: false });
        if surface.end != Vec3::ZERO {
            let offset = (surface.end * factors.x * self.state.scale).as_dvec3();
            let pose = &mut self.state.pose;
            pose.position += pose.left() * offset.x + pose.heading() * offset.y + pose.up() * offset.z;
            self.state.arrival = Vec3::ZERO;
            self.moved(Motion::Shift);
        }
    }
}
