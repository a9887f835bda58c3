//! `from`: the premises are solved for some of their symbols, which splits a claim into cases without them.

use super::goal::Goal;
use super::witness::is_local;
use super::{Judge, Normalized};
use crate::base::{Arrange, Limit, Signs};
use crate::engine::kernel::{Algebra, Assignment, Atom, Base, Condition, Failure, Need, Result, Value, decompose};
use crate::expr::{Breakdown, Comparison, Expr, PremiseUse, Symbol};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Premises {
    AsGiven,
    WithDerivatives,
}

/// The cases that the premises leave, and what was done with each premise.
pub(super) struct Split {
    pub cases: Vec<Case>,
    pub premises: Vec<PremiseUse>,
    /// Why some derivatives of the premises are left out.
    pub stopped: Option<Limit>,
}

/// A value that is zero, with the index of the premise that it comes from.
type Law = (usize, Value);

/// A claim on one branch of its premises. The conditions include the assumptions wherever those changed.
#[derive(Clone, Default)]
pub(super) struct Case {
    pub goals: Vec<Goal>,
    pub conditions: Vec<Condition>,
    /// The assumptions, in the variables that are left.
    pub facts: Vec<(Value, Signs)>,
    /// Each function value that was made a variable.
    pub jets: Vec<(Atom, Value)>,
    /// The variables that the premises fix.
    pub values: Vec<(Atom, Value)>,
    /// Some point of the case may break the premises or the assumptions, so none is a witness.
    pub loose: bool,
}

impl Judge<'_> {
    /// Nothing if differentiating the premises was asked for and would add none.
    pub(super) fn cases(&self, link: &Comparison, posed: &Normalized, how: Premises) -> Result<Option<Split>> {
        let cx = self.cx();
        let mut whole = Case { goals: posed.goals.clone(), conditions: posed.conditions.clone(), ..Case::default() };
        if posed.premises.is_empty() {
            return Ok((how == Premises::AsGiven).then(|| Split {
                cases: vec![whole],
                premises: Vec::new(),
                stopped: None,
            }));
        }
        let (need, otherwise) = (Need::Defined, Breakdown::Premises);
        let defined = |value: &Value, signs: Signs| Condition { value: value.clone(), signs, need, otherwise };
        let (mut equations, mut uses) = (Vec::new(), Vec::new());
        for (index, (value, signs)) in posed.premises.iter().enumerate() {
            if *signs == Signs::ZERO {
                equations.push((index, value.clone()));
                let solved = PremiseUse::Solved { differentiated_by: Vec::new() };
                uses.push(if value.is_zero() { PremiseUse::Identity } else { solved });
            } else {
                whole.conditions.push(defined(value, *signs));
                uses.push(PremiseUse::Bound);
            }
        }
        if how == Premises::WithDerivatives && !self.differentiate(&mut equations, &mut uses, &posed.goals)? {
            return Ok(None);
        }
        let stopped = if how == Premises::AsGiven { None } else { Limit::Derivatives.allow(equations.len()).err() };
        let equations: Vec<Value> = equations.into_iter().map(|(_, equation)| equation).collect();
        self.add_facts(self.exprs(link), &mut whole);

        let values = || posed.goals.iter().flat_map(|goal| &goal.sides).chain(&equations);
        let atoms: Vec<Atom> = values().flat_map(Value::all_atoms).collect();
        let free: Vec<Atom> = values().flat_map(Value::variables).collect();
        let is_free = |atom: &&Atom| Value::from(*atom).variables().iter().all(|variable| free.contains(variable));
        let mut jets: Vec<&Atom> = atoms.iter().filter(|atom| atom.jet_order().is_some()).filter(is_free).collect();
        jets.arrange_by_key(|atom| std::cmp::Reverse(atom.jet_order()));
        let mut unknowns: Vec<Atom> = Vec::new();
        for jet in jets {
            if whole.jets.iter().all(|(known, _)| known != jet) {
                whole.jets.push((jet.clone(), Value::from(&*unknowns.push_mut(cx.fresh("f")))));
            }
        }
        // Values of one function at several points are not independent, so they make no witness.
        whole.loose |= !is_local(&atoms);
        for variable in free {
            if !unknowns.contains(&variable) {
                unknowns.push(variable);
            }
        }
        let jets = whole.jets.clone();
        let whole = whole.substituted(cx, &jets)?;
        let equations = equations.iter().map(|own| cx.substitute_all(own, &jets)).collect::<Result<Vec<_>>>()?;
        let branches = cx.scoped(|| {
            if !jets.is_empty() {
                cx.assume_all(&whole.facts);
            }
            self.enter(&whole)?;
            decompose(self.normalizer, &equations, &unknowns, &[])
        })?;

        let mut cases = Vec::new();
        for branch in branches {
            let mut case = match whole.substituted(cx, &branch.values) {
                Err(Failure::Undefined(_)) => continue,
                case => case?,
            };
            let changed = case.facts.iter().zip(&whole.facts).filter(|(now, before)| now != before || !jets.is_empty());
            let required = branch.only_if.iter().chain(changed.map(|(now, _)| now));
            let mut held: Vec<Condition> = required.map(|(value, signs)| defined(value, *signs)).collect();
            held.extend(branch.unsolved.iter().map(|value| defined(value, Signs::ZERO)));
            held.append(&mut case.conditions);
            (case.conditions, case.values) = (held, branch.values);
            cases.push(case);
        }
        Ok(Some(Split { cases, premises: uses, stopped }))
    }

    pub(super) fn add_facts(&self, about: Vec<&Expr>, case: &mut Case) {
        for fact in self.normalizer.facts_on(about) {
            match fact {
                Ok(fact) => {
                    case.facts.extend(fact.guarded.conditions.into_iter().map(|own| (own.value, own.signs)));
                    case.facts.push((fact.guarded.value, fact.signs));
                }
                Err(_) => case.loose = true,
            }
        }
    }

    /// A law holds all along its coordinates, so its derivatives hold too. Adds them to one order past the highest.
    fn differentiate(&self, equations: &mut Vec<Law>, uses: &mut [PremiseUse], goals: &[Goal]) -> Result<bool> {
        let highest = |value: &Value| value.all_atoms().iter().filter_map(Atom::jet_order).max();
        let values = goals.iter().map(|goal| &goal.value).chain(equations.iter().map(|(_, value)| value));
        let wanted = values.filter_map(highest).max();
        let before = equations.len();
        for next in 0..Limit::Derivatives.most() {
            let Some((premise, equation)) = equations.get(next).cloned() else { break };
            if highest(&equation) > wanted {
                continue;
            }
            // A value at a point, such as `u(L)`, says nothing of the values beside it.
            let runs_along = |variable: &&Atom| {
                let is_own =
                    |(own, at): (&Symbol, &Value)| at.as_atom() == Some(variable) && variable.as_symbol() == Some(own);
                equation.has(|atom| match atom.base() {
                    Base::Unknown { function, arguments, .. } => function.parameters.iter().zip(arguments).any(is_own),
                    _ => false,
                })
            };
            for variable in equation.variables().iter().filter(runs_along) {
                let derivative = self.cx().derivative(&equation, variable)?;
                if equations.iter().all(|(_, known)| *known != derivative) {
                    equations.push((premise, derivative));
                    if let PremiseUse::Solved { differentiated_by: all } = &mut uses[premise] {
                        all.extend(variable.as_symbol().filter(|by| !all.contains(by)).cloned());
                    }
                }
            }
        }
        Ok(equations.len() > before)
    }
}

impl Case {
    /// What the premises fix, in terms of the claim's own symbols and function values.
    pub fn fixed(&self, cx: &Algebra) -> Result<Assignment> {
        let back = self.jets.iter().filter_map(|(jet, variable)| Some((variable.as_atom()?.clone(), jet.into())));
        let back: Assignment = back.collect();
        self.values
            .iter()
            .map(|(own, value)| Ok((self.jet_of(own).clone(), cx.substitute_all(value, &back)?)))
            .collect()
    }

    /// The function value that a variable stands for, or else the variable.
    pub fn jet_of<'s>(&'s self, variable: &'s Atom) -> &'s Atom {
        self.jets.iter().find(|(_, own)| own.as_atom() == Some(variable)).map_or(variable, |(jet, _)| jet)
    }

    /// The same with every value changed.
    pub fn map(&self, change: &dyn Fn(&Value) -> Result<Value>) -> Result<Case> {
        let mut case = self.clone();
        let goals = case.goals.iter_mut().flat_map(|goal| goal.sides.iter_mut().chain([&mut goal.value]));
        let conditions = case.conditions.iter_mut().map(|condition| &mut condition.value);
        for value in goals.chain(conditions).chain(case.facts.iter_mut().map(|(value, _)| value)) {
            *value = change(value)?;
        }
        Ok(case)
    }

    pub fn substituted(&self, cx: &Algebra, values: &[(Atom, Value)]) -> Result<Case> {
        self.map(&|value| cx.substitute_all(value, values))
    }
}
