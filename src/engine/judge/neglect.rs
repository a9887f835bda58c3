//! What is left of an equation in the limit where the terms that `neglect` has struck out vanish.

use crate::base::Signs;
use crate::engine::kernel::{Failure, Normalizer, Result, Value};
use crate::expr::{Breakdown, Expr, Kind, Symbol, unsigned};

fn is_struck(node: &Expr) -> bool {
    matches!(node.kind(), Kind::Struck(_))
}

/// A side of an equation in that limit. `write` spells the limit out, where leaving the struck parts out would give
/// 0/0 or the like.
pub fn remains(normalizer: Normalizer, side: &Expr, write: &dyn Fn(&Value) -> Expr) -> Result<Expr> {
    let (cx, written) = (normalizer.cx, without_struck(side));
    let jumps = |node: &Expr| {
        let may_jump = matches!(node.kind(), Kind::Cases(_)) || node.applied().is_some_and(|(own, _)| own.branches());
        may_jump && node.any(is_struck)
    };
    let zeroed = || normalizer.normalize(&side.replace(&mut |node| is_struck(node).then(|| 0.into())));
    let is_undefined = side.any(is_struck) && matches!(zeroed(), Err(Failure::Undefined(_)));
    if !is_undefined && !side.any(jumps) {
        return Ok(written);
    }
    let small = Symbol::named("epsilon");
    let mut rates = Vec::new();
    let mut limit_holding = |holds: fn(Normalizer, &Expr) -> bool| {
        let mut path = Path { normalizer, small: &small, rates: &mut rates, holds, held: Vec::new() };
        let (of, plain, variable) = (path.along(side), path.along(&written), small.clone());
        let limit = normalizer.normalize(&Kind::Limit { of, variable, to: 0.into() }.into())?.value;
        if path.rates.iter().any(|(_, rate)| limit.depends_on(&cx.variable(rate))) {
            return Err(Failure::Undefined(Breakdown::OtherLimit));
        }
        if normalizer.normalize(&plain).is_ok_and(|plain| cx.equal(&plain.value, &limit)) {
            return Ok(written.clone());
        }
        let held = |node: &Expr| path.held.iter().find(|(_, name)| *node == name.into()).map(|(part, _)| part.clone());
        Ok(write(&limit).replace(&mut &held))
    };
    let present = match limit_holding(|_, _| false) {
        Err(why)
            if why != Failure::Undefined(Breakdown::OtherLimit)
                && is_undefined
                && normalizer.normalize(&written).is_err() =>
        {
            return Ok(written);
        }
        limit => limit?,
    };
    // A part that is held back may be what makes the 0/0, so the limit has to be right for the present values.
    let is_right =
        |own: &Expr| normalizer.normalize(&(own.clone() - present.clone())).is_ok_and(|gap| cx.vanishes(&gap.value));
    let with_units =
        |normalizer: Normalizer, part: &Expr| has_value(normalizer, part) || matches!(part.kind(), Kind::Quantity(..));
    let found = [with_units, has_value].into_iter().find_map(|holds| limit_holding(holds).ok().filter(is_right));
    found.ok_or(Failure::Undefined(Breakdown::OtherLimit))
}

/// Whether a part is a defined name or a piece of calculus, which the limit would work out.
fn has_value(normalizer: Normalizer, part: &Expr) -> bool {
    match part.kind() {
        Kind::Name(name) => normalizer.context.definition(name).is_some(),
        kind => (part.binder().is_some() || matches!(kind, Kind::Call(..))) && !part.any(is_struck),
    }
}

/// A way for the struck terms to vanish together with `small`.
struct Path<'a> {
    normalizer: Normalizer<'a>,
    small: &'a Symbol,
    /// Each term vanishes at a rate of its own, and the limit must not turn on those.
    rates: &'a mut Vec<(Expr, Symbol)>,
    holds: fn(Normalizer, &Expr) -> bool,
    /// Parts that a symbol stands for, so that the limit keeps them as written and uses no value that they have.
    held: Vec<(Expr, Symbol)>,
}

impl Path<'_> {
    fn along(&mut self, expr: &Expr) -> Expr {
        let normalizer = self.normalizer;
        let symbol_for = |known: &mut Vec<(Expr, Symbol)>, part: &Expr, signs: Signs| {
            let found = known.iter().find(|(own, _)| own.rearranges(part)).map(|(_, name)| name.clone());
            Expr::from(&found.unwrap_or_else(|| {
                let name = Symbol::named(&format!("part_{}", known.len()));
                normalizer.cx.assume(&(&normalizer.cx.variable(&name)).into(), signs);
                known.push_mut((part.clone(), name)).1.clone()
            }))
        };
        if let Kind::Struck(term) = expr.kind() {
            return Expr::from(self.small).pow(2) * symbol_for(self.rates, term, Signs::POSITIVE) * self.along(term);
        }
        if (self.holds)(normalizer, expr) {
            let signs = normalizer.normalize(expr).map_or(Signs::ANY, |own| normalizer.cx.sign(&own.value));
            return symbol_for(&mut self.held, expr, if signs == Signs::ZERO { Signs::ANY } else { signs });
        }
        if expr.binder().is_none() {
            return expr.map(|child| self.along(child));
        }
        // Calculus has to see the variables of its operand.
        expr.replace(&mut |node| match node.kind() {
            Kind::Struck(term) => {
                Some(Expr::from(self.small).pow(2) * symbol_for(self.rates, term, Signs::POSITIVE) * term.clone())
            }
            _ => None,
        })
    }
}

/// What is left when the struck parts are zero.
fn without_struck(expr: &Expr) -> Expr {
    if !expr.any(is_struck) {
        return expr.clone();
    }
    let (zero, rest) = (Expr::from(0), expr.map(without_struck));
    let is_positive = |exponent: &Expr| exponent.as_rational().is_some_and(|power| power.is_positive());
    match rest.kind() {
        Kind::Struck(_) => zero,
        Kind::Sum(terms) => Expr::sum(terms.iter().filter(|term| **term != zero).cloned().collect()),
        Kind::Product(factors) if factors.contains(&zero) => zero,
        Kind::Product(factors) => {
            let (minuses, factors): (Vec<bool>, Vec<Expr>) = factors.iter().cloned().map(unsigned).unzip();
            let product = factors.into_iter().filter(|factor| *factor != 1.into()).reduce(|a, b| a * b);
            let product = product.unwrap_or_else(|| 1.into());
            if minuses.iter().filter(|minus| **minus).count() % 2 == 1 { -product } else { product }
        }
        Kind::Quotient(above, below) if *below == 1.into() => above.clone(),
        Kind::Quotient(above, below) if *above == zero && *below != zero => zero,
        Kind::Power(base, exponent) if *base == zero && is_positive(exponent) => zero,
        Kind::Derivative { of, .. } | Kind::Integral { of, .. } | Kind::At { of, .. } if *of == zero => zero,
        Kind::Negative(of) if *of == zero => zero,
        Kind::Negative(inner) if unsigned(inner.clone()).0 => unsigned(inner.clone()).1,
        _ => rest,
    }
}
