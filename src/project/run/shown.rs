//! What only shows results: `show`, values inside prose, `table` and `plot`.

use super::Runner;
use crate::base::Limit;
use crate::explain::{Fault, Presenter, cost};
use crate::expr::{Expr, Kind};
use crate::report::{Computed, Line, Working};
use crate::resolve::{Outcome, Shown, error};

/// The highest `cost` of an exact value that prose shows in place of its decimal.
const SHORT: usize = 30;

impl Runner<'_> {
    pub(super) fn figure<T>(&self, points: usize, draw: impl FnOnce(Presenter) -> Result<T, Fault>) -> Outcome<T> {
        Limit::PlotPoints.allow(points).or_else(|limit| error(self.span, limit))?;
        draw(self.messages()).or_else(|(node, message)| error(self.place(&node), message))
    }

    pub(super) fn show(&mut self, Shown { of, using, format }: Shown) -> Outcome<Working> {
        self.figure(1, |messages| messages.value_to_show(&of))?;
        let working = self.notes().and_then(|notes| notes.working_of(&of, &using, &format).ok());
        if let Kind::Name(name) = of.kind() {
            self.evaluated.insert(name.clone());
            self.scope.notation.prefer_unit(name, format.unit);
        }
        Ok(working.unwrap_or_else(|| of.into()))
    }

    /// The last line of `show`, or the exact value before it if that is short and no digits or unit were asked for.
    pub(super) fn inline_value(&mut self, shown: Shown) -> Outcome<Computed> {
        let may_be_exact = shown.format.digits.is_none() && shown.format.unit.is_none();
        let working = self.show(shown)?;
        self.evaluated.clear();
        let is_inexact = |node: &Expr| matches!(node.kind(), Kind::Decimal(_) | Kind::Quantity(..));
        let is_exact = |Line { expr, reason, .. }: &&Line| {
            may_be_exact && reason.is_none() && expr.names().is_empty() && !expr.any(is_inexact) && cost(expr) <= SHORT
        };
        let value =
            working.lines.iter().rev().nth(1).filter(is_exact).map_or(working.last(), |line| &line.expr).clone();
        Ok(Computed { value, provided: working.provided })
    }
}
