//! The functions that a model can call.

use std::ops::RangeInclusive;

use super::code::{Binary, Unary};
use crate::program::Library;

/// Depends only on its arguments, of which there are at most three.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Pure {
    Clamp,
    Mix,
    Smoothstep,
    Curve(usize),
    Func,
    CurveCoordinate(usize),
    CurveLength,
    /// A cpfg function that has no meaning here.
    Zero,
}

impl Pure {
    #[inline]
    pub fn apply(self, [a, b, c]: [f64; 3], library: &Library) -> f64 {
        let numbered = (a as usize).wrapping_sub(1);
        match self {
            Pure::Clamp => a.max(b).min(c),
            Pure::Mix => a + (b - a) * c,
            Pure::Smoothstep => {
                let t = if a == b { f64::from(c >= a) } else { ((c - a) / (b - a)).clamp(0.0, 1.0) };
                t * t * (3.0 - 2.0 * t)
            }
            Pure::Curve(index) => library.curves[index].value(a),
            Pure::Func => library.functions.get(numbered).map_or(b.clamp(0.0, 1.0), |function| function.value(b)),
            Pure::CurveCoordinate(axis) => library.space_curves.get(numbered).map_or(0.0, |c| c.at_fraction(b)[axis]),
            Pure::CurveLength => library.space_curves.get(numbered).map_or(0.0, |curve| curve.length()),
            Pure::Zero => 0.0,
        }
    }
}

/// Reads or changes the state of the run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Effect {
    Ran,
    Nran,
    Bran,
    Biran,
    Srand,
    Printf,
    Fopen,
    Fprintf,
    Fscanf,
    Fclose,
    Stop,
    GetLength,
    SetLength,
    View(usize),
    Host(usize),
}

impl Effect {
    pub fn is_random(self) -> bool {
        matches!(self, Effect::Ran | Effect::Nran | Effect::Bran | Effect::Biran)
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Builtin {
    Unary(Unary),
    /// Applied from the left over all the arguments.
    Binary(Binary),
    Pure(Pure),
    Effect(Effect),
}

pub(crate) type Entry = (&'static str, Builtin, RangeInclusive<usize>);

const fn unary(name: &'static str, function: Unary) -> Entry {
    (name, Builtin::Unary(function), 1..=1)
}

pub(crate) const SHARED: &[Entry] = &[
    unary("sin", Unary::Sin),
    unary("cos", Unary::Cos),
    unary("tan", Unary::Tan),
    unary("asin", Unary::Asin),
    unary("acos", Unary::Acos),
    unary("atan", Unary::Atan),
    unary("exp", Unary::Exp),
    unary("log", Unary::Log),
    unary("sqrt", Unary::Sqrt),
    unary("fabs", Unary::Abs),
    unary("floor", Unary::Floor),
    unary("ceil", Unary::Ceil),
    unary("sign", Unary::Sign),
    ("nran", Builtin::Effect(Effect::Nran), 2..=2),
    ("bran", Builtin::Effect(Effect::Bran), 2..=2),
    ("biran", Builtin::Effect(Effect::Biran), 2..=2),
    ("printf", Builtin::Effect(Effect::Printf), 1..=64),
];

pub(crate) const LSYS: &[Entry] = &[
    unary("abs", Unary::Abs),
    unary("round", Unary::Round),
    unary("trunc", Unary::Trunc),
    ("min", Builtin::Binary(Binary::Min), 2..=20),
    ("max", Builtin::Binary(Binary::Max), 2..=20),
    ("pow", Builtin::Binary(Binary::Power), 2..=2),
    ("atan2", Builtin::Binary(Binary::Atan2), 2..=2),
    ("clamp", Builtin::Pure(Pure::Clamp), 3..=3),
    ("mix", Builtin::Pure(Pure::Mix), 3..=3),
    ("smoothstep", Builtin::Pure(Pure::Smoothstep), 3..=3),
    ("ran", Builtin::Effect(Effect::Ran), 1..=2),
];

pub(crate) const CPFG: &[Entry] = &[
    unary("trunc", Unary::RoundHalfUp),
    ("func", Builtin::Pure(Pure::Func), 2..=2),
    ("curveX", Builtin::Pure(Pure::CurveCoordinate(0)), 2..=2),
    ("curveY", Builtin::Pure(Pure::CurveCoordinate(1)), 2..=2),
    ("curveZ", Builtin::Pure(Pure::CurveCoordinate(2)), 2..=2),
    ("curveGAL", Builtin::Pure(Pure::CurveLength), 1..=1),
    ("Display", Builtin::Pure(Pure::Zero), 1..=1),
    ("play", Builtin::Pure(Pure::Zero), 1..=1),
    ("inblob", Builtin::Pure(Pure::Zero), 4..=4),
    ("fflush", Builtin::Pure(Pure::Zero), 1..=1),
    ("ran", Builtin::Effect(Effect::Ran), 1..=1),
    ("srand", Builtin::Effect(Effect::Srand), 1..=1),
    ("fopen", Builtin::Effect(Effect::Fopen), 2..=2),
    ("fprintf", Builtin::Effect(Effect::Fprintf), 2..=64),
    ("fscanf", Builtin::Effect(Effect::Fscanf), 2..=64),
    ("fclose", Builtin::Effect(Effect::Fclose), 1..=1),
    ("stop", Builtin::Effect(Effect::Stop), 1..=1),
    ("GetDerivationLength", Builtin::Effect(Effect::GetLength), 0..=1),
    ("SetDerivationLength", Builtin::Effect(Effect::SetLength), 1..=1),
    ("vvXmin", Builtin::Effect(Effect::View(0)), 0..=1),
    ("vvXmax", Builtin::Effect(Effect::View(1)), 0..=1),
    ("vvYmin", Builtin::Effect(Effect::View(2)), 0..=1),
    ("vvYmax", Builtin::Effect(Effect::View(3)), 0..=1),
    ("vvZmin", Builtin::Effect(Effect::View(4)), 0..=1),
    ("vvZmax", Builtin::Effect(Effect::View(5)), 0..=1),
    ("vvScale", Builtin::Effect(Effect::View(6)), 0..=1),
];

#[cfg(test)]
#[test]
fn the_editor_has_help_for_just_these_functions() {
    use std::collections::BTreeSet;
    let built_in: BTreeSet<&str> = SHARED.iter().chain(LSYS).map(|(name, ..)| *name).collect();
    assert_eq!(built_in, florigen_syntax::reference::FUNCTIONS.iter().map(|(name, _)| *name).collect());
}
