//! Parameters, and the lines that describe appearance: values first, then named fields.

use crate::ast::{Declaration, DeclarationKind as Kind, Name, Param, Value};
use crate::parse::{Cursor, Parsed, text_of};
use crate::{Diagnostic, closest};

pub(super) struct Form {
    pub keyword: &'static str,
    /// `keyword name = …` rather than `keyword: …`.
    pub named: bool,
    kind: Kind,
    /// Words that a value follows.
    fields: &'static [&'static str],
    /// Words that stand alone.
    flags: &'static [&'static str],
}

const fn named(
    keyword: &'static str,
    kind: Kind,
    fields: &'static [&'static str],
    flags: &'static [&'static str],
) -> Form {
    Form { keyword, named: true, kind, fields, flags }
}

const fn setting(
    keyword: &'static str,
    kind: Kind,
    fields: &'static [&'static str],
    flags: &'static [&'static str],
) -> Form {
    Form { keyword, named: false, kind, fields, flags }
}

pub(super) const DECLARATIONS: &[Form] = &[
    named(
        "material",
        Kind::Material,
        &["gloss", "translucency", "glow", "back", "base", "veins", "texture", "stiffness", "density"],
        &[],
    ),
    named("curve", Kind::Curve, &[], &[]),
    named("contour", Kind::Contour, &[], &["open", "closed"]),
    named("patch", Kind::Patch, &[], &[]),
    named("blade", Kind::Blade, &["fold", "cup", "arch", "twist", "wave", "waves"], &[]),
    named("solid", Kind::Solid, &["ribs", "depth", "flatten"], &[]),
    named("surface", Kind::Surface, &["size"], &[]),
    named("plant", Kind::Plant, &["seed"], &[]),
    setting("obstacle", Kind::Obstacle, &["radius", "top", "colour"], &[]),
    setting("enclosure", Kind::Enclosure, &["radius", "top", "colour"], &[]),
    setting("environment", Kind::Environment, &["crowding"], &["clearance", "light"]),
    setting(
        "mechanics",
        Kind::Mechanics,
        &["gravity", "stiffness", "shear", "density", "pipes", "memory"],
        &["ground", "contact"],
    ),
    setting("angle increment", Kind::Angle, &[], &[]),
    setting("angle", Kind::Angle, &[], &[]),
    setting("width increment", Kind::WidthIncrement, &[], &[]),
    setting("width", Kind::Width, &[], &[]),
    setting("length", Kind::Length, &[], &[]),
    setting("line style", Kind::LineStyle, &[], &["cylinder", "ribbon", "pixel"]),
    setting("tropism", Kind::Tropism, &["elasticity", "angle"], &[]),
    setting("torque", Kind::Torque, &["elasticity"], &[]),
    setting("camera", Kind::Camera, &["azimuth", "elevation", "zoom"], &["perspective", "parallel"]),
    setting("light", Kind::Light, &["azimuth", "elevation", "strength"], &[]),
    setting("backdrop", Kind::Backdrop, &[], &["studio", "paper", "black"]),
    setting("ground", Kind::Ground, &[], &["on", "off"]),
];

/// The declaration that the line holds, if it starts with such a keyword.
pub(super) fn read(cursor: &mut Cursor<'_>) -> Parsed<Option<Declaration>> {
    let opens =
        |form: &&Form| if form.named { cursor.eat_keyword(form.keyword) } else { cursor.eat_header(form.keyword) };
    let Some(form) = DECLARATIONS.iter().find(opens) else { return Ok(None) };
    let mut name = Name { text: form.keyword.to_owned(), span: cursor.span_since(0) };
    if form.named {
        let hint = format!("write `{} name = …`", form.keyword);
        name = cursor.name(&hint)?;
        cursor.expect("=", &hint)?;
    }
    let (mut values, mut fields) = (Vec::new(), Vec::new());
    while cursor.peek().is_some() {
        let start = cursor.position();
        if let Some(word) = form.fields.iter().chain(form.flags).find(|word| cursor.eat_keyword(word)) {
            let name = Name { text: (*word).to_owned(), span: cursor.span_since(start) };
            fields.push((name, form.fields.contains(word).then(|| value(cursor)).transpose()?));
        } else if cursor.peek().is_some_and(char::is_alphabetic) && !(form.fields.is_empty() && form.flags.is_empty()) {
            return Err(unknown_field(form, &cursor.name("")?));
        } else if !cursor.eat(",") {
            values.push(value(cursor)?);
        }
    }
    Ok(Some(Declaration { kind: form.kind, name, values, fields }))
}

fn unknown_field(form: &Form, word: &Name) -> Diagnostic {
    let known = [form.fields, form.flags].concat();
    let hint = match closest(&word.text, known.iter().copied()) {
        Some(meant) => format!("did you mean `{meant}`?"),
        None if form.kind == Kind::Material => {
            format!("give a colour such as #4f7d32, then any of: {}", known.join(", "))
        }
        None => format!("it takes: {}", known.join(", ")),
    };
    Diagnostic::error(format!("`{}` has no `{}`", form.keyword, word.text)).at(word.span).hint(hint)
}

fn value(cursor: &mut Cursor<'_>) -> Parsed<Value> {
    let start = cursor.position();
    if cursor.eat("#") {
        let digits = text_of(cursor.take_while(char::is_alphanumeric));
        let span = cursor.span_since(start);
        let fault =
            || Diagnostic::error("this is not a colour").at(span).hint("write six hexadecimal digits, as in #4f7d32");
        return Ok(Value::Colour(colour(&digits).ok_or_else(fault)?, span));
    }
    if cursor.sees("\"") {
        return Ok(Value::Text(cursor.quoted()?, cursor.span_since(start)));
    }
    if cursor.eat("(") {
        let coordinates = cursor.expressions_until(")")?;
        if coordinates.len() > 1 {
            return Ok(Value::Point(coordinates, cursor.span_since(start)));
        }
        cursor.rewind(start);
    }
    cursor.expression().map(Value::Number)
}

/// `rgb`, `rrggbb` or `rrggbbaa`.
pub(crate) fn colour(digits: &str) -> Option<[u8; 4]> {
    let nibbles: Vec<u8> = digits.chars().map(|ch| Some(ch.to_digit(16)? as u8)).collect::<Option<_>>()?;
    let byte = |i: usize| nibbles[2 * i] * 16 + nibbles[2 * i + 1];
    match nibbles[..] {
        [r, g, b] => Some([r * 17, g * 17, b * 17, 255]),
        _ if nibbles.len() == 6 => Some([byte(0), byte(1), byte(2), 255]),
        _ if nibbles.len() == 8 => Some([0, 1, 2, 3].map(byte)),
        _ => None,
    }
}

/// `name = 6 in 1..20 step 0.5`, or `name = delay in delay, chance, tables`.
pub(super) fn param(cursor: &mut Cursor<'_>) -> Parsed<Param> {
    const HINT: &str = "write `param leaves = 6 in 1..20`, or `param habit = upright in upright, trailing`";
    let name = cursor.name(HINT)?;
    cursor.expect("=", HINT)?;
    if let Some(chosen) = cursor.eat_name() {
        if !cursor.eat_keyword("in") {
            return Err(cursor.expected("`in` and the choices").hint(HINT));
        }
        return choice(name, &chosen, cursor.names(HINT)?);
    }
    let mut whole = true;
    let mut number = |cursor: &mut Cursor<'_>| -> Parsed<f64> {
        let found = cursor.eat_signed_number().filter(|(value, _)| value.is_finite());
        let (value, written_whole) = found.ok_or_else(|| cursor.expected("a number").hint(HINT))?;
        whole &= written_whole;
        Ok(value)
    };
    let start = cursor.position();
    let value = number(cursor)?;
    let value_span = cursor.span_since(start);
    let mut range = None;
    if cursor.eat_keyword("in") {
        let start = cursor.position();
        let low = number(cursor)?;
        cursor.expect("..", HINT)?;
        let high = number(cursor)?;
        if low >= high {
            let hint = "put the smaller number first";
            return Err(Diagnostic::error("this range is empty").at(cursor.span_since(start)).hint(hint));
        }
        if !(low..=high).contains(&value) {
            let warning = Diagnostic::warning(format!("{value} lies outside the slider's range")).at(value_span);
            cursor.vocabulary.warnings.push(warning.hint("widen the range"));
        }
        range = Some((low, high));
    }
    let step = if cursor.eat_keyword("step") { Some(number(cursor)?).filter(|&step| step > 0.0) } else { None };
    cursor.expect_end(HINT)?;
    Ok(Param { name, value, value_span, range, step, whole, choices: Vec::new(), is_live: false })
}

fn choice(name: Name, chosen: &Name, choices: Vec<Name>) -> Parsed<Param> {
    let value = choices.iter().position(|choice| choice.text == chosen.text).ok_or_else(|| {
        Diagnostic::error(format!("`{}` is not among the choices", chosen.text))
            .at(chosen.span)
            .hint("add it to the list")
    })?;
    let range = Some((0.0, (choices.len() - 1) as f64));
    Ok(Param {
        name,
        value: value as f64,
        value_span: chosen.span,
        range,
        step: None,
        whole: true,
        choices,
        is_live: false,
    })
}
