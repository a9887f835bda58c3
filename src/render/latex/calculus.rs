//! Derivatives, integrals, limits and values at a point.

use super::tex::{Edge, Precedence, SQUARE, Tex};
use super::{Position, Printer};
use crate::expr::{Expr, Kind, Symbol};
use crate::syntax::latex::is_constant_letter;

impl Printer<'_> {
    /// Upright where a symbol is called d.
    fn differential(&self) -> &'static str {
        if self.notation.has("d") { "\\mathrm{d}" } else { "d" }
    }

    fn variable(&mut self, variable: &Symbol) -> Tex {
        self.name(variable).held(Precedence::Factor, false)
    }

    pub(super) fn derivative(&mut self, of: &Expr, by: &Symbol, order: u32) -> Tex {
        let is_partial = self.notation.variables(of).iter().any(|variable| variable.name != by.name);
        let sign = if is_partial { "\\partial " } else { self.differential() };
        let variable = self.variable(by);
        let power = if order == 1 { String::new() } else { format!("^{{{order}}}") };
        let above = if order == 1 { sign.to_owned() } else { format!("{}{power}", sign.trim_end()) };
        let base = if order != 1 && variable.raised { format!("{{{}}}", variable.text) } else { variable.text };
        let below = format!("{sign}{base}{power}");
        let (command, operand) = (self.fraction_command(), self.print(of));
        // `\frac{df(0)}{dx}` would be the derivative at 0, and not that of a constant.
        let is_name = |expr: &Expr| match expr.kind() {
            Kind::Call(name, _) => !name.parameters.contains(by) || self.notation.variables(expr).contains(by),
            kind => matches!(kind, Kind::Name(_)),
        };
        let is_bare = is_name(of) || matches!(of.kind(), Kind::Power(base, _) if is_name(base));
        let operand =
            if is_bare { operand.held(Precedence::Factor, false) } else { operand.bracketed(self.breakable()) };
        // Alone in a sentence, it reads better on one line than as a small fraction.
        if self.setting == Position::Inline && self.depth == 1 && matches!(of.kind(), Kind::Name(_)) {
            return Tex::around(format!("{above}{}/{below}", operand.text), Precedence::Slash, [&operand]);
        }
        if is_bare || !operand.tall && operand.text.len() < 20 {
            let text = format!("{command}{{{above}{}}}{{{below}}}", operand.text);
            return Tex::around(text, Precedence::Factor, [&operand]).edges(Edge::Plain, Edge::Callable).tall();
        }
        let text = format!("{command}{{{above}}}{{{below}}}{}", operand.text);
        Tex::around(text, Precedence::Product, [&operand]).edges(Edge::Plain, Edge::Open).tall()
    }

    pub(super) fn integral(&mut self, of: &Expr, over: &Symbol, limits: Option<[&Expr; 2]>) -> Tex {
        let limits = limits.map(|[lower, upper]| format!("_{{{}}}^{{{}}}", self.script(lower), self.script(upper)));
        let outer = std::mem::replace(&mut self.in_integral, true);
        let integrand = self.held(of, Precedence::Slash);
        self.in_integral = outer;
        let (sign, variable) = (self.differential(), self.variable(over).text);
        let size = if self.setting == Position::Stacked { "\\displaystyle" } else { "" };
        let text = format!("{size}\\int{} {}\\,{sign}{variable}", limits.unwrap_or_default(), integrand.text);
        let integral = Tex::around(text, Precedence::Product, [&integrand]).edges(Edge::Operator, Edge::Open);
        Tex { measured: false, tall: true, ..integral }
    }

    fn point(&mut self, variable: &Symbol, value: &Expr) -> String {
        // `U = 2U` would read as an equation.
        let sign = if value.names().contains(variable) { " \\to " } else { "=" };
        format!("{}{sign}{}", self.variable(variable).text, self.script(value))
    }

    pub(super) fn at(&mut self, of: &Expr, point: &[(Symbol, Expr)]) -> Tex {
        let inner = self.whole(of);
        let is_bare =
            matches!(of.kind(), Kind::Name(_) | Kind::Call(..) | Kind::Derivative { .. } | Kind::Quotient(..));
        let least = if matches!(of.kind(), Kind::Derivative { .. }) { Precedence::Product } else { Precedence::Factor };
        let inner = if is_bare { inner.held(least, false) } else { inner.bracketed(false) };
        let point: Vec<String> = point.iter().map(|(variable, value)| self.point(variable, value)).collect();
        let text = format!("\\left.{}\\right\\rvert_{{{}}}", inner.text, point.join(",\\,"));
        Tex::around(text, Precedence::Factor, [&inner]).edges(inner.head, Edge::Plain)
    }

    /// Whether `x f|_{x=0}` needs brackets: the bar would seem to act on the earlier factors that hold `x` too.
    pub(super) fn reaches_back(&self, factor: &Expr, earlier: &[Expr]) -> bool {
        let Kind::At { point, .. } = factor.kind() else { return false };
        let mut mentioned =
            earlier.iter().flat_map(|factor| [self.notation.variables(factor), factor.names()].concat());
        mentioned.any(|name| point.iter().any(|(variable, _)| *variable == name))
    }

    /// `[F]_{x=a}^b`, or `[F]_a^b` where `x` is the only name in `F`.
    pub(super) fn between(&mut self, of: &Expr, over: &Symbol, [lower, upper]: [&Expr; 2]) -> Tex {
        let inner = self.print(of);
        let inner = match inner.tall || self.breakable() && inner.is_long() {
            true => inner.fenced(SQUARE, self.breakable()),
            false => Tex::around(format!("\\Bigl[{}\\Bigr]", inner.text), Precedence::Atom, [&inner]).tall(),
        };
        let names_variable =
            |node: &Expr| matches!(node.kind(), Kind::Derivative { .. } | Kind::At { .. } | Kind::Integral { .. });
        let is_clear = of.names() == [over.clone()] && !of.nodes().iter().any(names_variable);
        let lower =
            if is_clear && !is_constant_letter(&over.name) { self.script(lower) } else { self.point(over, lower) };
        let text = format!("{}_{{{lower}}}^{{{}}}", inner.text, self.script(upper));
        Tex::around(text, Precedence::Factor, [&inner]).edges(Edge::Bracket, Edge::Plain)
    }

    pub(super) fn limit(&mut self, of: &Expr, variable: &Symbol, to: &Expr) -> Tex {
        let inner = self.held(of, Precedence::Product);
        let text = format!("\\lim_{{{} \\to {}}} {}", self.variable(variable).text, self.script(to), inner.text);
        Tex::around(text, Precedence::Product, [&inner]).edges(Edge::Operator, Edge::Open).tall()
    }

    pub(super) fn series(&mut self, of: &Expr, variable: &Symbol, about: &Expr, degree: u32) -> Tex {
        let inner = self.print(of).fenced(SQUARE, self.breakable());
        let text = format!("\\mathrm{{Taylor}}_{{{degree}}}{}_{{{}}}", inner.text, self.point(variable, about));
        Tex::around(text, Precedence::Factor, [&inner]).edges(Edge::Word, Edge::Plain)
    }
}
