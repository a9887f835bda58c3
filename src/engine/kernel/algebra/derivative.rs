//! Derivatives of normal forms, and the places where a value stops being smooth.

use rustc_hash::FxHashMap;

use super::{Algebra, Atom, Base, Factor, Result, Value, sorted_set, try_map};
use crate::base::Signs;
use crate::expr::{Function, Unsupported};

struct Differentiator<'a> {
    algebra: &'a Algebra,
    by: &'a Atom,
    done: FxHashMap<Atom, Value>,
}

impl Algebra {
    /// The derivative, wherever none of `self.critical(value, by)` is zero.
    pub fn derivative(&self, value: &Value, by: &Atom) -> Result<Value> {
        Differentiator { algebra: self, by, done: FxHashMap::default() }.value(value)
    }

    /// Atoms in `variable`. Along any path on which none of them is zero, the value is smooth.
    pub fn critical(&self, value: &Value, variable: &Atom) -> Result<Vec<Atom>> {
        self.edges(value, variable, true)
    }

    /// Atoms in `variable`. Wherever none of them is zero and the value is defined, it is continuous.
    pub fn breaks(&self, value: &Value, variable: &Atom) -> Result<Vec<Atom>> {
        self.edges(value, variable, false)
    }

    fn edges(&self, value: &Value, variable: &Atom, kinks: bool) -> Result<Vec<Atom>> {
        let rough = value.all_factors(|factor| kinks && !factor.is_whole() || !factor.exponent.is_positive());
        let mut edges: Vec<Value> = rough.iter().map(|factor| factor.atom.value()).collect();
        for atom in value.atoms_where(|atom| atom.depends_on(variable)) {
            match atom.base() {
                Base::Ln(inner) => edges.push(inner.into()),
                Base::Cases { test: edge, .. } | Base::Parity { base: edge, .. } => edges.push(edge.clone()),
                // The poles of the gamma function all lie at zero or below it.
                Base::Apply(Function::Gamma, x) if self.sign(x) == Signs::POSITIVE => {}
                _ if let Some((properties, x)) = atom.as_function() => {
                    for edge in properties.poles.iter().chain(if kinks { properties.kinks } else { &[] }) {
                        edges.push(self.formula(&edge(), std::slice::from_ref(x))?);
                    }
                }
                _ => {}
            }
        }
        let matters = |atom: &&Atom| atom.depends_on(variable) && !atom.is_exp() && !atom.is_parity();
        Ok(sorted_set(edges.iter().flat_map(Value::atoms).filter(matters).cloned()))
    }
}

impl Differentiator<'_> {
    fn value(&mut self, value: &Value) -> Result<Value> {
        let mut terms = Vec::new();
        for Factor { atom, exponent, .. } in &value.factors {
            if atom.depends_on(self.by) && !exponent.is_zero() {
                self.algebra.spend(value.factors.len())?;
                terms.push(value.over(&atom.into())?.scaled(exponent) * self.atom(atom)?);
            }
        }
        self.algebra.sum(terms)
    }

    fn atom(&mut self, atom: &Atom) -> Result<Value> {
        if let Some(done) = self.done.get(atom) {
            return Ok(done.clone());
        }
        let cx = self.algebra;
        let derivative = match atom.base() {
            Base::Prime(_) | Base::Pi | Base::Root(_) => Value::ZERO,
            Base::Symbol(_) => Value::ONE,
            Base::Name(_, value) => {
                // The derivative of a power is shortest as a multiple of its own name.
                let slope = self.value(value)?;
                let rate = slope.over(value)?;
                let has_root = !value.factors.iter().all(Factor::is_whole);
                if has_root && rate.factors.len() + 1 < slope.factors.len() { rate * atom.value() } else { slope }
            }
            Base::Sum(terms) => cx.sum(try_map(terms, |term| self.value(term))?)?,
            Base::Exp(argument) => Value::from(atom) * self.value(argument)?,
            Base::Ln(inner) => self.atom(inner)?.over(&inner.into())?,
            Base::Apply(function, argument) => {
                let outer = function.properties().and_then(|properties| properties.derivative);
                let outer = outer.ok_or(Unsupported::NoDerivativeKnown { function: *function })?;
                cx.formula(&outer(), std::slice::from_ref(argument))? * self.value(argument)?
            }
            // Where the base is negative and the exponent varies, the power has no derivative at all.
            Base::Parity { .. } => Value::ZERO,
            Base::Unknown { function, orders, arguments } => {
                let mut terms = Vec::new();
                for (index, argument) in arguments.iter().enumerate().filter(|(_, own)| own.depends_on(self.by)) {
                    let mut orders = orders.clone();
                    orders[index] += 1;
                    terms.push(cx.unknown(function, orders, arguments.clone()) * self.value(argument)?);
                }
                cx.sum(terms)?
            }
            Base::Cases { .. } if has_lone_points(atom, self.by) => return Err(Unsupported::LonePoints.into()),
            Base::Cases { test, signs, then, otherwise } => {
                cx.cases(test, *signs, self.value(then)?, self.value(otherwise)?)
            }
            Base::Integral { of, over, lower, upper, printed } => {
                // An edge does no harm if it stays clear of zero on the closed range.
                let is_strict = |edge: &Atom| cx.sign(&edge.into()).is_strict();
                let is_clear = |x| cx.between(over, lower, upper, Signs::NOT_NEGATIVE, || is_strict(x)) == Ok(true);
                let edges = cx.critical(of, self.by)?;
                let rough = edges.iter().any(|edge| edge.depends_on(over) && !is_clear(edge));
                if rough || of.depends_on(self.by) && lower.finite().and(upper.finite()).is_none() {
                    return Err(Unsupported::RoughIntegrand.into());
                }
                let mut terms = vec![cx.integral(&self.value(of)?, over, lower, upper, &printed.0)?];
                for (end, sign) in [(upper, 1), (lower, -1)] {
                    if let Some(end) = end.finite().filter(|end| end.depends_on(self.by)) {
                        terms.push(cx.substitute(of, over, end)? * self.value(end)?.scaled(&sign.into()));
                    }
                }
                cx.sum(terms)?
            }
        };
        self.done.insert(atom.clone(), derivative.clone());
        Ok(derivative)
    }
}

/// Whether a branch of `cases` may hold at single points only, where its own slope says nothing.
fn has_lone_points(cases: &Atom, variable: &Atom) -> bool {
    let Base::Cases { test, signs, then, otherwise } = cases.base() else { return false };
    let in_test = |atom: &Atom| test.factor_of(atom).is_some();
    let shares_edge = |inner: &Atom| matches!(inner.base(), Base::Cases { test, .. } if test.atoms().any(in_test));
    let is_even = |factor: &Factor| !factor.odd && !factor.atom.is_always_positive();
    let touches_zero = [Signs::ZERO, Signs::NOT_ZERO].contains(signs) || test.factors.iter().any(is_even);
    test.depends_on(variable) && (touches_zero || then.has(shares_edge) || otherwise.has(shares_edge))
}
