//! The arguments of templates. The type of each decides how it is written and escaped.

use tera::Value;

use super::latex::{self, Position};
use super::writer::Writer;
use crate::base::Unit;
use crate::expr::{Chain, Comparison, Expr, Symbol};
use crate::report::{Computed, Reference};

pub type Arguments<'a> = &'a [(&'static str, &'a dyn Argument)];

pub trait Argument {
    /// Its text, escaped for the writer's format.
    fn write(&self, writer: &mut Writer) -> String;

    /// What a template gets: the text, except for counts, flags and arrays.
    fn value(&self, writer: &mut Writer) -> Value {
        self.write(writer).into()
    }
}

/// A user's words, if there are any. They may hold `$maths$`.
pub struct UserText<'a>(pub &'a Option<String>);

macro_rules! arguments {
    ($($(<$item:ident>)? for $type:ty: |$this:ident, $writer:pat_param| $text:expr $(, as $value:expr)?;)*) => {$(
        impl$(<$item: Argument>)? Argument for $type {
            fn write(&$this, $writer: &mut Writer) -> String { $text }
            $(fn value(&$this, _: &mut Writer) -> Value { $value })?
        }
    )*};
}

arguments! {
    // A string is escaped already.
    for String: |self, _| self.clone();
    for &str: |self, _| self.to_string();
    for bool: |self, _| self.to_string(), as (*self).into();
    for usize: |self, _| self.to_string(), as (*self).into();
    for Value: |self, _| self.to_string(), as self.clone();
    for UserText<'_>: |self, writer| self.0.as_ref().map(|text| writer.text(text)).unwrap_or_default();
    for Symbol: |self, writer| Expr::from(self).write(writer);
    for Expr: |self, writer| Chain::from(self.clone()).write(writer);
    for Comparison: |self, writer| Chain::from(self.clone()).write(writer);
    for Chain: |self, writer| {
        let latex = writer.print(Position::Inline, |printer| printer.chain(self));
        writer.maths(&latex)
    };
    for Unit: |self, writer| match latex::unit(self) {
        none if none.is_empty() => none,
        latex => writer.maths(&latex),
    };
    for Computed: |self, writer| match self.provided.is_empty() {
        true => self.value.write(writer),
        false => writer.say("value_provided", &[("value", &self.value), ("conditions", &self.provided)]),
    };
    for Reference: |self, writer| writer.cite(self);
    <T> for &T: |self, writer| T::write(self, writer);
    <T> for Option<T>: |self, writer| self.as_ref().map(|item| item.write(writer)).unwrap_or_default();
    // "a, b and c"
    <T> for Vec<T>: |self, writer| match Vec::from_iter(self.iter().map(|item| item.write(writer))) {
        items if items.len() > 1 => writer.say("list", &[("items", &Value::from(items))]),
        items => items.concat(),
    };
}
