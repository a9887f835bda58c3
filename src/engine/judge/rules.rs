//! Laws as rules: each is solved for its highest derivative, which then gives every derivative of that, at any point.
//!
//! Rules are put into each other until they agree. What is left over is an equation for the algebra at a point.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;

use super::laws::Laws;
use crate::base::{Arrange, Limit, Signs};
use crate::engine::kernel::{Assignment, Atom, Base, Factor, Jet, Result, Value};
use crate::expr::{Context, PremiseUse, Symbol};

/// What the rules are for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    /// They divide only by what cannot be zero.
    Proof,
    /// They may divide by anything, since a witness can keep clear of its zeros.
    Witness,
}

/// What an equation was drawn from.
#[derive(Clone, Default)]
struct Origin {
    premises: Vec<usize>,
    /// A premise that may have been meant at a point, and that was followed along a variable.
    stretched: Option<usize>,
}

/// A value that is zero throughout the domain.
#[derive(Clone)]
struct Equation {
    value: Value,
    /// The premise that the others were put into.
    own: usize,
    origin: Origin,
    times_differentiated: usize,
}

struct Rule {
    /// The jet that it gives.
    leader: Atom,
    value: Value,
    /// It gives the function itself, in terms of others.
    is_explicit: bool,
    equation: Equation,
}

pub(super) struct Rules<'a> {
    pub laws: &'a Laws<'a>,
    context: &'a Context,
    purpose: Purpose,
    rules: Vec<Rule>,
    /// The equations that make no rule.
    others: Vec<Equation>,
    /// What the rules divide by that may be zero.
    pub divisors: Vec<Value>,
    /// Premises that are taken at the present point only, because as laws they would force a constant to a value.
    pub at_point: Vec<usize>,
    pub are_contradictory: bool,
    /// Why the rules may not agree.
    pub stopped: Option<Limit>,
    /// A rule was not used at a point that may lie outside the domain.
    pub has_missed: Cell<bool>,
    /// For each premise, along which variables it has been followed.
    pub uses: RefCell<Vec<PremiseUse>>,
    /// What the reduction under way has drawn on, and how deep it is.
    drawn_on: RefCell<Origin>,
    depth: Cell<usize>,
}

pub(super) fn highest_order<'v>(values: impl IntoIterator<Item = &'v Value>) -> Option<u32> {
    values.into_iter().flat_map(Value::all_atoms).filter_map(|atom| atom.jet_order()).max()
}

impl Origin {
    fn include(&mut self, other: &Origin) {
        let new = Vec::from_iter(other.premises.iter().filter(|own| !self.premises.contains(own)).copied());
        self.premises.extend(new);
        self.stretched = self.stretched.or(other.stretched);
    }
}

impl<'a> Rules<'a> {
    /// `goals` say how far the equations that make no rule are worth differentiating.
    pub fn new(
        laws: &'a Laws,
        context: &'a Context,
        purpose: Purpose,
        goals: &[Value],
        uses: &[PremiseUse],
    ) -> Result<Self> {
        let mut at_point = Vec::new();
        loop {
            let (rules, others, divisors, are_contradictory, stopped, has_missed, drawn_on, depth) = Default::default();
            let uses = uses.to_vec().into();
            let mut rules = Rules {
                laws,
                context,
                purpose,
                rules,
                others,
                divisors,
                at_point,
                are_contradictory,
                stopped,
                has_missed,
                uses,
                drawn_on,
                depth,
            };
            let Some(forcing) = rules.complete(goals)? else { return Ok(rules) };
            at_point = [rules.at_point, vec![forcing]].concat();
        }
    }

    /// Stops early, with the premise at fault, if one would force a constant to a value.
    fn complete(&mut self, goals: &[Value]) -> Result<Option<usize>> {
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

    fn stated(&self, premise: usize) -> Option<&Value> {
        self.laws.equations.iter().find(|(own, _)| *own == premise).map(|(_, law)| law)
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

    /// If a jet is a derivative of the rule's own: where, and of which orders in the variables of that place.
    fn excess(&self, rule: &Rule, jet: Jet) -> Option<(Assignment, Vec<u32>)> {
        let leader = rule.leader.as_jet().filter(|leader| leader.function == jet.function)?;
        let mut orders = Vec::new();
        for ((argument, own), wanted) in leader.arguments.iter().zip(leader.orders).zip(jet.orders) {
            match self.laws.as_variable(argument) {
                Some(_) => orders.push(wanted.checked_sub(*own)?),
                None if own == wanted => {}
                None => return None,
            }
        }
        Some((self.laws.place_of(leader.arguments, jet.arguments)?, orders))
    }

    fn apply(&self, rule: &Rule, jet: Jet) -> Result<Option<Value>> {
        let Some((place, orders)) = self.excess(rule, jet) else { return Ok(None) };
        let variables = Vec::from_iter(place.iter().map(|(variable, _)| variable));
        for (variable, _) in variables.iter().zip(&orders).filter(|(_, order)| **order > 0) {
            self.laws.note_jumps(&rule.value, variable);
        }
        let derivative = self.laws.cx.mixed_derivative(&rule.value, &variables, &orders)?;
        let Some((value, _)) = self.laws.instance(&derivative, &place) else {
            self.has_missed.set(true);
            return Ok(None);
        };
        let mut origin = rule.equation.origin.clone();
        for (variable, order) in variables.into_iter().zip(orders) {
            if order > 0 {
                origin.include(&self.follow(&rule.equation, variable, true));
            }
            if self.laws.is_elsewhere(&place) {
                origin.include(&self.follow(&rule.equation, variable, false));
            }
        }
        self.drawn_on.borrow_mut().include(&origin);
        Ok(Some(value))
    }

    /// Records that an equation is differentiated, or else used at another point, and gives the origin of the result.
    fn follow(&self, equation: &Equation, variable: &Atom, differentiates: bool) -> Origin {
        let mut origin = equation.origin.clone();
        for (premise, name) in origin.premises.iter().zip(self.laws.name(variable).into_iter().cycle()) {
            self.uses.borrow_mut()[*premise].follow(name, differentiates);
        }
        let is_condition = self.stated(equation.own).is_some_and(|law| self.laws.may_be_a_condition(law));
        origin.stretched = origin.stretched.or(is_condition.then_some(equation.own));
        origin
    }

    /// The value with every rule used wherever it applies.
    pub fn reduce(&self, value: &Value) -> Result<Value> {
        Limit::Nesting.allow(self.depth.get())?;
        self.depth.set(self.depth.get() + 1);
        let reduced = self.laws.cx.replace_jets(value, &|jet| {
            let applied = self.rules.iter().find_map(|rule| self.apply(rule, jet).transpose());
            applied.map(|value| self.reduce(&value?)).transpose()
        });
        self.depth.set(self.depth.get() - 1);
        reduced
    }

    /// Whether the rules leave no function that obeys the bounds, however the premises were meant.
    pub fn break_a_bound(&self) -> bool {
        self.laws.bounds.iter().any(|bound| {
            self.drawn_on.take();
            let reduced = self.reduce(&bound.value);
            let is_broken = reduced.is_ok_and(|value| !self.laws.cx.sign(&value).meets(bound.signs));
            is_broken && self.drawn_on.take().stretched.is_none()
        })
    }

    /// The atoms in the variables alone at whose zeros a function that obeys the rules may not be smooth.
    pub fn edges(&self) -> Result<Vec<Atom>> {
        let mut edges = Vec::from_iter(self.divisors.iter().flat_map(Value::atoms).cloned());
        for Rule { value, .. } in &self.rules {
            for variable in self.laws.variables_in(value) {
                edges.extend(self.laws.cx.critical(value, &variable)?);
            }
        }
        edges.retain(|edge| self.laws.varies(&edge.into()) && !Value::from(edge).has_unknown_function());
        Ok(edges)
    }

    /// The laws as they were stated, and the rules, each with the premises that it comes from.
    pub fn forms(&self) -> Vec<(Value, Vec<usize>)> {
        let stated = self
            .laws
            .equations
            .iter()
            .filter(|(own, law)| !self.at_point.contains(own) && highest_order([law]) > Some(0));
        let mut forms = Vec::from_iter(stated.map(|(own, law)| (law.clone(), vec![*own])));
        for Rule { leader, value, equation, .. } in self.rules.iter().filter(|rule| !rule.is_explicit) {
            let law = self.laws.cx.sub(&leader.into(), value).ok();
            let is_new = |law: &Value| forms.iter().all(|(own, _)| own.monic() != law.monic());
            forms.extend(law.filter(is_new).map(|law| (law, equation.origin.premises.clone())));
        }
        forms.retain(|(law, _)| self.laws.varies(law));
        forms
    }

    pub fn note_moved(&self, premises: &[usize], variable: &Atom) {
        for (premise, name) in premises.iter().zip(self.laws.name(variable).into_iter().cycle()) {
            self.uses.borrow_mut()[*premise].follow(name, false);
        }
    }

    /// The equations that make no rule.
    pub fn others(&self) -> impl Iterator<Item = &Value> {
        self.others.iter().map(|equation| &equation.value)
    }

    /// Those equations at the present point, and at the others where these function values are taken.
    pub fn instances(&self, wanted: &[Atom]) -> Result<Vec<Value>> {
        let (laws, mut found) = (self.laws, Vec::new());
        for equation in &self.others {
            found.push(laws.cx.substitute_all(&equation.value, &laws.present)?);
            for place in laws.places(&equation.value, wanted) {
                // On an open edge its highest derivative may be infinite, as the slope of a film is where it starts.
                let instance = laws.instance(&equation.value, &place).filter(|(_, slack)| *slack == Signs::NONE);
                self.has_missed.set(self.has_missed.get() || instance.is_none());
                found.extend(instance.map(|(value, _)| value));
                place.iter().for_each(|(variable, _)| drop(self.follow(equation, variable, false)));
            }
        }
        Ok(found)
    }

    /// Whether some rule gives a derivative of the function, or the function itself, at any of its arguments.
    pub fn constrain(&self, function: &Symbol) -> bool {
        self.rules.iter().any(|rule| rule.leader.as_jet().is_some_and(|jet| jet.function == function))
    }
}
