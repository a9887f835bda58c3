//! Laws as rules: each is solved for its highest derivative, which then gives every derivative of that, at any point.
//!
//! Rules are put into each other until they agree. What is left over is an equation for the algebra at a point.

mod completion;

use std::cell::{Cell, RefCell};

use super::laws::Laws;
use crate::base::{Limit, Signs};
use crate::engine::kernel::{Assignment, Atom, Jet, Result, Value};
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

    fn stated(&self, premise: usize) -> Option<&Value> {
        self.laws.equations.iter().find(|(own, _)| *own == premise).map(|(_, law)| law)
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
