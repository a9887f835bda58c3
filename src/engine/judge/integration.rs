//! Integrating laws: Taylor's theorem ties together what a function is at two points.

use super::premises::Case;
use super::rules::Rules;
use crate::base::{Limit, Rational, Signs};
use crate::engine::kernel::{Atom, End, Jet, Result, Value};

/// The highest derivative that is sought from the rules.
const MOST_ORDER: i64 = 4;

impl Rules<'_> {
    /// Equations between the values that the case takes at points which differ in one coordinate.
    pub fn between_points(&self, case: &Case) -> Vec<Value> {
        let (cx, atoms) = (self.laws.cx, case.jets_in_play());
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
