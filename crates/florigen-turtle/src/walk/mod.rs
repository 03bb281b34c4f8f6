//! The turtle: reads modules, keeps its state, and tells a [`Canvas`] what it does.

mod attributes;
mod command;
mod extended;
mod figures;
mod forward;
mod organs;
mod palette;
mod state;
mod tropism;

use florigen_scene::{Material, Tree};
use glam::{DQuat, Vec2, Vec3};
use rustc_hash::FxHashMap;

pub use self::command::Commands;
use self::command::{Command, Extended, Shortcut};
use self::figures::{OpenFigure, Patch};
use self::forward::Tapering;
pub use self::palette::Palette;
use self::palette::{Coat, Colour};
pub use self::state::Bookmark;
use self::state::{Settings, State};
use crate::mark::{Canvas, Corner, Limb, Motion, Origin, Paint, Spot};
use crate::pose::{Axis, HalfAngles, Pose};
use crate::setup::Setup;

/// Fills a label's format, given by its number, with values.
pub type Formatter<'a> = Box<dyn Fn(usize, &[f32]) -> String + 'a>;

/// Reads the modules of a word one by one, and tells its canvas what it does.
pub struct Turtle<'a, C> {
    /// What receives the walk.
    pub canvas: C,
    /// Colours by the position of the source module, in place of the model's own.
    tints: Option<&'a [u8]>,
    first_tint: Paint,
    /// Where mechanics has put the limbs that are still to come.
    pub limbs: &'a [Limb],
    /// The tints of those limbs, if they have their own.
    pub limb_tints: &'a [u8],
    setup: &'a Setup,
    commands: &'a Commands,
    /// The shortcuts of `commands`, or none in the middle of a cpfg command.
    shortcuts: &'a [Shortcut],
    format: Formatter<'a>,
    state: State,
    saved: Vec<State>,
    /// The settings of each open branch that has changed any. Later entries are kept only for their memory.
    settings: Vec<Settings>,
    palette: Palette,
    source: u32,
    /// The modules so far of a cpfg command such as `@Gc`.
    prefix: String,
    tapering: Option<Tapering>,
    figures: Vec<OpenFigure>,
    corners: Vec<Corner>,
    spots: Vec<Spot>,
    patches: FxHashMap<i32, Patch>,
    system_scales: Vec<f32>,
    half_angles: HalfAngles,
}

impl<'a, C: Canvas> Turtle<'a, C> {
    /// A turtle at the origin, heading up.
    pub fn new(setup: &'a Setup, commands: &'a Commands, format: Formatter<'a>, canvas: C) -> Self {
        let front = Colour::plain(setup.colours.0);
        let back = setup.colours.1.map(Colour::plain);
        let coat = Coat { front, back, texture: 0, on_surface: false };
        let mut palette = Palette::new(setup);
        let settings = Settings {
            elasticities: setup.tropisms.iter().map(|tropism| tropism.elasticity).collect(),
            back_colour: back,
            texture: 0,
            along: 0.0,
            sides: setup.sides,
            contour: 0,
            axis_tangents: [if setup.conventions.long_tube_tangents { 1.2 } else { 1.0 }; 2],
            radius_tangents: [Vec2::ZERO; 2],
            tangents_scale: false,
            tube: None,
        };
        let state = State {
            pose: Pose::default(),
            reference: DQuat::IDENTITY,
            arrival: Vec3::ZERO,
            width: setup.width,
            scale: setup.scale,
            node: Tree::GROUND,
            colour: front,
            paint: palette.paint(coat, setup),
            settings: 0,
            bends: setup.bends_at_moves(&settings.elasticities),
            is_in_tube: false,
        };
        Self {
            canvas,
            tints: None,
            first_tint: 0,
            limbs: &[],
            limb_tints: &[],
            setup,
            commands,
            shortcuts: &commands.shortcuts,
            format,
            state,
            saved: Vec::new(),
            settings: vec![settings],
            palette,
            source: 0,
            prefix: String::new(),
            tapering: None,
            figures: Vec::new(),
            corners: Vec::new(),
            spots: Vec::new(),
            patches: FxHashMap::default(),
            system_scales: Vec::new(),
            half_angles: HalfAngles::default(),
        }
    }

    /// The canvas, and the materials that its paints refer to.
    pub fn finish(mut self) -> (C, Palette) {
        self.end_taper();
        (self.canvas, self.palette)
    }

    /// The canvas with all that has been read on it. A segment that still tapers ends here, as it would at a bracket.
    pub fn settled_canvas(&mut self) -> &mut C {
        self.end_taper();
        &mut self.canvas
    }

    /// Colours each module of the word with one of `materials`, in place of the model's own.
    pub fn tint(&mut self, materials: &[Material], by_module: &'a [u8]) {
        self.first_tint = self.palette.materials.len() as Paint;
        self.tints = Some(by_module);
        self.palette.materials.extend(materials);
    }

    /// The memory used so far.
    pub fn bytes(&self) -> usize {
        self.canvas.bytes()
            + size_of_val(&*self.saved)
            + size_of_val(&*self.settings)
            + size_of_val(&*self.corners)
            + size_of_val(&*self.spots)
            + size_of_val(&*self.palette.materials)
    }

    /// Where it is, and which way it faces.
    pub fn pose(&self) -> Pose {
        self.state.pose
    }

    /// How many modules of a cpfg command such as `~l` have been read so far.
    pub fn letters_pending(&self) -> usize {
        self.prefix.chars().count()
    }

    /// Turns about the world's axes, as the user's hand does.
    pub fn turn(&mut self, source: u32, rotation: DQuat) {
        self.source = source;
        self.state.reference = rotation * self.state.reference;
        self.shift(Pose { rotation: rotation * self.state.pose.rotation, ..self.state.pose });
    }

    /// Whether a polygon or a tube is open.
    pub fn is_in_figure(&self) -> bool {
        self.state.is_in_tube || !self.figures.is_empty()
    }

    /// Whether the module about to be read is a command, or the end of one.
    pub fn obeys(&self, symbol: u16) -> bool {
        !self.prefix.is_empty() || self.commands.is_command(symbol)
    }

    /// Whether [`Turtle::answer`] could fill a module's parameters.
    #[inline]
    pub fn may_answer(&self, symbol: u16) -> bool {
        self.commands.may_ask[usize::from(symbol)]
    }

    /// Fills the parameters of the module about to be read, if it is a query.
    pub fn answer(&self, symbol: u16, parameters: &mut [f32], before_step: bool) {
        let letter = self.commands.letters[usize::from(symbol)];
        let kind = match self.commands.by_symbol[usize::from(symbol)] {
            Command::Query(kind) => kind,
            _ if self.prefix == "?" => letter,
            _ if !self.prefix.is_empty() => return,
            _ if self.setup.conventions.spells_commands
                && before_step
                && letter == 's'
                && matches!(parameters.len(), 2 | 3) =>
            {
                'P'
            }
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
        for (parameter, &value) in parameters.iter_mut().zip(values) {
            *parameter = value as f32;
        }
    }

    /// Obeys one module. The result is true after a command that may have added thousands of vertices.
    #[inline(always)]
    pub fn read(&mut self, source: u32, symbol: u16, parameters: &[f32]) -> bool {
        self.source = source;
        // Most modules are among these few, and plain tests on them are predicted better than a table's jump.
        let Shortcut { flags, axis, sign } = self.shortcuts.get(usize::from(symbol)).copied().unwrap_or(Shortcut::NONE);
        if flags & Shortcut::ROTATES != 0 {
            self.rotate(axis, sign * parameters.first().unwrap_or(&self.setup.angle));
        } else if flags & Shortcut::PUSHES != 0 {
            self.push();
        } else if flags & Shortcut::POPS != 0 {
            self.pop();
        } else if flags == 0 {
            return self.obey(symbol, parameters);
        }
        false
    }

    #[inline(never)]
    fn obey(&mut self, symbol: u16, parameters: &[f32]) -> bool {
        match &self.commands.by_symbol[usize::from(symbol)] {
            _ if self.shortcuts.is_empty() => self.obey_spelt(symbol, parameters),
            Command::Prefix => self.obey_spelt(symbol, parameters),
            &Command::Forward { draws, adds_vertex } => self.step(parameters, draws, adds_vertex),
            command => self.carry_out(command, parameters),
        }
    }

    #[inline(never)]
    fn obey_spelt(&mut self, symbol: u16, parameters: &[f32]) -> bool {
        let command = self.spell(symbol, parameters.len());
        self.shortcuts = if self.prefix.is_empty() { &self.commands.shortcuts } else { &[] };
        self.carry_out(&command, parameters)
    }

    #[inline(always)]
    fn step(&mut self, parameters: &[f32], draws: bool, adds_vertex: bool) -> bool {
        self.forward(parameters.first().unwrap_or(&self.setup.length) * self.state.scale, draws);
        if adds_vertex && !self.figures.is_empty() {
            self.add_vertex();
        }
        !self.corners.is_empty()
    }

    #[inline(never)]
    fn carry_out(&mut self, command: &Command, parameters: &[f32]) -> bool {
        let first = parameters.first().copied();
        match *command {
            Command::Nothing | Command::Prefix | Command::Query(_) => {}
            Command::Forward { draws, adds_vertex } => return self.step(parameters, draws, adds_vertex),
            Command::Rotate(axis, sign) => self.rotate(axis, sign * first.unwrap_or(self.setup.angle)),
            Command::TurnAround => self.rotate(Axis::Turn, 180.0),
            Command::Push => self.push(),
            Command::Pop => self.pop(),
            Command::Width { widens } => self.set_width(first, widens),
            Command::Colour { back, step } => self.set_colour(parameters, back, step),
            Command::Elasticity => self.set_elasticity(0, first, 1.0, None),
            Command::OpenPolygon => self.open_figure(parameters),
            Command::Vertex => self.add_vertex(),
            Command::ClosePolygon => return self.close_figure(),
            Command::Surface(surface, fields) => self.surface(&surface, fields, parameters),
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
        !self.corners.is_empty()
            || matches!(command, Command::Extended(Extended::ContinueTube { .. } | Extended::DrawPatch))
    }

    #[inline(always)]
    fn push(&mut self) {
        self.end_taper();
        // Unlike a plain push, this copies it only once.
        self.saved.extend_from_slice(std::slice::from_ref(&self.state));
        self.moved(Motion::Push);
    }

    #[inline(always)]
    fn pop(&mut self) {
        self.end_taper();
        if let Some(saved) = self.saved.pop() {
            self.state = saved;
            self.moved(Motion::Pop);
        }
    }

    /// cpfg's `@Gc(2)` is three modules; this gathers them.
    fn spell(&mut self, symbol: u16, arity: usize) -> Command {
        let letter = self.commands.letters[usize::from(symbol)];
        let alone = self.commands.by_symbol[usize::from(symbol)];
        let is_dead_end = match &*self.prefix {
            "?" => true,
            "@" => !self.commands.may_follow_at[usize::from(symbol)],
            "@D" => !matches!(letter, 'i' | 'd'),
            _ => false,
        };
        if is_dead_end {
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

    #[inline(always)]
    fn moved(&mut self, motion: Motion<'_>) {
        self.canvas.motion(self.source, motion, &self.state.pose);
    }

    #[inline(always)]
    fn origin(&self) -> Origin {
        Origin { source: self.source, node: self.state.node, depth: self.saved.len() as u32 }
    }

    fn shift(&mut self, to: Pose) {
        let from = &std::mem::replace(&mut self.state.pose, to);
        self.moved(Motion::Shift { from });
    }

    #[inline]
    fn paint(&self) -> Paint {
        self.tints.map_or(self.state.paint, |tints| self.first_tint + Paint::from(tints[self.source as usize]))
    }

    #[inline(always)]
    fn rotate(&mut self, axis: Axis, degrees: f32) {
        self.state.pose.rotation = axis.rotate(self.state.pose.rotation, self.half_angles.of(degrees.into()));
        self.moved(Motion::Rotate(axis, degrees));
    }
}
