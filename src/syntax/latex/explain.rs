//! Says in plain words why an atom cannot stand where it does.

use super::atom::{Atom, Gap, Kind};
use super::reader::Reader;
use crate::base::{Diagnostic, excerpt};

impl Reader<'_> {
    /// The error for whatever comes next, where it cannot stand.
    pub fn unexpected(&self) -> Diagnostic {
        let Some(atom) = self.rest.first() else {
            let span = self.last.map_or(self.formula.span, Atom::whole);
            return Diagnostic::new(span, format!("expected a value after `{}`", self.quote(span)));
        };
        let text = self.quote(atom.whole());
        let error = |message: String| Diagnostic::new(atom.whole(), message);
        let between_digits = self.last.is_some_and(Atom::is_digit)
            && self.rest.get(1).is_some_and(|next| next.is_digit() && next.gap == Gap::None);
        match &atom.kind {
            Kind::Mark(',') if between_digits => {
                error("a number is written with a decimal point, and has no comma".into())
                    .hint("write `0.5` for a half, and `1000` or `1\\,000` for a thousand")
            }
            Kind::Mark(',' | ';') => {
                error(format!("unexpected `{text}`")).hint("a formula holds one expression or chain")
            }
            Kind::Mark('!') => error("factorials cannot be read".into()).hint("write `\\Gamma(n + 1)`"),
            Kind::Mark('∂') => error("this `\\partial` is not part of a derivative".into()),
            Kind::Mark('°' | '%') | Kind::Unit(_) => error(format!("the unit `{text}` must follow a number")),
            Kind::Command(name) if name == "pm" || name == "mp" => {
                error(format!("`{text}` stands for two formulas")).hint("check each sign on its own")
            }
            Kind::Command(name) => {
                error(format!("`\\{}` cannot be read in a formula", excerpt(name))).hint(advice(name))
            }
            Kind::Close(_) if self.last.is_some_and(|last| !last.is("+-·×*/")) && self.level.opened_by.is_none() => {
                error(format!("this `{text}` closes no bracket"))
            }
            _ => error(format!("unexpected `{text}`")),
        }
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
