//! Says in plain words why an atom cannot stand where it does.

use super::atom::{Gap, MathAtom, Nucleus};
use super::{Cursor, LatexError};
use crate::base::{Diagnostic, excerpt};

impl Cursor<'_> {
    /// The error for whatever comes next, where it cannot stand.
    pub fn unexpected(&self) -> Diagnostic {
        let Some(atom) = self.rest.first() else {
            let span = self.last.map_or(self.formula.span, MathAtom::whole);
            return Diagnostic::new(span, LatexError::ExpectedValue { after: self.quote(span) });
        };
        let text = self.quote(atom.whole());
        let between_digits = self.last.is_some_and(MathAtom::is_digit)
            && self.rest.get(1).is_some_and(|next| next.is_digit() && next.gap == Gap::None);
        let after_value = self.last.is_some_and(|last| !last.is("+-·×*/"));
        let fault = match &atom.kind {
            Nucleus::Mark(',') if between_digits => LatexError::DecimalComma,
            Nucleus::Mark(',' | ';') => LatexError::Separator { text },
            Nucleus::Mark('!') => LatexError::Factorial,
            Nucleus::Mark('∂') => LatexError::StrayPartial,
            Nucleus::Mark('°' | '%') | Nucleus::Unit(_) => LatexError::UnitWithoutNumber { text },
            Nucleus::Command(name) if name == "pm" || name == "mp" => LatexError::PlusMinus { text },
            Nucleus::Command(name) => LatexError::UnknownCommand { name: excerpt(name), advice: advice(name) },
            Nucleus::Close(_) if after_value && self.opened_by.is_none() => LatexError::UnopenedBracket { text },
            _ => LatexError::Unexpected { text },
        };
        Diagnostic::new(atom.whole(), fault)
    }
}

/// What to write in place of a command that cannot be read.
fn advice(command: &str) -> &'static str {
    match command {
        "sum" | "dots" | "ldots" | "cdots" => "write out every term, or use the sum's closed form",
        "prod" => "write out every factor",
        "iint" | "iiint" | "oint" => "write one `\\int_a^b` for each variable",
        "nabla" => "write it out in partial derivatives, such as `\\frac{\\partial u}{\\partial x}`",
        _ => "if it is how a name prints, declare that name with `as $…$`",
    }
}
