//! Making the rules: each law is solved for a function or its highest derivative, and put into the others.

use std::collections::VecDeque;

use super::{Equation, Origin, Purpose, Rule, Rules, highest_order};
use crate::base::{Arrange, Limit};
use crate::engine::kernel::{Atom, Base, Factor, Jet, Result, Value};

impl Rules<'_> {
    /// Stops early, with the premise at fault, if one would force a constant to a value.
    pub(super) fn complete(&mut self, goals: &[Value]) -> Result<Option<usize>> {
        let (laws, cx) = (self.laws, self.laws.cx);
        let mut given = Vec::from_iter(laws.equations.iter().filter(|(premise, _)| !self.at_point.contains(premise)));
        given.arrange_by_key(|(_, law)| (!laws.varies(law), laws.may_be_a_condition(law), highest_order([law])));
        let stated = |(own, value): &(usize, Value)| {
            let origin = Origin { premises: vec![*own], stretched: None };
            Equation { value: value.clone(), own: *own, origin, times_differentiated: 0 }
        };
        let (mut waiting, mut next, mut derived) = (VecDeque::from_iter(given.into_iter().map(stated)), 0, 0);
        loop {
            let Some(mut equation) = waiting.pop_front() else {
                let Some(other) = self.others.get(next).cloned() else { return Ok(None) };
                next += 1;
                if self.is_worth_differentiating(&other, goals)? && self.may_derive(&mut derived) {
                    for variable in laws.variables_in(&other.value) {
                        laws.note_jumps(&other.value, &variable);
                        let (value, origin) =
                            (cx.derivative(&other.value, &variable)?, self.follow(&other, &variable, true));
                        let times_differentiated = other.times_differentiated + 1;
                        waiting.push_back(Equation { value, origin, times_differentiated, ..other });
                    }
                }
                continue;
            };
            self.drawn_on.take();
            let reduced = self.in_own_variable(self.reduce(&equation.value)?)?;
            equation.origin.include(&self.drawn_on.take());
            if cx.vanishes(&reduced) {
                continue;
            }
            equation.value = reduced.split(|own| !own.exponent.is_negative() && !cx.is_nonzero(&(&own.atom).into())).0;
            if !equation.value.has_unknown_function() {
                if equation.origin.stretched.is_some() {
                    return Ok(equation.origin.stretched);
                }
                if laws.varies(&equation.value) && !self.is_differential(equation.own) {
                    return Ok(Some(equation.own));
                }
                self.are_contradictory |= cx.is_nonzero(&equation.value);
            }
            let (thin, rest) = equation.value.split(|factor| self.has_isolated_zeros(factor));
            laws.variables_in(&thin).iter().for_each(|variable| drop(self.follow(&equation, variable, false)));
            equation.value = rest;
            match self.solved(&equation)? {
                Some(rule) => self.add(rule, &mut waiting, &mut derived)?,
                None if self.others.iter().any(|known| known.value == equation.value) => {}
                None => {
                    if equation.times_differentiated == 0
                        && let Ok(Some((variable, value))) = cx.fuel.share(8, || laws.about_axis(&equation.value))
                    {
                        waiting.push_back(Equation {
                            value,
                            origin: self.follow(&equation, &variable, false),
                            ..equation
                        });
                    }
                    self.others.push(equation);
                }
            }
        }
    }

    /// An equation for `f(x/t)` as one for `f(s)`. That may be to ask it of more points, which suits a witness only.
    fn in_own_variable(&self, value: Value) -> Result<Value> {
        let (laws, cx, atoms) = (self.laws, self.laws.cx, value.jets());
        let jets = Vec::from_iter(atoms.iter().filter_map(Atom::as_jet));
        let Some(Jet { function, arguments: all @ [argument], .. }) = jets.first() else { return Ok(value) };
        let is_plain = laws.as_variable(argument).is_some() || jets.iter().any(|jet| jet.arguments != *all);
        let own = laws.variable(&function.parameters[0]).filter(|own| !value.depends_on(own));
        let (Some(own), false, Purpose::Witness) = (own, is_plain, self.purpose) else { return Ok(value) };
        for variable in laws.variables_in(argument) {
            if let Some((slope, intercept)) = cx.linear(argument, &variable)?.filter(|line| cx.is_nonzero(&line.0)) {
                return cx.substitute(&value, &variable, &cx.sub(&own.into(), &intercept)?.over(&slope)?);
            }
        }
        Ok(value)
    }

    fn may_derive(&mut self, derived: &mut usize) -> bool {
        *derived += 1;
        self.stopped = Limit::Derivatives.allow(*derived).err();
        self.stopped.is_none()
    }

    /// An equation holds along a variable if it holds at one point and its derivative vanishes.
    fn is_worth_differentiating(&self, equation: &Equation, goals: &[Value]) -> Result<bool> {
        let Some(order) = highest_order([&equation.value]) else {
            let constants = equation.value.variables().len() - self.laws.variables_in(&equation.value).len();
            return Ok(self.laws.varies(&equation.value) && equation.times_differentiated < constants + 2);
        };
        let goals = goals.iter().map(|goal| self.reduce(goal)).collect::<Result<Vec<_>>>()?;
        let stated = self.others.iter().filter(|own| own.times_differentiated == 0).map(|own| &own.value);
        let is_needed = self.purpose == Purpose::Witness || Some(order) <= highest_order(goals.iter().chain(stated));
        Ok(is_needed && self.laws.varies(&equation.value))
    }

    /// Whether a premise is plainly a differential equation, which a formula has to satisfy everywhere.
    fn is_differential(&self, premise: usize) -> bool {
        self.stated(premise).is_some_and(|law| highest_order([law]) > Some(0) && !self.laws.may_be_a_condition(law))
    }

    /// A factor such as `r^2` may be cancelled from a law, which then holds at its zeros by continuity.
    fn has_isolated_zeros(&self, factor: &Factor) -> bool {
        let (cx, value) = (self.laws.cx, Value::from(&factor.atom));
        let rising = factor.atom.angle().unwrap_or(&value);
        let is_rough = |atom: &Atom| matches!(atom.base(), Base::Unknown { .. } | Base::Cases { .. });
        let is_smooth = || !value.has(is_rough) && value.all_factors(Factor::is_signed).is_empty();
        let moves_with = |variable: &Atom| {
            let mut slopes = std::iter::successors(Some(rising.clone()), |own| cx.derivative(own, variable).ok());
            slopes.by_ref().skip(1).take(4).any(|slope| cx.is_nonzero(&slope))
        };
        self.laws.varies(&value) && is_smooth() && self.laws.variables_in(rising).iter().any(moves_with)
    }

    /// The equation solved for a function, or else for its highest derivative.
    fn solved(&mut self, equation: &Equation) -> Result<Option<Rule>> {
        let (laws, cx, value) = (self.laws, self.laws.cx, &equation.value);
        // A function may rest where a root of it is zero, and a rule's derivative would divide by that.
        let may_rest = |own: &Factor| {
            let (base, is_root) = (Value::from(&own.atom), own.exponent.is_positive() && own.exponent < 1.into());
            is_root && base.has_unknown_function() && !cx.is_nonzero(&base)
        };
        if self.purpose == Purpose::Proof && !value.all_factors(may_rest).is_empty() {
            return Ok(None);
        }
        let (count, all) = (laws.variables_in(value).len(), value.all_atoms());
        let others = |leader: &Atom| {
            let function = leader.as_jet().map(|jet| jet.function);
            Vec::from_iter(all.iter().filter(|own| *own != leader && own.as_jet().map(|jet| jet.function) == function))
        };
        let mut leaders = value.jets();
        leaders.retain(|atom| {
            let Some(jet) = atom.as_jet() else { return false };
            let is_here = |own: &&Atom| own.as_jet().is_some_and(|own| own.arguments == jet.arguments);
            let spans_all = laws.place_of(jet.arguments, jet.arguments).is_some_and(|place| place.len() == count);
            count > 0 && spans_all && others(atom).iter().all(is_here)
        });
        leaders.arrange_by_key(|atom| {
            let rank = |jet: Jet| (jet.order(), self.context.rank(jet.function), jet.orders.to_vec());
            std::cmp::Reverse(atom.as_jet().map(rank))
        });
        let is_explicit = |leader: &Atom| leader.jet_order() == Some(0) && others(leader).is_empty();
        let explicit = leaders.iter().filter(|leader| is_explicit(leader));
        let mut lines = Vec::new();
        for leader in explicit.chain(leaders.first()) {
            let stand_in = cx.fresh("f");
            let line = cx.linear(&cx.substitute(value, leader, &(&stand_in).into())?, &stand_in)?;
            lines.extend(line.map(|(slope, intercept)| (leader, slope, intercept)));
        }
        let is_safe = |(_, slope, _): &&(_, Value, _)| cx.is_nonzero(slope);
        let risky = lines.last().filter(|_| self.purpose == Purpose::Witness);
        let Some(line @ (leader, slope, intercept)) = lines.iter().find(is_safe).or(risky) else { return Ok(None) };
        self.divisors.extend((!is_safe(&line)).then(|| slope.clone()));
        let (value, is_explicit) = (-intercept.over(slope)?, is_explicit(leader));
        Ok(Some(Rule { leader: (*leader).clone(), value, is_explicit, equation: equation.clone() }))
    }

    /// Takes back the rules that the new one changes, and holds it against the rest where both give one derivative.
    fn add(&mut self, new: Rule, waiting: &mut VecDeque<Equation>, derived: &mut usize) -> Result<()> {
        let Some(leader) = new.leader.as_jet() else { return Ok(()) };
        for old in std::mem::take(&mut self.rules) {
            let Some(own) = old.leader.as_jet() else { continue };
            let is_given = |atom: &Atom| atom.as_jet().is_some_and(|jet| self.excess(&new, jet).is_some());
            if is_given(&old.leader) || new.is_explicit && !old.is_explicit && old.value.has(is_given) {
                waiting.push_back(old.equation);
                continue;
            }
            let orders = Vec::from_iter(leader.orders.iter().zip(own.orders).map(|(a, b)| *a.max(b)));
            let common = [leader, own].map(|jet| Jet { orders: &orders, ..jet });
            let is_common = |jet: &Jet| self.excess(&new, *jet).is_some() && self.excess(&old, *jet).is_some();
            if let Some(jet) = common.into_iter().find(is_common)
                && self.may_derive(derived)
            {
                self.drawn_on.take();
                match (self.apply(&new, jet)?, self.apply(&old, jet)?) {
                    (Some(a), Some(b)) => {
                        let (value, origin) = (self.laws.cx.sub(&a, &b)?, self.drawn_on.take());
                        waiting.push_back(Equation { value, origin, ..new.equation });
                    }
                    _ => self.stopped = Some(Limit::Derivatives),
                }
            }
            self.rules.push(old);
        }
        self.rules.push(new);
        Ok(())
    }
}
