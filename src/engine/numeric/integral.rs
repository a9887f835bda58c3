//! Integrals and limits, as the evaluator meets them.

use rustc_hash::{FxHashMap, FxHashSet};

use super::arithmetic::Arithmetic;
use super::evaluate::Evaluator;
use super::jet::Jet;
use super::near::Near;
use super::quadrature::{End, Path};
use super::real::Real;
use super::search::{name_in, reachable};
use super::{EvalError, Outcome};
use crate::base::Rational;
use crate::expr::{Expr, Symbol};

/// Where an integrand stands: its ends, the values of its names, and the variables that those depend on.
type Setting = ([End<Vec<Real>>; 2], Vec<(Symbol, Vec<Real>)>, Vec<usize>);

struct Integrand {
    /// Keeps the address taken.
    _node: Expr,
    names: Vec<Symbol>,
    /// An integral inside another is often the same at every point.
    latest: Option<(Setting, Outcome<Vec<Real>>)>,
}

/// The integrals that have been met at one precision, by address.
#[derive(Default)]
pub struct Integrals(FxHashMap<usize, Integrand>);

impl Integrals {
    pub fn attempted(&self) -> bool {
        !self.0.is_empty()
    }
}

impl<A: Arithmetic> Evaluator<'_, A> {
    /// The names, other than its variable, that a bound expression may look up.
    fn names_in(&self, of: &Expr, variable: &Symbol) -> Vec<Symbol> {
        let (nodes, mut seen) = (reachable([of.clone()], self.definitions), FxHashSet::default());
        self.jets.arithmetic.precision().spend(2 * nodes.len());
        nodes.iter().filter_map(name_in).filter(|name| *name != variable && seen.insert(*name)).cloned().collect()
    }

    fn lowered(&self, jet: &Jet<A>) -> Vec<Real> {
        jet.iter().map(|x| self.jets.arithmetic.lower(x)).collect()
    }

    fn values_of(&self, names: &[Symbol]) -> Vec<(Symbol, Vec<Real>)> {
        names.iter().filter_map(|name| Some((name.clone(), self.lowered(self.bound(name)?)))).collect()
    }

    fn end(&mut self, e: &Expr) -> Outcome<End<Jet<A>>> {
        self.infinite(e).map_or_else(|| self.value(e).map(End::At), |sign| Ok(End::Infinite(sign as i64)))
    }

    pub fn integral(&mut self, e: &Expr, of: &Expr, over: &Symbol, [lower, upper]: [&Expr; 2]) -> Outcome<Jet<A>> {
        let (arithmetic, ends) = (self.jets.arithmetic, [self.end(lower)?, self.end(upper)?]);
        if !A::RIGOROUS {
            return Path::sum(self, of, over, ends, |evaluator, path| path.estimate(evaluator));
        }
        let precision = arithmetic.precision();
        let known = precision.integrals.borrow_mut().0.remove(&e.address());
        let mut integrand =
            known.unwrap_or_else(|| Integrand { _node: e.clone(), names: self.names_in(of, over), latest: None });
        let (ends, values) = (ends.map(|end| end.map(|at| self.lowered(at))), self.values_of(&integrand.names));
        let varies = values.iter().any(|(_, value)| value.len() > 1)
            || ends.iter().any(|end| matches!(end, End::At(at) if at.len() > 1));
        let setting = (ends, values, if varies { self.jets.shape.clone() } else { Vec::new() });
        integrand.latest.take_if(|(latest, _)| *latest != setting);
        let (_, value) = integrand.latest.get_or_insert_with(|| {
            let (mut inner, ends) = (Evaluator::new(precision, self.definitions), setting.0.clone());
            (inner.bindings, inner.jets.shape) = (setting.1.clone(), setting.2.clone());
            (setting, Path::sum(&mut inner, of, over, ends, |evaluator, path| path.enclose(evaluator)))
        });
        let value = value.clone();
        precision.integrals.borrow_mut().0.insert(e.address(), integrand);
        Ok(value?.into_iter().map(|x| arithmetic.lift(x)).collect())
    }

    /// A limit that is exact, and the same from every side on which `of` is defined.
    pub fn limit(&mut self, of: &Expr, variable: &Symbol, to: &Expr) -> Outcome<Jet<A>> {
        let near = Near(self.jets.arithmetic.precision());
        let mut inner = near.evaluator(self.definitions, &self.values_of(&self.names_in(of, variable)))?;
        let step = |sign: i64| near.step(&Rational::new(sign, 1 << 30));
        let approaches = match self.end(to)?.map(|to| self.lowered(to)) {
            End::Infinite(sign) => vec![near.recip(&step(sign))?],
            End::At(to) if to.len() == 1 => [1, -1].map(|sign| near.add(&near.lift(to[0].clone()), &step(sign))).into(),
            End::At(_) => return Err(EvalError::Unsure),
        };
        let mut limits = Vec::new();
        for approach in approaches {
            match inner.value_at(of, variable, vec![approach]) {
                Err(EvalError::Undefined) => {}
                side => limits.push(near.limit(&side?[0]).ok_or(EvalError::Unsure)?),
            }
        }
        limits.dedup();
        match &limits[..] {
            [limit] => Ok(vec![self.jets.arithmetic.lift(limit.clone())]),
            _ => Err(EvalError::Unsure),
        }
    }
}
