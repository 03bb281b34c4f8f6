//! What the user has done to a plant, and the `.events` file that keeps it.

use std::fmt::{self, Display};
use std::path::Path;

use florigen_syntax::{Diagnostic, Files, TextFormat};
use glam::Vec3;

use crate::gallery::{self, WithGallery};

const HEADING: &str = "florigen events";
const VERSION: u32 = 1;

/// A module, known by its line of descent rather than its place in the word.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Target {
    /// Its name.
    pub name: String,
    /// A hash of its ancestors' names, their ranks among their namesakes, and the steps that made them.
    pub key: u64,
}

impl Target {
    pub(crate) fn new(name: &str, key: u64) -> Self {
        Self { name: name.to_owned(), key }
    }
}

/// One thing done to a plant.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Action {
    /// Removes a part and all that it carries.
    Prune(Target),
    /// Turns a part, with all that it carries, about its base.
    Bend {
        /// The part.
        target: Target,
        /// How far, anticlockwise when the axis points at the viewer.
        degrees: f32,
        /// In the world's axes at the time.
        axis: Vec3,
    },
    /// Rolls a part, with all that it carries, about its own heading.
    Twist {
        /// The part.
        target: Target,
        /// How far, in the sense of `/`.
        degrees: f32,
    },
    /// Rewrites only these modules: by the `interaction` section, or else by their ordinary productions.
    Derive(Vec<Target>),
    /// Puts an `X` before a module, as a click does in cpfg.
    InsertX(Target),
    /// Sets an `input`, or any other global variable.
    Set {
        /// The variable.
        name: String,
        /// Its value from now on.
        value: f64,
    },
}

impl Action {
    /// The modules that it acts on.
    pub fn targets(&self) -> &[Target] {
        match self {
            Action::Prune(target)
            | Action::InsertX(target)
            | Action::Bend { target, .. }
            | Action::Twist { target, .. } => std::slice::from_ref(target),
            Action::Derive(targets) => targets,
            Action::Set { .. } => &[],
        }
    }

    /// A few words for a list, such as "prune Internode".
    pub fn summary(&self) -> String {
        match self {
            Action::Prune(target) => format!("prune {}", target.name),
            Action::Bend { target, degrees, .. } => format!("bend {} by {degrees:.0}°", target.name),
            Action::Twist { target, degrees } => format!("twist {} by {degrees:.0}°", target.name),
            Action::Derive(targets) if targets.len() == 1 => format!("derive {}", targets[0].name),
            Action::Derive(targets) => format!("derive {} modules", targets.len()),
            Action::InsertX(target) => format!("insert X before {}", target.name),
            Action::Set { name, value } => format!("set {name} to {value}"),
        }
    }
}

/// An action at a step.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Event {
    /// It happens when this step has been made.
    pub step: u32,
    /// What happens.
    pub action: Action,
}

/// Events in the order that they happen. As text, they are an `.events` file.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Events(Vec<Event>);

impl Events {
    /// All of them.
    pub fn as_slice(&self) -> &[Event] {
        &self.0
    }

    /// Adds one after any others of its step.
    pub fn add(&mut self, step: u32, action: Action) {
        self.0.insert(self.0.partition_point(|event| event.step <= step), Event { step, action });
    }

    /// Removes the one at a position in [`Events::as_slice`].
    pub fn remove(&mut self, index: usize) -> Option<Event> {
        (index < self.0.len()).then(|| self.0.remove(index))
    }

    /// Those of one step, with their positions.
    pub fn at(&self, step: u32) -> impl Iterator<Item = (usize, &Event)> {
        let first = self.0.partition_point(|event| event.step < step);
        (first..).zip(&self.0[first..]).take_while(move |(_, event)| event.step == step)
    }

    pub(crate) fn first_difference(&self, other: &Events) -> Option<u32> {
        let same = self.0.iter().zip(&other.0).take_while(|(ours, theirs)| ours == theirs).count();
        [self, other].into_iter().filter_map(|events| Some(events.0.get(same)?.step)).min()
    }

    /// Reads a file, or the gallery's example of that name.
    pub fn read(files: &dyn Files, path: &Path) -> Result<Events, Diagnostic> {
        let bytes = WithGallery(files).read(path).or_else(|missing| {
            WithGallery(files).read(&gallery::default_path().with_file_name(path)).map_err(|_| missing)
        });
        let bytes = bytes.map_err(|error| {
            Diagnostic::error(format!("cannot read {}: {error}", path.display()))
                .hint("name a file that the viewer saved")
        })?;
        TextFormat::decode(&bytes).0.parse().map_err(|mut fault: Diagnostic| {
            fault.message = format!("{}, {}", path.display(), fault.message);
            fault
        })
    }
}

impl std::str::FromStr for Events {
    type Err = Diagnostic;

    fn from_str(text: &str) -> Result<Events, Diagnostic> {
        let mut lines =
            (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.is_empty() && !line.starts_with('#'));
        let (number, first) = lines.next().unwrap_or((1, ""));
        match first.to_lowercase().strip_prefix(HEADING).and_then(|version| version.trim().parse().ok()) {
            Some(VERSION) => {}
            Some(version @ 2..) => {
                return Err(Diagnostic::error(format!("line {number}: these events are of version {version}"))
                    .hint("open them with a newer Florigen"));
            }
            _ => {
                return Err(Diagnostic::error(format!("line {number}: this is not a file of events"))
                    .hint(format!("it starts with `{HEADING} {VERSION}`")));
            }
        }
        let mut events = Events::default();
        for (number, line) in lines {
            let (step, action) = event(line).map_err(|form| {
                Diagnostic::error(format!("line {number}: cannot read `{line}`"))
                    .hint(format!("write `step N {form}`, or remove the line"))
            })?;
            events.add(step, action);
        }
        Ok(events)
    }
}

/// Reads one line of an `.events` file. The error is the form that the line should have.
fn event(line: &str) -> Result<(u32, Action), &'static str> {
    const ANY: &str = "prune|bend|twist|derive|insert|set …";
    let words: Vec<&str> = line.split_whitespace().collect();
    let [keyword, step, verb, ref rest @ ..] = words[..] else { return Err(ANY) };
    let step = step.parse().ok().filter(|_| keyword.eq_ignore_ascii_case("step")).ok_or(ANY)?;
    let target =
        |name: &str, key: &str| Some(Target::new(name, u64::from_str_radix(key, 16).ok().filter(|_| key.len() == 16)?));
    let number = |word: &str| word.parse().ok().filter(|number: &f32| number.is_finite());
    let only = || if let [name, key] = rest { target(name, key) } else { None };
    let (action, form) = match &*verb.to_lowercase() {
        "prune" => (only().map(Action::Prune), "prune MODULE KEY"),
        "insert" => (only().map(Action::InsertX), "insert MODULE KEY"),
        "derive" => {
            let targets: Option<Vec<Target>> = rest.chunks(2).map(|pair| target(pair[0], pair.get(1)?)).collect();
            (targets.filter(|targets| !targets.is_empty()).map(Action::Derive), "derive MODULE KEY …")
        }
        "bend" => {
            let bend = || {
                let [name, key, degrees, "about", x, y, z] = rest[..] else { return None };
                Some(Action::Bend {
                    target: target(name, key)?,
                    degrees: number(degrees)?,
                    axis: Vec3::new(number(x)?, number(y)?, number(z)?),
                })
            };
            (bend(), "bend MODULE KEY DEGREES about X Y Z")
        }
        "twist" => {
            let twist = |&[name, key, degrees]: &[&str; 3]| {
                Some(Action::Twist { target: target(name, key)?, degrees: number(degrees)? })
            };
            (rest.as_array().and_then(twist), "twist MODULE KEY DEGREES")
        }
        "set" => {
            let set = |&[name, value]: &[&str; 2]| {
                Some(Action::Set { name: name.to_owned(), value: crate::model::parse_number(value)? })
            };
            (rest.as_array().and_then(set), "set NAME NUMBER")
        }
        _ => (None, ANY),
    };
    Ok((step, action.ok_or(form)?))
}

impl Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {:016x}", self.name, self.key)
    }
}

impl Display for Events {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{HEADING} {VERSION}")?;
        for Event { step, action } in &self.0 {
            write!(f, "step {step} ")?;
            match action {
                Action::Prune(target) => writeln!(f, "prune {target}"),
                Action::Bend { target, degrees, axis } => {
                    writeln!(f, "bend {target} {degrees} about {} {} {}", axis.x, axis.y, axis.z)
                }
                Action::Twist { target, degrees } => writeln!(f, "twist {target} {degrees}"),
                Action::Derive(targets) => {
                    writeln!(f, "derive {}", targets.iter().map(Target::to_string).collect::<Vec<_>>().join(" "))
                }
                Action::InsertX(target) => writeln!(f, "insert {target}"),
                Action::Set { name, value } => writeln!(f, "set {name} {value}"),
            }?;
        }
        Ok(())
    }
}
