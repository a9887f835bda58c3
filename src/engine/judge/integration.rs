//! Integrating laws, which ties together what their functions are at two points.

use super::laws::Laws;
use super::premises::Case;
use super::rules::{Rules, highest_order};
use crate::base::{Limit, Rational, Signs};
use crate::engine::kernel::{Assignment, Atom, Base, End, Failure, Jet, Result, Value};

/// The highest derivative that is sought from the rules.
const MOST_ORDER: i64 = 4;

/// The most terms that are peeled off a law as derivatives.
const MOST_PARTS: usize = 8;

/// A law as `diff(whole, x) + rest = 0`.
pub(super) struct Balance {
    pub whole: Value,
    pub rest: Value,
}

impl Laws<'_> {
    /// Integrates by parts for as long as the highest derivative occurs to the first degree.
    pub fn balance(&self, law: &Value, x: &Atom) -> Result<Balance> {
        let (cx, mut parts, mut rest) = (self.cx, Vec::new(), law.clone());
        let lowered = |atom: Atom| {
            let Jet { function, orders, arguments } = atom.as_jet()?;
            let (mut lower, index) = (orders.to_vec(), arguments.iter().position(|own| own.as_atom() == Some(x))?);
            lower[index] = lower[index].checked_sub(1)?;
            let lower = cx.unknown(function, lower, arguments.to_vec());
            Some((orders[index], lower.as_atom()?.clone(), atom.clone()))
        };
        for _ in 0..MOST_PARTS {
            let Some((_, lower, top)) = rest.jets().into_iter().filter_map(lowered).max_by_key(|own| own.0) else {
                break;
            };
            let (slope, level) = (cx.fresh("p"), cx.fresh("f"));
            let plain = cx.substitute_all(&rest, &[(top, (&slope).into()), (lower.clone(), (&level).into())])?;
            let Some((times, _)) = cx.linear(&plain, &slope)? else { break };
            let Some(found) = cx.antiderivative(&times, &level)? else { break };
            let part = cx.substitute(&found.value(cx)?, &level, &(&lower).into())?;
            rest = cx.sub(&rest, &cx.derivative(&part, x)?)?;
            parts.push(part);
        }
        Ok(Balance { whole: cx.sum(parts)?, rest })
    }

    /// The integral of a balance from `x = a` to `x = b`, with the other variables at `place`. On an open edge of the
    /// domain a function may be infinite, so there only the values in `finite` are taken.
    pub fn integrated(
        &self,
        Balance { whole, rest }: &Balance,
        (x, [a, b]): (&Atom, [&Value; 2]),
        place: &Assignment,
        finite: &[Atom],
    ) -> Result<Option<Value>> {
        let (cx, s) = (self.cx, self.cx.fresh("s"));
        let at = |point: &Value| [&place[..], &[(x.clone(), point.clone())]].concat();
        let ends = [a, b].map(|end| End::Finite(end.clone()));
        for end in [a, b] {
            let Some(slack) = self.slack_at(&at(end), false) else { return Ok(None) };
            let is_finite = |jet: &Atom| {
                let there = cx.substitute_all(&jet.into(), &at(end));
                there.is_ok_and(|own| own.as_atom().is_some_and(|own| finite.contains(own)))
            };
            if slack != Signs::NONE && !whole.jets().iter().all(is_finite) {
                return Ok(None);
            }
        }
        let [whole, rest] = [whole, rest].map(|part| cx.substitute_all(part, &at(&(&s).into())));
        let (whole, rest) = (whole?, rest?);
        let is_smooth = cx.between(&s, &ends[0], &ends[1], Signs::NOT_NEGATIVE, || {
            let edges = [cx.critical(&whole, &s)?, cx.breaks(&rest, &s)?].concat();
            let is_inside = self.slack_at(&at(&(&s).into()), false).is_some();
            Ok::<_, Failure>(is_inside && edges.iter().all(|edge| cx.is_nonzero(&edge.into())))
        })??;
        if !is_smooth || whole.is_zero() {
            return Ok(None);
        }
        let (upper, lower) = (cx.substitute(&whole, &s, b)?, cx.substitute(&whole, &s, a)?);
        cx.sum([upper, -lower, cx.definite(&rest, &s, &ends[0], &ends[1])?]).map(Some)
    }

    /// A law that is singular on an axis in the domain, integrated from there: `(r*u)' = 0` gives `r*u = 0`.
    pub fn about_axis(&self, law: &Value) -> Result<Option<(Atom, Value)>> {
        let (cx, order) = (self.cx, highest_order([law]));
        for x in self.variables_in(law).into_iter().filter(|x| cx.sign(&x.into()) == Signs::NOT_NEGATIVE) {
            let on_axis = cx.substitute(law, &x, &Value::ZERO);
            if order < Some(1) || !on_axis.is_ok_and(|there| highest_order([&there]) < order) {
                continue;
            }
            for law in [law.clone(), law * Value::from(&x)] {
                let balance = self.balance(&law, &x)?;
                if !balance.rest.has_unknown_function()
                    && let Some(found) =
                        self.integrated(&balance, (&x, [&Value::ZERO, &(&x).into()]), &Vec::new(), &[])?
                {
                    return Ok(Some((x, found)));
                }
            }
        }
        Ok(None)
    }
}

impl Rules<'_> {
    /// Equations between the values that the case takes at points which differ in one coordinate.
    pub fn between_points(&self, case: &Case, stated: &[Atom]) -> Vec<Value> {
        let mut atoms = case.jets_in_play();
        atoms.extend(self.on_boundaries(&atoms));
        let mut ties = self.by_taylor(case, &atoms);
        atoms.extend(stated.iter().cloned());
        ties.extend(self.by_balances(&atoms, stated));
        // An integral that nothing else speaks of would only be one more unknown.
        let known = Vec::from_iter(case.everything().flat_map(Value::all_atoms));
        let is_new = |atom: &Atom| {
            matches!(atom.base(), Base::Integral { of, .. } if of.has_unknown_function()) && !known.contains(atom)
        };
        ties.into_iter().filter_map(|tie| self.reduce(&tie).ok()).filter(|tie| !tie.has(is_new)).collect()
    }

    /// `v(x, 0)` for `v(x, y)`, where a law speaks of `v(x, 0)`.
    fn on_boundaries(&self, atoms: &[Atom]) -> Vec<Atom> {
        let (laws, mut found) = (self.laws, Vec::new());
        for boundary in laws.equations.iter().filter(|(_, law)| laws.varies(law)).flat_map(|(_, law)| law.jets()) {
            let Some(own) = boundary.as_jet().filter(|own| own.arguments.iter().any(|at| !laws.varies(at))) else {
                continue;
            };
            for jet in atoms.iter().filter_map(Atom::as_jet).filter(|jet| jet.function == own.function) {
                let arguments =
                    own.arguments.iter().zip(jet.arguments).map(|(a, b)| if laws.varies(a) { b } else { a });
                let there = laws.cx.unknown(own.function, own.orders.to_vec(), arguments.cloned().collect());
                found.extend(there.as_atom().filter(|own| !atoms.contains(own)).cloned());
            }
        }
        found
    }

    /// Each law, as stated and as a rule, integrated between the points at which its functions are taken.
    fn by_balances(&self, atoms: &[Atom], stated: &[Atom]) -> Vec<Value> {
        let (laws, mut ties) = (self.laws, Vec::new());
        for (law, premises) in self.forms() {
            let places = [laws.places(&law, atoms), vec![laws.here(&law)]].concat();
            for (index, to) in places.iter().enumerate() {
                for (x, b) in to {
                    let others = Vec::from_iter(to.iter().filter(|(own, _)| own != x).cloned());
                    let in_line = places[..index].iter().find(|place| others.iter().all(|own| place.contains(own)));
                    let Some((_, a)) = in_line.and_then(|place| place.iter().find(|(own, _)| own == x)) else {
                        continue;
                    };
                    let integral = || laws.integrated(&laws.balance(&law, x)?, (x, [a, b]), &others, stated);
                    if let Ok(Some(tie)) = laws.cx.fuel.share(8, integral)
                        && ties.len() < Limit::Derivatives.most()
                    {
                        self.note_moved(&premises, x);
                        ties.push(tie);
                    }
                }
            }
        }
        ties
    }

    fn by_taylor(&self, case: &Case, atoms: &[Atom]) -> Vec<Value> {
        let cx = self.laws.cx;
        let jets = Vec::from_iter(atoms.iter().filter_map(Atom::as_jet).filter(|jet| self.constrain(jet.function)));
        let s = cx.fresh("s");
        let moved = |jet: Jet, from: &Value| {
            let argument = |own: &Value| if own == from { Value::from(&s) } else { own.clone() };
            cx.unknown(jet.function, jet.orders.to_vec(), jet.arguments.iter().map(argument).collect())
        };
        let mut paths: Vec<(Value, &Value, &Value)> = Vec::new();
        for jet in &jets {
            for index in 0..jet.arguments.len() {
                let is_in_line = |other: &&Jet| {
                    let mut pairs = other.arguments.iter().zip(jet.arguments).enumerate();
                    other.function == jet.function && pairs.all(|(place, (a, b))| place == index || a == b)
                };
                let first = jets.iter().find(is_in_line).unwrap_or(jet);
                let (a, b) = (&first.arguments[index], &jet.arguments[index]);
                if a == b {
                    continue;
                }
                let mut arguments = jet.arguments.to_vec();
                arguments[index] = (&s).into();
                paths.push((cx.unknown(jet.function, jet.orders.to_vec(), arguments), a, b));
                // The claim itself may be what the laws conserve, as an energy is.
                for (goal, (from, to)) in case.goals.iter().flat_map(|goal| [(goal, (a, b)), (goal, (b, a))]) {
                    let path = match to.as_atom().filter(|atom| atom.as_symbol().is_some()) {
                        Some(variable) => cx.substitute(&goal.value, variable, &(&s).into()),
                        None => cx.replace_jets(&goal.value, &|jet| Ok(Some(moved(jet, to)))),
                    };
                    paths.extend(path.ok().map(|path| (path, from, to)).filter(|path| !paths.contains(path)));
                }
            }
        }
        let each = |(path, a, b): &(Value, &Value, &Value)| cx.fuel.share(8, || self.taylor(path, &s, a, b)).ok()?;
        paths.iter().take(Limit::Derivatives.most()).filter_map(each).collect()
    }

    /// Taylor's formula from `s = a` to `s = b`, up to the first derivative that the rules give in terms of others.
    fn taylor(&self, path: &Value, s: &Atom, a: &Value, b: &Value) -> Result<Option<Value>> {
        let (cx, ends) = (self.laws.cx, [a, b].map(|end| End::Finite(end.clone())));
        let moving = |value: &Value| {
            let atoms = value.all_atoms().into_iter().filter(|atom| atom.depends_on(s));
            Vec::from_iter(atoms.filter_map(|atom| Some(atom.as_jet()?.function.clone())))
        };
        cx.between(s, &ends[0], &ends[1], Signs::NOT_NEGATIVE, || {
            let (mut derivative, mut terms) = (path.clone(), vec![-cx.substitute(path, s, b)?]);
            let (mut weight, functions) = (Rational::ONE, moving(path));
            for order in 0..MOST_ORDER {
                if !cx.critical(&derivative, s)?.iter().all(|edge| cx.is_nonzero(&edge.into())) {
                    break;
                }
                let power = |base: Value| if order == 0 { Ok(Value::ONE) } else { base.powi(order) };
                terms.push(cx.substitute(&derivative, s, a)?.scaled(&weight) * power(cx.sub(b, a)?)?);
                derivative = self.reduce(&cx.derivative(&derivative, s)?)?;
                if moving(&derivative).iter().all(|function| !functions.contains(function)) {
                    let remainder = derivative.scaled(&weight) * power(cx.sub(b, &s.into())?)?;
                    terms.push(cx.definite(&remainder, s, &ends[0], &ends[1])?);
                    return cx.sum(terms).map(Some);
                }
                weight = weight / Rational::from(order + 1);
            }
            Ok(None)
        })?
    }
}
