//! The grammar of property files.

use dgrw_base::{Result, Source};

use super::cursor::Cursor;
use super::lexer::Kind;
use super::tree::{Definition, Expr, Property, PropertyFile};

/// Adds what `source` holds to `file`. Semicolons between properties are optional.
pub(crate) fn parse_properties(source: &Source, file: &mut PropertyFile) -> Result<()> {
    let mut cursor = Cursor::new(source, true)?;
    while cursor.peek(0) != Kind::End {
        match cursor.fixed() {
            ";" => drop(cursor.advance()),
            "const" | "rate" | "prob" => file.constants.push(cursor.constant()?),
            "formula" => file.formulas.push(cursor.definition(Cursor::name)?),
            "label" => file.labels.push(cursor.definition(Cursor::quoted)?),
            "dtmc" | "mdp" | "ctmc" | "module" => {
                let message = "expected properties, but this is a model; name the model first";
                return Err(cursor.here().error(message));
            }
            _ => file.properties.push(cursor.property()?),
        }
    }
    Ok(())
}

/// Reads all of `source` as one expression.
pub(crate) fn parse_expression(source: &Source) -> Result<Expr> {
    let mut cursor = Cursor::new(source, true)?;
    let expression = cursor.expression()?;
    if cursor.peek(0) != Kind::End {
        return Err(cursor.expected("the end of the expression"));
    }
    Ok(expression)
}

/// Reads values for constants, as in `N=3,p=0.5`.
pub(crate) fn parse_values(source: &Source) -> Result<Vec<Definition>> {
    let mut cursor = Cursor::new(source, true)?;
    let values = cursor.list(",", |cursor| {
        let name = cursor.name()?;
        cursor.expect("=")?;
        Ok(Definition { name, value: cursor.expression()? })
    })?;
    match cursor.peek(0) {
        Kind::End => Ok(values),
        Kind::Fixed(":") => Err(cursor
            .here()
            .error("a range of values needs plain numbers, and `dgrw check --const`")),
        _ => Err(cursor.expected("`,` and another constant")),
    }
}

impl Cursor {
    fn property(&mut self) -> Result<Property> {
        let is_named = self.peek(0) == Kind::Quoted && self.peek(1) == Kind::Fixed(":");
        let name = if is_named { Some(self.quoted()?) } else { None };
        if is_named {
            self.advance();
        }
        let start = self.position;
        let value = self.conditional()?;
        Ok(Property { name, text: self.text_since(start), value })
    }
}
