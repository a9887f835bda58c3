//! The premises and assumptions as they hold all along their coordinates.
//!
//! Each coordinate gets a new variable that ranges over its domain, apart from the present point at which the claim
//! is made. So `x = 2`, given or defined, says where the claim is, and takes nothing from a law.

use std::cell::RefCell;

use super::{Judge, Normalized};
use crate::base::Signs;
use crate::engine::kernel::{Algebra, Assignment, Atom, Jet, Need, Result, Value};
use crate::expr::{Breakdown, Comparison, Symbol};

pub(super) struct Laws<'a> {
    pub cx: &'a Algebra,
    pub coordinates: Vec<(Symbol, Atom)>,
    /// The value of each variable at the present point.
    pub present: Assignment,
    /// Where the variables range, and the laws are defined.
    pub domain: Vec<(Value, Signs)>,
    /// Where a law divides by zero. Its functions are smooth there all the same.
    poles: Vec<Value>,
    /// Where a jump has been differentiated. The laws say nothing there, so they are not followed across.
    pub jumps: RefCell<Vec<Value>>,
    /// Values that are zero, each with the index of its premise. One with no variable in it holds at a point.
    pub equations: Vec<(usize, Value)>,
    /// The inequalities that unknown functions obey throughout the domain.
    pub bounds: Vec<Bound>,
    /// Some assumption could not be worked out, so the domain is not known.
    pub is_loose: bool,
}

pub(super) struct Bound {
    /// The index of its premise; none for an assumption.
    pub premise: Option<usize>,
    pub value: Value,
    pub signs: Signs,
}

impl Judge<'_> {
    /// Runs `body` with the domain and the bounds as facts.
    pub(super) fn with_laws<T>(
        &self,
        link: &Comparison,
        posed: &Normalized,
        body: impl FnOnce(&Laws) -> Result<T>,
    ) -> Result<T> {
        self.cx().scoped(|| body(&self.laws(link, posed)?))
    }

    fn laws(&self, link: &Comparison, posed: &Normalized) -> Result<Laws<'_>> {
        let (normalizer, context, cx) = (self.normalizer, self.normalizer.context, self.cx());
        let (coordinates, present, domain, poles, jumps, equations, bounds) = Default::default();
        let mut laws = Laws { cx, coordinates, present, domain, poles, jumps, equations, bounds, is_loose: false };
        let mut assumed = context.bearing_on(self.exprs(link), &mut Default::default());
        let sides = assumed.iter().flat_map(|index| context.assumptions()[*index].comparison.sides());
        let mut functions = context.reach(self.exprs(link).into_iter().chain(sides));
        functions.retain(|name| context.definition(name).is_none());
        let along = self.in_order().into_iter().flat_map(|(_, premise)| &premise.along);
        for name in functions.iter().flat_map(|function| &function.parameters).chain(along) {
            if laws.variable(name).is_none() {
                let variable = normalizer.fresh_copy(name);
                laws.present.push((variable.clone(), normalizer.value(&name.into(), &posed.at)?.value));
                laws.coordinates.push((name.clone(), variable));
                assumed.extend(context.constraining(name));
            }
        }
        assumed.sort_unstable();
        assumed.dedup();
        let coordinates = laws.coordinates.clone();
        let freed = |is_free: &dyn Fn(&Symbol) -> bool| {
            let free = coordinates.iter().filter(|(name, _)| is_free(name));
            free.fold(posed.at.clone(), |at, (name, variable)| at.with(name, variable.into()))
        };
        let everywhere = freed(&|_| true);
        for comparison in assumed.into_iter().map(|index| &context.assumptions()[index].comparison) {
            match normalizer.difference(comparison, &everywhere) {
                Ok(gap) => laws.add_inequality(None, gap.value, comparison.relation.into()),
                Err(_) => laws.is_loose = true,
            }
        }
        for (index, premise) in self.in_order() {
            let at = freed(&|name| premise.along.contains(name));
            let mut gap = normalizer.difference(&premise.comparison, &at)?;
            // What was drawn from a law stops where that does, and may have been drawn from each piece of it apart.
            for ground in premise.grounds.iter().filter(|_| !premise.along.is_empty()) {
                let ground = normalizer.difference(ground, &at)?;
                let steps = laws.variables_in(&ground.value).into_iter().flat_map(|own| cx.steps(&ground.value, &own));
                laws.jumps.get_mut().extend(steps.map(|edge| Value::from(&edge)));
                laws.domain.extend(
                    ground
                        .conditions
                        .into_iter()
                        .filter(|own| own.need == Need::Defined)
                        .map(|own| (own.value, own.signs)),
                );
            }
            for condition in std::mem::take(&mut gap.conditions) {
                if condition.otherwise == Breakdown::Jump {
                    laws.jumps.get_mut().push(condition.value);
                } else if condition.otherwise == Breakdown::DivisionByZero && laws.varies(&condition.value) {
                    laws.poles.push(condition.value);
                } else if condition.need != Need::Witness && laws.varies(&condition.value) {
                    laws.domain.push((condition.value, condition.signs));
                }
            }
            match Signs::from(premise.comparison.relation) {
                Signs::ZERO => laws.equations.push((index, gap.value)),
                signs if laws.varies(&gap.value) => {
                    cx.assume(&gap.value, signs);
                    laws.bounds.push(Bound { premise: Some(index), value: gap.value, signs });
                }
                signs => cx.assume(&gap.value, signs),
            }
        }
        Ok(laws)
    }
}

impl Laws<'_> {
    /// `u > 0` bounds a function. `y < delta(x)` says where `y` ranges, since no function in it is taken at `y`.
    fn add_inequality(&mut self, premise: Option<usize>, value: Value, signs: Signs) {
        let (variables, jets) = (self.variables_in(&value), value.jets());
        if variables.is_empty() {
            return;
        }
        self.cx.assume(&value, signs);
        if variables.iter().all(|variable| jets.iter().any(|jet| jet.depends_on(variable))) {
            self.bounds.push(Bound { premise, value, signs });
        } else {
            self.domain.push((value, signs));
        }
    }

    pub fn note_jumps(&self, differentiated: &Value, by: &Atom) {
        let (edges, mut known) = (self.cx.jumps(differentiated, by), self.jumps.borrow_mut());
        let new = Vec::from_iter(edges.iter().map(Value::from).filter(|edge| !known.contains(edge)));
        known.extend(new);
    }

    pub fn variable(&self, name: &Symbol) -> Option<&Atom> {
        self.coordinates.iter().find(|(own, _)| own == name).map(|(_, variable)| variable)
    }

    pub fn name(&self, variable: &Atom) -> Option<&Symbol> {
        self.coordinates.iter().find(|(_, own)| own == variable).map(|(name, _)| name)
    }

    pub fn variables_in(&self, value: &Value) -> Vec<Atom> {
        self.coordinates.iter().map(|(_, variable)| variable).filter(|own| value.depends_on(own)).cloned().collect()
    }

    pub fn varies(&self, value: &Value) -> bool {
        self.coordinates.iter().any(|(_, variable)| value.depends_on(variable))
    }

    /// The variable that an argument is, if it is one.
    pub fn as_variable<'v>(&self, argument: &'v Value) -> Option<&'v Atom> {
        argument.as_atom().filter(|atom| self.name(atom).is_some())
    }

    /// The values of the variables at which the arguments of a function in a law become these.
    pub fn place_of(&self, own: &[Value], arguments: &[Value]) -> Option<Assignment> {
        let mut place = Assignment::new();
        for (own, argument) in own.iter().zip(arguments) {
            match self.as_variable(own) {
                Some(variable) if place.iter().any(|(known, _)| known == variable) => return None,
                Some(variable) => place.push((variable.clone(), argument.clone())),
                None if own == argument && !self.varies(own) => {}
                None => return None,
            }
        }
        Some(place)
    }

    /// Whether a place is neither the present point nor the one that the laws are written at.
    pub fn is_elsewhere(&self, place: &Assignment) -> bool {
        !place.iter().all(|own| self.present.contains(own))
            && !place.iter().all(|(variable, value)| value.as_atom() == Some(variable))
    }

    /// Nothing unless a place is shown to lie in the domain, and `Signs::ZERO` if it may lie on an open edge.
    pub fn slack_at(&self, place: &Assignment, minds_poles: bool) -> Option<Signs> {
        let (cx, mut slack) = (self.cx, Signs::NONE);
        let is_placed = |variable: &Atom| place.iter().any(|(own, _)| own == variable);
        let is_a_point = !place.iter().any(|(_, value)| self.varies(value));
        let others = self.present.iter().filter(|(variable, _)| is_a_point && !is_placed(variable));
        let whole = Vec::from_iter(place.iter().chain(others).cloned());
        let jumps = Vec::from_iter(
            self.jumps
                .borrow()
                .iter()
                .chain(self.poles.iter().filter(|_| minds_poles))
                .map(|edge| (edge.clone(), Signs::NOT_ZERO)),
        );
        for (limit, signs) in self.domain.iter().chain(&jumps) {
            let variables = self.variables_in(limit);
            let is_of_another = limit.has_unknown_function() && !variables.iter().all(is_placed);
            if is_of_another || !variables.iter().any(is_placed) {
                continue;
            }
            match cx.sign_until(&cx.substitute_all(limit, &whole).ok()?, *signs) {
                known if known.within(*signs) => {}
                known if signs.is_one_sided() && known.within(*signs | Signs::ZERO) => slack = Signs::ZERO,
                _ => return None,
            }
        }
        (!self.is_loose).then_some(slack)
    }

    /// The present point, in the variables of a law.
    pub fn here(&self, law: &Value) -> Assignment {
        self.present.iter().filter(|(variable, _)| law.depends_on(variable)).cloned().collect()
    }

    /// A law's value at a place that is shown to lie in the domain. On its edge an inequality may become an
    /// equation, so the signs that it gains there are given too.
    pub fn instance(&self, value: &Value, place: &Assignment) -> Option<(Value, Signs)> {
        let cx = self.cx;
        let slack = if self.is_elsewhere(place) { self.slack_at(place, true)? } else { Signs::NONE };
        // A law reaches the edge by continuity, and so not where its formula may break.
        let is_whole_there = |(variable, _): &(Atom, Value)| {
            let is_clear = |edge: &Atom| cx.substitute_all(&edge.into(), place).is_ok_and(|own| cx.is_nonzero(&own));
            cx.breaks(value, variable).is_ok_and(|edges| edges.iter().all(is_clear))
        };
        // Nor where zero would multiply a function, which may be infinite there.
        let keeps_jets = |there: &Value| there.jets().len() >= value.jets().len();
        let there = cx.substitute_all(value, place).ok()?;
        (slack == Signs::NONE || place.iter().all(is_whole_there) && keeps_jets(&there)).then_some((there, slack))
    }

    /// The places other than the present one at which a law speaks of these function values.
    pub fn places(&self, law: &Value, wanted: &[Atom]) -> Vec<Assignment> {
        let (mut places, count) = (Vec::new(), self.variables_in(law).len());
        for own in law.jets().iter().filter_map(Atom::as_jet) {
            let alike = wanted.iter().filter_map(Atom::as_jet).filter(|jet| jet.function == own.function);
            for place in alike.filter_map(|jet| self.place_of(own.arguments, jet.arguments)) {
                if place.len() == count && self.is_elsewhere(&place) && !places.contains(&place) {
                    places.push(place);
                }
            }
        }
        places
    }

    /// Whether an equation has the form of a condition at a wall or an interface: `T = T_w`, `k*T' = h*T` or
    /// `T_1 = T_2`. It names no coordinate, and ties a function to its slope or to another of its kind.
    pub fn may_be_a_condition(&self, law: &Value) -> bool {
        let atoms = law.jets();
        let jets = Vec::from_iter(atoms.iter().filter_map(Atom::as_jet));
        let Some(first) = jets.first() else { return false };
        let outside_jets = law.atoms_where(|atom| atom.as_jet().is_none());
        let is_mixed = matches!(jets[..], [a, b] if a.function == b.function && a.order() + b.order() == 1);
        let is_like = |jet: &Jet| jet.orders == first.orders && jet.function.dimension == first.function.dimension;
        (is_mixed || jets.iter().all(is_like)) && outside_jets.iter().all(|atom| self.name(atom).is_none())
    }
}
