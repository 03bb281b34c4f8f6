//! Parameters, and the lines that describe appearance: values first, then named fields.

use crate::ast::{Declaration, DeclarationKind as Kind, Name, Param, Value};
use crate::highlight::Token;
use crate::parse::{Cursor, Parsed, text_of};
use crate::reference::{DECLARATIONS, DeclarationSyntax};
use crate::{Diagnostic, closest};

/// The declaration that the line holds, if it starts with such a keyword.
pub(super) fn read(cursor: &mut Cursor<'_>) -> Parsed<Option<Declaration>> {
    let opens = |syntax: &&DeclarationSyntax| match syntax.is_named {
        true => cursor.eat_keyword(syntax.keyword),
        false => cursor.eat_header(syntax.keyword),
    };
    let Some(syntax) = DECLARATIONS.iter().find(opens) else { return Ok(None) };
    cursor.mark(0, Token::Keyword, Some(syntax.help));
    let mut name = Name { text: syntax.keyword.to_owned(), span: cursor.span_since(0) };
    if syntax.is_named {
        let hint = format!("write `{} name = …`", syntax.keyword);
        name = cursor.name(&hint)?;
        cursor.expect("=", &hint)?;
    }
    let mut values = Vec::new();
    let mut fields = Vec::new();
    while cursor.peek().is_some() {
        let start = cursor.position();
        if let Some(field) = syntax.fields.iter().find(|field| cursor.eat_keyword(field.name)) {
            cursor.mark(start, Token::Keyword, Some(field.help));
            let name = Name { text: field.name.to_owned(), span: cursor.span_since(start) };
            let read = if field.takes_module { module_or_value } else { value };
            fields.push((name, field.takes_value.then(|| read(cursor)).transpose()?));
        } else if cursor.peek().is_some_and(char::is_alphabetic) && !syntax.fields.is_empty() {
            return Err(unknown_field(syntax, &cursor.name("")?));
        } else if !cursor.eat(",") {
            values.push(value(cursor)?);
        }
    }
    Ok(Some(Declaration { kind: syntax.kind, name, values, fields }))
}

fn unknown_field(syntax: &DeclarationSyntax, word: &Name) -> Diagnostic {
    let known: Vec<&str> = syntax.fields.iter().map(|field| field.name).collect();
    let hint = match closest(&word.text, known.iter().copied()) {
        Some(meant) => format!("did you mean `{meant}`?"),
        None if syntax.kind == Kind::Material => {
            format!("give a colour such as #4f7d32, then any of: {}", known.join(", "))
        }
        None => format!("it takes: {}", known.join(", ")),
    };
    Diagnostic::error(format!("`{}` has no `{}`", syntax.keyword, word.text)).at(word.span).hint(hint)
}

/// A module needs no quotes, so that it is easy to give on a command line.
fn module_or_value(cursor: &mut Cursor<'_>) -> Parsed<Value> {
    if matches!(cursor.peek(), None | Some('(' | '"')) {
        return value(cursor);
    }
    let start = cursor.position();
    let word = text_of(cursor.take_while(|ch| !ch.is_whitespace()));
    cursor.mark(start, Token::Module, None);
    Ok(Value::Text(word, cursor.span_since(start)))
}

fn value(cursor: &mut Cursor<'_>) -> Parsed<Value> {
    let start = cursor.position();
    if cursor.eat("#") {
        let digits = text_of(cursor.take_while(char::is_alphanumeric));
        let span = cursor.span_since(start);
        let fault =
            || Diagnostic::error("this is not a colour").at(span).hint("write six hexadecimal digits, as in #4f7d32");
        let colour = colour(&digits).ok_or_else(fault)?;
        cursor.mark(start, Token::Colour(colour), None);
        return Ok(Value::Colour(colour, span));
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
pub fn colour(digits: &str) -> Option<[u8; 4]> {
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
            cursor.state.warnings.push(warning.hint("widen the range"));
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
