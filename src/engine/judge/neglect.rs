//! What is left of an equation in the limit where the terms that `neglect` has struck out vanish.

use crate::base::Signs;
use crate::engine::kernel::{Failure, Normalizer, Result, Value};
use crate::expr::{Breakdown, Expr, Kind, Symbol, unsigned};

/// A side of an equation in that limit.
pub enum Remains {
    /// The struck parts can simply be left out.
    Written(Expr),
    /// Leaving them out would give 0/0, or the like.
    Limit(Value),
}

fn is_struck(node: &Expr) -> bool {
    matches!(node.kind(), Kind::Struck(_))
}

pub fn remains(normalizer: Normalizer, side: &Expr) -> Result<Remains> {
    let inner = |node: &Expr| if let Kind::Struck(term) = node.kind() { Some(term.clone()) } else { None };
    let jumps = |node: &Expr| {
        let may_jump = matches!(node.kind(), Kind::Cases(_)) || node.applied().is_some_and(|(own, _)| own.branches());
        may_jump && node.any(is_struck)
    };
    let zeroed = || normalizer.normalize(&side.replace(&mut |node| is_struck(node).then(|| 0.into())));
    let is_undefined = side.any(is_struck) && matches!(zeroed(), Err(Failure::Undefined(_)));
    let written = without_struck(side);
    if !is_undefined && !side.any(jumps) {
        return Ok(Remains::Written(written));
    }
    // Each term vanishes at a rate of its own, and the limit must not turn on those.
    let (small, mut rates) = (Symbol::named("epsilon"), Vec::<(Expr, Symbol)>::new());
    let scaled = side.replace(&mut |node| {
        let term = inner(node)?;
        let known = rates.iter().find(|(own, _)| own.rearranges(&term)).map(|(_, rate)| rate.clone());
        let rate = known.unwrap_or_else(|| rates.push_mut((term.clone(), Symbol::named("rate"))).1.clone());
        Some(Expr::from(&small).pow(2) * Expr::from(&rate) * term)
    });
    let cx = normalizer.cx;
    let rates = Vec::from_iter(rates.iter().map(|(_, rate)| cx.variable(rate)));
    rates.iter().for_each(|rate| cx.assume(&rate.into(), Signs::POSITIVE));
    let limit = match normalizer.normalize(&Kind::Limit { of: scaled, variable: small, to: 0.into() }.into()) {
        Ok(limit) if rates.iter().any(|rate| limit.value.depends_on(rate)) => {
            return Err(Failure::Undefined(Breakdown::OtherLimit));
        }
        Err(_) if is_undefined && normalizer.normalize(&written).is_err() => return Ok(Remains::Written(written)),
        limit => limit?.value,
    };
    let is_the_same = normalizer.normalize(&written).is_ok_and(|own| cx.equal(&own.value, &limit));
    Ok(if is_the_same { Remains::Written(written) } else { Remains::Limit(limit) })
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
