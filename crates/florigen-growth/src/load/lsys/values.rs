//! Reading a declaration's values and fields as numbers, points, colours and files.

use std::path::PathBuf;

use florigen_rewrite::Compiler;
use florigen_syntax::ast::{Declaration, Value};
use florigen_syntax::reader::Reader;
use florigen_syntax::reference::DECLARATIONS;
use florigen_syntax::{Diagnostic, Span};
use glam::Vec4;

/// Each method reports its own fault, and then gives `None`.
pub(super) struct Values<'a, 'grammar, 'files> {
    pub compiler: &'a mut Compiler<'grammar>,
    pub reader: &'a mut Reader<'files>,
}

pub(super) fn field<'a>(declaration: &'a Declaration, name: &str) -> Option<&'a Value> {
    let mut known = DECLARATIONS.iter().flat_map(|syntax| syntax.fields);
    debug_assert!(known.any(|field| field.name == name), "no declaration has the field `{name}`");
    declaration.fields.iter().rfind(|(own, _)| own.text == name)?.1.as_ref()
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

    pub fn number(&mut self, value: &Value) -> Option<f32> {
        match value {
            Value::Number(expr) => self.compiler.constant(expr).map(|number| (number as f32).clamp(-1e12, 1e12)),
            _ => self.fault(
                value.span(),
                "expected a number",
                "give a number, or an expression of `param`s and `const`s",
            ),
        }
    }

    pub fn positive(&mut self, value: &Value) -> Option<f32> {
        let number = self.number(value)?;
        if number > 0.0 {
            Some(number)
        } else {
            self.fault(value.span(), "this is not above 0", "give a larger number")
        }
    }

    pub fn number_field(&mut self, declaration: &Declaration, name: &str) -> Option<f32> {
        self.number(field(declaration, name)?)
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

    /// All the values, of which there must be at least `least`.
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
