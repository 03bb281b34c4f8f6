//! Where a film's camera is at one step.

use std::fmt::{self, Display};
use std::str::FromStr;

use florigen_syntax::Span;
use glam::Vec3;

use crate::Target;

/// Where a film's camera is at one step. An angle or an aperture that is `None` stays as in the shot before.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Shot {
    /// The time at which the camera is here.
    pub step: f64,
    /// The camera's angle around the vertical, in degrees.
    pub azimuth: Option<f32>,
    /// Its angle above the horizon, in degrees.
    pub elevation: Option<f32>,
    /// What it looks at; `None` is the whole plant.
    pub target: Option<Subject>,
    /// How far it is from the target; `None` is as near as shows all of it.
    pub distance: Option<f32>,
    /// The factor by which the picture is enlarged.
    pub zoom: f32,
    /// How much the lens blurs what is out of focus.
    pub aperture: Option<f32>,
    /// What is sharp; `None` is the target.
    pub focus: Option<Subject>,
    /// The place of its line's keyword.
    pub span: Span,
}

/// What a camera looks at.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Subject {
    /// A fixed place.
    Point(Vec3),
    /// A module, which the camera follows as it grows.
    Module(Aim),
}

/// A module as the user names it. It is parsed from, and printed as, `Flower`, `Flower:3` or a key.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Aim {
    /// One of the modules that have a name.
    Numbered {
        /// That name.
        name: String,
        /// Which of them it is, counted from 1 in the order of the word.
        number: usize,
    },
    /// The module that has a key.
    Keyed {
        /// The name that it must also have, if any.
        name: Option<String>,
        /// Its key, as in a [`Target`].
        key: u64,
    },
}

impl From<&Target> for Aim {
    fn from(target: &Target) -> Self {
        Aim::Keyed { name: Some(target.name.clone()), key: target.key }
    }
}

fn key(text: &str) -> Option<u64> {
    u64::from_str_radix(text, 16).ok().filter(|_| text.len() == 16)
}

impl FromStr for Aim {
    /// A hint that says what to write.
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        const HINT: &str = "write Flower, Flower:3 for the third, or the module's key";
        let text = text.trim();
        if let Some(key) = key(text) {
            return Ok(Aim::Keyed { name: None, key });
        }
        let (name, which) = text.rsplit_once([':', ' ']).unwrap_or((text, "1"));
        let name = Some(name.trim().to_owned()).filter(|name| !name.is_empty()).ok_or(HINT)?;
        match (key(which), which.parse()) {
            (Some(key), _) => Ok(Aim::Keyed { name: Some(name), key }),
            (_, Ok(number @ 1..)) => Ok(Aim::Numbered { name, number }),
            _ => Err(HINT),
        }
    }
}

impl Display for Aim {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Aim::Numbered { name, number: 1 } => write!(f, "{name}"),
            Aim::Numbered { name, number } => write!(f, "{name}:{number}"),
            Aim::Keyed { name: Some(name), key } => write!(f, "{name}:{key:016x}"),
            Aim::Keyed { name: None, key } => write!(f, "{key:016x}"),
        }
    }
}
