//! Integrals and limits, as the evaluator meets them.

use rustc_hash::{FxHashMap, FxHashSet};

use super::names::{name_in, reachable};
use super::quadrature::{Endpoint, Path};
use super::{Arithmetic, Evaluator, Jet, Near, Real, Result, Undefined, Unsure, fail_if};
use crate::base::Rational;
use crate::expr::{Expr, Symbol};

/// A limit looks within `1/APPROACH` of a point, or beyond `APPROACH`, and is not found if a pole lies there.
const APPROACH: i64 = 1 << 30;

/// All that an integral depends on: its ends, the values of its names, and the shape of their jets.
type Setting = ([Endpoint<Vec<Real>>; 2], Vec<(Symbol, Vec<Real>)>, Vec<usize>);

pub struct Integrand {
    /// Keeps the node alive, so that its address is not used again.
    _node: Expr,
    names: Vec<Symbol>,
    /// An integral inside another is often the same at every point.
    latest: Option<(Setting, Result<Vec<Real>>)>,
}

/// The integrals that have been met at one precision, by address.
pub type Integrals = FxHashMap<usize, Integrand>;

/// An integral whose ends have been evaluated.
pub struct Integral<'e, A: Arithmetic> {
    pub node: &'e Expr,
    pub of: &'e Expr,
    pub over: &'e Symbol,
    pub ends: [Endpoint<Jet<A>>; 2],
}

impl<A: Arithmetic> Evaluator<'_, A> {
    /// The names, other than its variable, that a bound expression may look up.
    fn names_in(&self, of: &Expr, variable: &Symbol) -> Vec<Symbol> {
        let (nodes, mut seen) = (reachable([of.clone()], self.definitions), FxHashSet::default());
        self.jets.arithmetic.reals().spend(2 * nodes.len());
        nodes.iter().filter_map(name_in).filter(|name| *name != variable && seen.insert(*name)).cloned().collect()
    }

    fn lowered(&self, jet: &Jet<A>) -> Vec<Real> {
        jet.iter().map(|x| self.jets.arithmetic.lower(x)).collect()
    }

    fn values_of(&self, names: &[Symbol]) -> Vec<(Symbol, Vec<Real>)> {
        names.iter().filter_map(|name| Some((name.clone(), self.lowered(self.bound(name)?)))).collect()
    }

    pub fn end(&mut self, e: &Expr) -> Result<Endpoint<Jet<A>>> {
        self.infinite(e).map_or_else(|| self.value(e).map(Endpoint::At), |sign| Ok(Endpoint::Infinite(sign)))
    }

    pub fn enclose_integral(&mut self, Integral { node: e, of, over, ends }: Integral<A>) -> Result<Jet<A>> {
        let arithmetic = self.jets.arithmetic;
        let reals = arithmetic.reals();
        let fresh = || Integrand { _node: e.clone(), names: self.names_in(of, over), latest: None };
        let known = reals.integrals.borrow_mut().remove(&e.address());
        let mut integrand = known.unwrap_or_else(fresh);
        let (ends, values) = (ends.map(|end| end.map(|at| self.lowered(at))), self.values_of(&integrand.names));
        let varies = values.iter().any(|(_, value)| value.len() > 1)
            || ends.iter().any(|end| matches!(end, Endpoint::At(at) if at.len() > 1));
        let setting = (ends, values, if varies { self.jets.shape.clone() } else { Vec::new() });
        integrand.latest.take_if(|(latest, _)| *latest != setting);
        let (_, value) = integrand.latest.get_or_insert_with(|| {
            let (mut inner, ends) = (Evaluator::new(reals, self.definitions), setting.0.clone());
            (inner.bindings, inner.jets.shape) = (setting.1.clone(), setting.2.clone());
            (setting, Path::sum(&mut inner, of, over, ends, |evaluator, path| path.enclose(evaluator)))
        });
        let value = value.clone();
        reals.integrals.borrow_mut().insert(e.address(), integrand);
        Ok(value?.into_iter().map(|x| arithmetic.lift(x)).collect())
    }

    /// A limit that is exact, and the same from every side on which `of` is defined.
    pub fn limit(&mut self, of: &Expr, variable: &Symbol, to: &Expr) -> Result<Jet<A>> {
        if let Some(guide) = self.guide {
            let to = self.end(to)?;
            return guide.limit(self, (of, variable), to);
        }
        let near = Near(self.jets.arithmetic.reals());
        let mut inner = near.evaluator(self.definitions, &self.values_of(&self.names_in(of, variable)))?;
        let step = |sign: i64| near.step(&Rational::new(sign, APPROACH));
        let approaches = match self.end(to)?.map(|to| self.lowered(to)) {
            Endpoint::Infinite(sign) => vec![near.recip(&step(sign))?],
            Endpoint::At(to) if to.len() == 1 => {
                [1, -1].map(|sign| near.add(&near.lift(to[0].clone()), &step(sign))).into()
            }
            Endpoint::At(_) => return Err(Unsure),
        };
        let mut limits = Vec::new();
        for approach in approaches {
            match inner.value_at(of, variable, vec![approach]) {
                Err(Undefined) => {}
                side => limits.push(near.limit(&side?[0]).ok_or(Unsure)?),
            }
        }
        limits.dedup();
        fail_if(limits.len() != 1, Unsure)?;
        Ok(vec![self.jets.arithmetic.lift(limits.remove(0))])
    }
}
