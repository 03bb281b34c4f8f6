//! Numbers as people write them: `25,7°`, `2π/5`, `radians(25)`, `33%`.

use std::f64::consts::PI;

use crate::notation::text::Text;
use crate::parse::is_name_letter;

const MULTIPLES_OF_PI: [(&str, f64); 8] = [
    ("π", 1.0),
    ("pi", 1.0),
    ("m_pi", 1.0),
    ("tau", 2.0),
    ("two_pi", 2.0),
    ("half_pi", 0.5),
    ("third_pi", 1.0 / 3.0),
    ("quarter_pi", 0.25),
];
/// Functions that turn degrees into radians, so that the number in them is in degrees.
const FROM_DEGREES: [&str; 7] = ["radians", "toradians", "deg2rad", "degtorad", "deg_to_rad", "rad", "torad"];
const DEGREES: [&str; 6] = ["°", "degrees", "degree", "deg", "grad", "degrés"];
const RADIANS: [&str; 2] = ["radians", "rad"];
const OTHER_UNITS: [&str; 4] = ["%", "px", "pixels", "pt"];
const CHANCE_NAMES: [&str; 8] = ["with probability", "probability", "prob.", "prob", "chance", "weight", "odds", "p"];

#[derive(Clone, Copy)]
pub(in crate::internal::notation) struct Quantity {
    /// In degrees, if it is an angle.
    pub value: f64,
    /// Whether a unit, π or a function shows that it is an angle.
    pub is_angle: bool,
}

/// The digits that a text starts with, with a point or a comma among them, and what follows.
fn decimal(text: Text<'_>) -> Option<(f64, Text<'_>)> {
    let digits = |ch: char| ch.is_ascii_digit();
    let (whole, rest) = text.take(digits);
    let has_fraction = matches!(rest.at(0), Some('.' | ',')) && rest.at(1).is_some_and(digits);
    let (fraction, rest) = if has_fraction { rest.from(1).take(digits) } else { (rest.before(0), rest) };
    let value: f64 = format!("{}.{}", whole.string(), fraction.string()).parse().ok()?;
    // C's `25.0f`.
    Some((value, rest.after_word("f").unwrap_or(rest))).filter(|_| value.is_finite())
}

/// A name, without the `Math.` before it.
fn name(text: Text<'_>) -> (String, Text<'_>) {
    let (path, rest) = text.take(|ch| is_name_letter(ch) || ch == '.');
    let path = path.normal();
    (path.trim_end_matches('.').rsplit('.').next().unwrap_or_default().to_owned(), rest)
}

/// A number or a multiple of π, whether it is the latter, and what follows.
fn factor(text: Text<'_>) -> Option<(f64, bool, Text<'_>)> {
    if let Some((value, rest)) = decimal(text) {
        return Some((value, false, rest));
    }
    let (name, rest) = name(text);
    MULTIPLES_OF_PI.iter().find(|(known, _)| *known == name).map(|(_, multiple)| (multiple * PI, true, rest))
}

/// The product that a text starts with, with its unit, and what follows.
pub(super) fn quantity(text: Text<'_>) -> Option<(Quantity, Text<'_>)> {
    let (function, rest) = name(text);
    if FROM_DEGREES.contains(&&*function) {
        let (inner, rest) = rest.enclosed()?;
        let (value, left) = decimal(inner.trim())?;
        return left.is_empty().then_some((Quantity { value, is_angle: true }, rest));
    }
    let sign = if text.at(0) == Some('-') { -1.0 } else { 1.0 };
    let (mut value, mut has_pi, mut rest) = factor(text.take(|ch| "-+~±≈".contains(ch)).1)?;
    loop {
        let next = rest.trim_start();
        let operator = next.at(0).filter(|ch| "*/".contains(*ch));
        let operand = factor(next.from(usize::from(operator.is_some())).trim_start());
        // Only π needs no sign of multiplication.
        let Some((operand, is_pi, after)) = operand.filter(|&(_, is_pi, _)| operator.is_some() || is_pi) else { break };
        value = if operator == Some('/') { value / operand } else { value * operand };
        has_pi |= is_pi;
        rest = after;
    }
    let unit = |units: &[&str]| units.iter().find_map(|unit| rest.trim_start().after_word(unit));
    let degrees = unit(&DEGREES);
    let radians = unit(&RADIANS);
    let is_radians = has_pi || radians.is_some();
    let value = sign * if is_radians { value.to_degrees() } else { value };
    let quantity = Quantity { value, is_angle: is_radians || degrees.is_some() };
    value.is_finite().then_some((quantity, degrees.or(radians).or(unit(&OTHER_UNITS)).unwrap_or(rest)))
}

/// `0.25`, `.25`, `1/4` or `25%`, with or without parentheses.
pub(in crate::internal::notation) fn chance(text: Text<'_>) -> Option<f64> {
    let text = text.trim_by(|ch| ch.is_whitespace() || "()".contains(ch));
    let chance = match (text.split_once(|ch| ch == '/'), text.split_once(|ch| ch == '%')) {
        (Some((above, below)), _) => above.number()? / below.number()?,
        (_, Some((hundredths, _))) => hundredths.number()? / 100.0,
        _ => text.number().filter(|_| text.chars().any(|ch| ch == '.'))?,
    };
    Some(chance).filter(|chance| (0.0..=1.0).contains(chance))
}

pub(in crate::internal::notation) fn is_in_chance(ch: char) -> bool {
    ch.is_ascii_digit() || "./%".contains(ch)
}

/// The number in `, 0.3`, `[30%]` or `(probability 0.3)` after a successor, and what follows. A bare `(0.3)` is not
/// read here, since it may be a parameter.
pub(super) fn trailing_chance(text: Text<'_>) -> Option<(Text<'_>, Text<'_>)> {
    let text = text.take(|ch| ch.is_whitespace() || ",;".contains(ch)).1;
    let (opening, rest) = text.take(|ch| "([\"'".contains(ch));
    let named = CHANCE_NAMES.iter().find_map(|name| rest.after_word(name));
    let (number, rest) = named.map_or(rest, |rest| rest.take(|ch| " :=\"'".contains(ch)).1).take(is_in_chance);
    let rest = CHANCE_NAMES.iter().find_map(|name| rest.trim_start().after_word(name)).unwrap_or(rest);
    let rest = rest.after_word("f").unwrap_or(rest);
    let is_bracketed = opening.chars().any(|ch| "([".contains(ch));
    let rest = if is_bracketed { rest.after(")").or(rest.after("]"))? } else { rest };
    let may_be_parameter = opening.at(0) == Some('(') && named.is_none() && number.number().is_some();
    let is_number = chance(number).is_some() || named.is_some() && number.number().is_some();
    let is_last = rest.trim_start().at(0).is_none_or(|ch| ",;)}]#/".contains(ch));
    (is_number && is_last && !may_be_parameter).then_some((number, rest))
}
