//! Reading a declaration's values and fields as numbers, points, colours and files.

use std::path::PathBuf;

use florigen_rewrite::Compiler;
use florigen_syntax::ast::{Declaration, Value};
use florigen_syntax::reader::Reader;
use florigen_syntax::reference::{DECLARATIONS, DeclarationSyntax, NumberRange};
use florigen_syntax::{Diagnostic, Span};
use glam::Vec4;

/// Reads the values of declarations. A method that meets a fault reports it, and then gives `None`.
pub(super) struct Values<'a, 'grammar, 'files> {
    pub compiler: &'a mut Compiler<'grammar>,
    pub reader: &'a mut Reader<'files>,
}

pub(super) fn field<'a>(declaration: &'a Declaration, name: &str) -> Option<&'a Value> {
    let mut known = DECLARATIONS.iter().flat_map(|syntax| syntax.fields);
    debug_assert!(known.any(|field| field.name == name), "no declaration has the field `{name}`");
    declaration.fields.iter().rfind(|(field, _)| field.text == name)?.1.as_ref()
}

fn syntax_of(declaration: &Declaration) -> Option<&'static DeclarationSyntax> {
    DECLARATIONS.iter().find(|syntax| syntax.kind == declaration.kind)
}

fn range_of(declaration: &Declaration, name: &str) -> Option<NumberRange> {
    let range = syntax_of(declaration)?.fields.iter().find(|field| field.name == name)?.range;
    debug_assert!(range.is_some(), "the field `{name}` has no range");
    range
}

/// The last word on the line that stands alone.
pub(super) fn flag(declaration: &Declaration) -> Option<&str> {
    declaration.fields.iter().rfind(|(_, value)| value.is_none()).map(|(name, _)| &*name.text)
}

impl Values<'_, '_, '_> {
    pub fn fault<T>(&mut self, span: Span, message: &str, hint: &str) -> Option<T> {
        self.reader.report(Diagnostic::error(message).at(span).hint(hint));
        None
    }

    /// The one value that comes before any fields.
    pub fn only<'d>(&mut self, declaration: &'d Declaration, example: &str) -> Option<&'d Value> {
        let hint = format!("write it as in `{example}`");
        match &declaration.values[..] {
            [only] => Some(only),
            [] => self.fault(declaration.name.span, "this needs a value", &hint),
            [_, surplus, ..] => self.fault(surplus.span(), "this takes only one value", &hint),
        }
    }

    fn number(&mut self, value: &Value) -> Option<f32> {
        match value {
            Value::Number(expr) => self.compiler.constant(expr).map(|number| (number as f32).clamp(-1e12, 1e12)),
            _ => self.fault(
                value.span(),
                "expected a number",
                "give a number, or an expression of `param`s and `const`s",
            ),
        }
    }

    /// Warns of a number outside its range. That is no error, since a plant can still be made with such a number.
    pub fn check_range(&mut self, name: &str, number: f32, range: Option<NumberRange>, span: Span) {
        if let Some(range) = range.filter(|range| !range.contains(number)) {
            let warning = Diagnostic::warning(format!("`{name}` is {number}, which is outside its range"));
            self.reader.report(warning.at(span).hint(format!("give {range}")));
        }
    }

    /// The number of a setting such as `width: 0.2`, even if it is outside its range.
    pub fn number_setting(&mut self, declaration: &Declaration) -> Option<f32> {
        let name = &declaration.name.text;
        let value = self.only(declaration, &format!("{name}: 1"))?;
        let number = self.number(value)?;
        self.check_range(name, number, syntax_of(declaration)?.range, value.span());
        Some(number)
    }

    /// The number as it is written, even if it is outside the field's range.
    pub fn number_field(&mut self, declaration: &Declaration, name: &str) -> Option<f32> {
        let value = field(declaration, name)?;
        let number = self.number(value)?;
        self.check_range(name, number, range_of(declaration, name), value.span());
        Some(number)
    }

    /// The nearest number within the field's range.
    pub fn clamped_field(&mut self, declaration: &Declaration, name: &str) -> Option<f32> {
        let number = self.number_field(declaration, name)?;
        Some(range_of(declaration, name).map_or(number, |range| number.clamp(range.least, range.most)))
    }

    /// A number that must not be negative. 0 is an error too, unless the field's range holds it.
    pub fn unsigned_field(&mut self, declaration: &Declaration, name: &str) -> Option<f32> {
        let value = field(declaration, name)?;
        let number = self.number(value)?;
        let range = range_of(declaration, name)?;
        if number < 0.0 || number == 0.0 && !range.contains(0.0) {
            let cause = if range.contains(0.0) { "is below 0" } else { "is not above 0" };
            return self.fault(value.span(), &format!("`{name}` {cause}"), &format!("give {range}"));
        }
        self.check_range(name, number, Some(range), value.span());
        Some(number)
    }

    pub fn point<const N: usize>(&mut self, value: &Value) -> Option<[f32; N]> {
        match value {
            Value::Point(coordinates, _) if coordinates.len() == N => {
                let numbers = coordinates.iter().map(|expr| self.number(&Value::Number(expr.clone())));
                numbers.collect::<Option<Vec<f32>>>()?.try_into().ok()
            }
            _ => self.fault(
                value.span(),
                "expected a point",
                if N == 2 { "write it as `(x, y)`" } else { "write it as `(x, y, z)`" },
            ),
        }
    }

    /// A declaration's values as points, of which there must be at least `least`.
    pub fn points<const N: usize>(&mut self, declaration: &Declaration, least: usize) -> Option<Vec<[f32; N]>> {
        const MOST: usize = 1024;
        if !(least..=MOST).contains(&declaration.values.len()) {
            return self.fault(
                declaration.name.span,
                &format!("this needs from {least} to {MOST} points"),
                "list them after the `=`",
            );
        }
        declaration.values.iter().map(|value| self.point(value)).collect()
    }

    pub fn colour(&mut self, value: &Value) -> Option<Vec4> {
        match value {
            Value::Colour(rgba, _) => Some(Vec4::from(rgba.map(f32::from)) / 255.0),
            _ => self.fault(value.span(), "expected a colour", "write six hexadecimal digits, as in #4f7d32"),
        }
    }

    pub fn path(&mut self, value: &Value) -> Option<PathBuf> {
        match value {
            Value::Text(name, span) => Some(self.reader.beside(span.file(), name)),
            _ => self.fault(value.span(), "expected a file's name", "put it in quotes"),
        }
    }
}
