//! The equations that `neglect` and `substitute` make of another.

use crate::base::Arrange;
use crate::engine::kernel::Normalizer;
use crate::expr::{Comparison, Expr, Kind, Symbol, unsigned};

/// The equation with `Kind::Struck` round each occurrence of a term.
pub fn strike(normalizer: Normalizer, equation: &Comparison, term: &Expr) -> Comparison {
    let rewriter = Rewriter { normalizer, pattern: &unsigned(term.clone()).1, replacement: None };
    equation.map(|side| rewriter.rewrite(side))
}

/// The equation with the left side of a law replaced by its right, in derivatives and at points too.
pub fn substitute(normalizer: Normalizer, equation: &Comparison, law: &Comparison) -> Comparison {
    let rewriter = Rewriter { normalizer, pattern: &law.left, replacement: Some(&law.right) };
    equation.map(|side| rewriter.rewrite(side))
}

struct Rewriter<'a> {
    normalizer: Normalizer<'a>,
    pattern: &'a Expr,
    /// With none, what is found is struck out.
    replacement: Option<&'a Expr>,
}

impl Rewriter<'_> {
    /// Replaces each occurrence of `pattern`, also as some of the factors of a product or terms of a sum.
    fn rewrite(&self, expr: &Expr) -> Expr {
        let (pattern, derives) = (self.pattern, self.replacement.is_some());
        let with = |found: Expr| self.replacement.cloned().unwrap_or_else(|| Kind::Struck(found).into());
        let again = |inner: &Expr| self.rewrite(inner);
        if expr.rearranges(pattern) {
            return with(expr.clone());
        }
        let among = |all: &[Expr], wanted: &[Expr], join: fn(Vec<Expr>) -> Expr| {
            let mut taken: Vec<usize> = Vec::new();
            for part in wanted {
                taken.push((0..all.len()).find(|index| !taken.contains(index) && all[*index].rearranges(part))?);
            }
            taken.arrange();
            let found = with(join(taken.iter().map(|index| all[*index].clone()).collect()));
            let kept = all.iter().enumerate().filter(|(index, _)| !taken[1..].contains(index));
            Some(join(kept.map(|(index, part)| if index == taken[0] { found.clone() } else { again(part) }).collect()))
        };
        let law = || with(pattern.clone());
        let found = match (expr.kind(), pattern.kind()) {
            (Kind::Struck(_), _) => Some(expr.clone()),
            (Kind::Product(all), Kind::Product(wanted)) => among(all, wanted, Expr::product),
            (Kind::Sum(all), Kind::Sum(wanted)) => among(all, wanted, Expr::sum),
            (Kind::Derivative { of, by, order }, Kind::Derivative { of: own, by: same, order: lower })
                if derives && of.rearranges(own) && by == same && order > lower =>
            {
                Some(Kind::Derivative { of: law(), by: by.clone(), order: order - lower }.into())
            }
            (Kind::Call(name, arguments), Kind::Name(own)) if derives && name == own => {
                let point = name.parameters.iter().cloned().zip(arguments.iter().map(again)).collect();
                Some(Kind::At { of: law(), point }.into())
            }
            _ if derives && expr.variables().iter().any(|bound| !self.holds_along(pattern, &law(), bound)) => {
                Some(self.rewrite_around(expr, law()))
            }
            _ => None,
        };
        found.unwrap_or_else(|| if self.equals_pattern(expr) { with(expr.clone()) } else { expr.map(again) })
    }

    /// Whether a product or quotient is the pattern written another way, as `a*(1/b)` is `a/b`.
    fn equals_pattern(&self, expr: &Expr) -> bool {
        let nonlinear = |expr: &Expr| matches!(expr.kind(), Kind::Product(_) | Kind::Quotient(..));
        let value = |expr: &Expr| Some(self.normalizer.normalize(expr).ok()?.value).filter(|own| !own.is_constant());
        let is_alike = nonlinear(expr) && nonlinear(self.pattern) && expr.names().len() == self.pattern.names().len();
        is_alike && value(expr).is_some_and(|own| Some(own) == value(self.pattern))
    }

    /// Whether `left = right` may be used wherever a variable goes: it is a law for a function of that
    /// variable, or has nothing to do with it. `x^2 = 4` speaks of one `x` only.
    fn holds_along(&self, left: &Expr, right: &Expr, variable: &Symbol) -> bool {
        let context = self.normalizer.context;
        let is_law = left.names().iter().any(|name| name != variable && context.name_mentions(name, variable))
            && context.mentions(left, variable);
        is_law || !context.mentions(left, variable) && !context.mentions(right, variable)
    }

    /// Leaves the operand of a binder alone. A derivative is taken first, and the value put in afterwards.
    fn rewrite_around(&self, binder: &Expr, value: Expr) -> Expr {
        if let (Kind::Derivative { .. } | Kind::Series { .. }, Kind::Name(name)) = (binder.kind(), self.pattern.kind())
            && binder.variables().contains(name)
        {
            return Kind::At { of: binder.clone(), point: vec![(name.clone(), value)] }.into();
        }
        let mut first = true;
        binder.map(|child| if std::mem::take(&mut first) { child.clone() } else { self.rewrite(child) })
    }
}

/// What is left when the struck parts are zero.
pub fn without_struck(expr: &Expr) -> Expr {
    if !expr.any(|node| matches!(node.kind(), Kind::Struck(_))) {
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
