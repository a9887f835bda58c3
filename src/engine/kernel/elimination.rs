//! Splits a system of equations into branches, in each of which some unknowns are written in terms of the rest.

use super::{Algebra, Atom, Candidate, End, Failure, Normalizer, Result, Roots, ToExpr, Trail, Value};
use crate::base::{Arrange, Limit, Rational, Signs};
use crate::engine::numeric::{self, Range};
use crate::expr::{Expr, Kind, Rule, Unsupported};

/// As long as no divisor is zero, every solution that obeys the facts lies in one of the branches.
#[derive(Clone, Default)]
pub struct Elimination {
    /// No value holds an unknown that has one.
    pub values: Vec<(Atom, Value)>,
    pub only_if: Vec<(Value, Signs)>,
    /// They are free of unknowns.
    pub divisors: Vec<Value>,
    /// Equations that are left, as values that have to be zero.
    pub unsolved: Vec<Value>,
    /// The equations on the way, for the notes: the rule, the left side, and the values it may have.
    pub trail: Trail,
}

/// `equations` are values that have to be zero. Earlier unknowns are solved for by preference.
/// `domain` holds signs without which the equations are undefined.
pub fn decompose(
    normalizer: Normalizer,
    equations: &[Value],
    unknowns: &[Atom],
    domain: &[(Value, Signs)],
) -> Result<Vec<Elimination>> {
    let mut system = Eliminator { normalizer, cx: normalizer.cx, unknowns, domain, branches: Vec::new() };
    system.reduce(equations.to_vec(), Elimination::default())?;
    Ok(system.branches)
}

struct Eliminator<'a> {
    normalizer: Normalizer<'a>,
    cx: &'a Algebra,
    unknowns: &'a [Atom],
    domain: &'a [(Value, Signs)],
    branches: Vec<Elimination>,
}

impl Eliminator<'_> {
    fn is_open(&self, atom: &Atom) -> bool {
        self.unknowns.iter().any(|unknown| atom.depends_on(unknown))
    }

    fn reduce(&mut self, equations: Vec<Value>, mut branch: Elimination) -> Result<()> {
        let cx = self.cx;
        Limit::Cases.allow(self.branches.len())?;
        let mut open = Vec::new();
        for equation in equations.iter().filter(|equation| !cx.vanishes(equation)) {
            let (varying, constant) = equation.split(|own| own.exponent.is_positive() && self.is_open(&own.atom));
            // A lone sum is kept even where the bounds rule it out, so that its roots can be listed.
            let may_vanish = |atom: &Value| varying.factors().len() == 1 || !cx.is_nonzero(atom);
            let atoms: Vec<Value> = varying.atoms().map(Value::from).filter(may_vanish).collect();
            if atoms.is_empty() {
                if cx.is_nonzero(equation) {
                    return Ok(());
                }
                branch.unsolved.push(equation.clone());
            } else {
                if atoms.len() == 1 && equations.len() == 1 && varying.is_product_of_sums() {
                    branch.trail.push((Rule::Factorise, varying.clone(), vec![Value::ZERO]));
                }
                open.push(Value::product(&atoms));
                branch.divisors.push(constant.numerator());
            }
        }
        let unknowns_in = |equation| Vec::from_iter(self.unknowns.iter().filter(|x| Value::depends_on(equation, x)));
        open.arrange_by_key(|own| (own.factors().len(), self.unknowns.iter().filter(|x| own.depends_on(x)).count()));
        let without = |index: usize| [&open[..index], &open[index + 1..]].concat();

        let mut pivots: Vec<(usize, &Atom, Value, Value)> = Vec::new();
        for (index, equation) in open.iter().enumerate().filter(|(_, equation)| equation.factors().len() == 1) {
            for unknown in unknowns_in(equation) {
                if !pivots.iter().any(|(_, _, slope, _)| cx.is_nonzero(slope)) {
                    let line = cx.linear(equation, unknown)?;
                    pivots.extend(line.map(|(slope, intercept)| (index, unknown, slope, intercept)));
                }
            }
        }
        let has_unknown = |value: &Value| value.atoms().any(|atom| self.is_open(atom));
        // 0: the slope is not zero; 1: it may be, for some parameters; 2: it may be, for some unknowns.
        let doubt = |slope: &Value| if cx.is_nonzero(slope) { 0 } else { 1 + u8::from(has_unknown(slope)) };
        let pivot = pivots.into_iter().min_by_key(|(index, _, slope, _)| (doubt(slope), *index));
        if let Some((index, unknown, slope, intercept)) = pivot.as_ref().filter(|(_, _, slope, _)| doubt(slope) < 2) {
            if doubt(slope) == 1 {
                branch.divisors.push(slope.clone());
            }
            return self.put(Rule::SolveFor, unknown, (-intercept.over(slope)?).into(), &without(*index), branch);
        }
        if let Some(index) = open.iter().position(|equation| equation.factors().len() > 1) {
            branch.trail.push((Rule::Factorise, open[index].clone(), vec![Value::ZERO]));
            let case = |atom: &Atom| self.reduce([vec![atom.into()], without(index)].concat(), branch.clone());
            return open[index].atoms().try_for_each(case);
        }
        if let Some((index, unknown, slope, intercept)) = pivot {
            let mut root = Candidate::from(-intercept.over(&slope)?);
            root.only_if.push((slope.clone(), Signs::NOT_ZERO));
            self.put(Rule::SolveFor, unknown, root, &without(index), branch.clone())?;
            return self.reduce([vec![slope, intercept], without(index)].concat(), branch);
        }
        let mut refusal = None;
        for (index, equation) in open.iter().enumerate() {
            let others = without(index);
            for unknown in unknowns_in(equation) {
                let safe = |divisor: &Value| cx.is_nonzero(divisor) || !has_unknown(divisor);
                match self.roots(equation, unknown) {
                    Ok(roots) if roots.divisors.iter().all(safe) => {
                        branch.divisors.extend(roots.divisors);
                        let put = |root| self.put(Rule::ChooseRoot, unknown, root, &others, branch.clone());
                        return roots.candidates.into_iter().try_for_each(put);
                    }
                    Err(failure @ Failure::Limit(_)) => return Err(failure),
                    _ if equation.variables().len() == 1 && !equation.has_unknown_function() => {
                        match self.enclosed_roots(equation, unknown) {
                            Ok(roots) => {
                                let put = |root| self.put(Rule::NumericalRoot, unknown, root, &others, branch.clone());
                                return roots.into_iter().map(Candidate::from).try_for_each(put);
                            }
                            Err(failure) => refusal = Some(failure),
                        }
                    }
                    _ => {}
                }
            }
        }
        if let Some(failure @ Failure::Limit(_)) = refusal {
            return Err(failure);
        }
        branch.unsolved.extend(open);
        self.branches.push(branch);
        Ok(())
    }

    /// Within the domain, `|x + 2|` under a root is `x + 2`, so squaring brings in no second equation.
    fn roots(&self, equation: &Value, unknown: &Atom) -> Result<Roots> {
        let cx = self.cx;
        cx.scoped(|| {
            for (value, signs) in self.domain {
                if signs.is_one_sided() && value.depends_on(unknown) && cx.sign(value).meets(*signs) {
                    cx.assume(value, *signs);
                }
            }
            cx.roots(equation, unknown)
        })
    }

    /// Substitutes a root for `x` in the branch and in the other equations, and goes on with those.
    fn put(&mut self, rule: Rule, x: &Atom, root: Candidate, others: &[Value], mut branch: Elimination) -> Result<()> {
        let (cx, Candidate { value, only_if, trail }) = (self.cx, &root);
        branch.only_if.extend_from_slice(only_if);
        branch.trail.extend(trail.iter().cloned().chain([(rule, x.into(), vec![value.clone()])]));
        cx.scoped(|| {
            cx.assume_all(only_if);
            if !others.is_empty() {
                cx.carry_facts(x, value);
            }
            let mut equations = others.to_vec();
            let values = branch.values.iter_mut().map(|(_, value)| value);
            let conditions = branch.only_if.iter_mut().map(|(value, _)| value);
            for holder in values.chain(conditions).chain(&mut equations) {
                match cx.substitute(holder, x, value) {
                    Err(Failure::Undefined(_)) => return Ok(()),
                    replaced => *holder = replaced?,
                }
            }
            if branch.only_if.iter().any(|(value, signs)| value.is_constant() && !cx.sign(value).meets(*signs)) {
                return Ok(());
            }
            branch.values.push((x.clone(), value.clone()));
            self.reduce(equations, branch)
        })
    }

    /// Whether the equation, perhaps divided by a power of the unknown, is monotonic, and so has one root at most.
    fn is_monotonic(&self, equation: &Value, unknown: &Atom, range: &Range) -> Result<bool> {
        let (cx, x) = (self.cx, self.cx.fresh_copy(unknown));
        let end = |end: Option<Rational>, positive| end.map_or(End::Infinite { positive }, |at| End::Finite(at.into()));
        cx.between(&x, &end(range.lower.clone(), false), &end(range.upper.clone(), true), Signs::POSITIVE, || {
            let equation = cx.substitute(equation, unknown, &x.value())?;
            for term in cx.expand(&equation)? {
                let form = equation.over(&term.split(|factor| factor.atom == x).0)?;
                let smooth = cx.critical(&form, &x)?.iter().all(|edge| cx.sign(&edge.into()).is_strict());
                if smooth && cx.sign(&cx.derivative(&form, &x)?).is_strict() {
                    return Ok(true);
                }
            }
            Ok(false)
        })?
    }

    fn enclosed_roots(&self, equation: &Value, unknown: &Atom) -> Result<Vec<Value>> {
        let cx = self.cx;
        let unsure = || Unsupported::RootsNotSeparated.into();
        let mut range = cx.range_of(unknown)?.ok_or_else(unsure)?;
        range.symbol = range.symbol.fresh_copy();
        let of = ToExpr::with([(unknown.clone(), Expr::from(&range.symbol))]).value(equation);
        let brackets = match cx.fuel.share(2, || numeric::roots(&of, &range, &cx.fuel)) {
            Ok(brackets) => brackets,
            Err(_) if self.is_monotonic(equation, unknown, &range)? => {
                let far = Rational::from(1_000_000_000);
                let lower = range.lower.clone().map_or(-&far, |lower| lower + far.recip());
                let upper = range.upper.clone().map_or(far.clone(), |upper| upper - far.recip());
                let inner = Range { symbol: range.symbol.clone(), lower: Some(lower), upper: Some(upper) };
                numeric::roots(&of, &inner, &cx.fuel).ok().filter(|brackets| brackets.len() == 1).ok_or_else(unsure)?
            }
            Err(_) => return Err(unsure()),
        };
        let is_root = |end: &Value| cx.substitute(equation, unknown, end).is_ok_and(|there| cx.vanishes(&there));
        let mut roots = Vec::from_iter(range.lower.into_iter().chain(range.upper).map(Value::from).filter(is_root));
        for (lower, upper) in brackets {
            let (of, unknown) = (of.clone(), range.symbol.clone());
            let root = if lower == upper { lower.into() } else { Kind::Root { of, unknown, lower, upper }.into() };
            roots.push(self.normalizer.normalize(&root)?.value);
        }
        Ok(roots)
    }
}

impl Elimination {
    pub fn value_of(&self, unknown: &Atom) -> Option<Value> {
        self.values.iter().find(|(known, _)| known == unknown).map(|(_, value)| value.clone())
    }
}
