//! `from`: the premises are solved for some of their symbols, which splits a claim into cases without them.

use super::goal::Goal;
use super::{Judge, Posed};
use crate::base::Signs;
use crate::engine::kernel::{Atom, Base, Condition, Failure, Need, Result, Value, decompose};
use crate::expr::Comparison;

/// A claim on one branch of its premises. The conditions include the assumptions wherever those changed.
#[derive(Clone)]
pub struct Case {
    pub goals: Vec<Goal>,
    pub conditions: Vec<Condition>,
    /// The assumptions, in the variables that are left.
    pub facts: Vec<(Value, Signs)>,
    /// Each function value that was made a variable.
    pub jets: Vec<(Atom, Value)>,
    /// The variables that the premises fix.
    pub values: Vec<(Atom, Value)>,
    /// Every point of the case satisfies the premises and the assumptions.
    pub faithful: bool,
}

const PREMISE: &str = "its premises cannot hold";

impl Judge<'_> {
    /// Nothing if differentiating the premises was asked for and would add none.
    pub fn cases(&self, link: &Comparison, posed: &Posed, differentiated: bool) -> Result<Option<Vec<Case>>> {
        let cx = self.cx();
        let mut whole = Case {
            goals: posed.goals.clone(),
            conditions: posed.conditions.clone(),
            facts: Vec::new(),
            jets: Vec::new(),
            values: Vec::new(),
            faithful: true,
        };
        if posed.premises.is_empty() {
            return Ok((!differentiated).then(|| vec![whole]));
        }
        let defined = |value: &Value, signs: Signs| Condition {
            value: value.clone(),
            signs,
            need: Need::Defined,
            otherwise: PREMISE,
        };
        let (equations, others): (Vec<_>, Vec<_>) = posed.premises.iter().partition(|(_, signs)| *signs == Signs::ZERO);
        let mut equations: Vec<Value> = equations.into_iter().map(|(value, _)| value.clone()).collect();
        whole.conditions.extend(others.into_iter().map(|(value, signs)| defined(value, *signs)));
        if differentiated && !self.differentiate(&mut equations, &posed.goals)? {
            return Ok(None);
        }
        self.add_facts(link, &mut whole);

        let claimed = posed.goals.iter().flat_map(|goal| &goal.sides);
        let atoms: Vec<Atom> = claimed.chain(&equations).flat_map(Value::all_atoms).collect();
        let free: Vec<Atom> =
            posed.goals.iter().flat_map(|goal| &goal.sides).chain(&equations).flat_map(Value::variables).collect();
        let is_free = |atom: &&Atom| Value::from(*atom).variables().iter().all(|variable| free.contains(variable));
        let mut jets: Vec<&Atom> = atoms.iter().filter(|atom| order_of(atom).is_some()).filter(is_free).collect();
        jets.sort_by_key(|atom| std::cmp::Reverse(order_of(atom)));
        let mut unknowns: Vec<Atom> = Vec::new();
        for jet in jets {
            if whole.jets.iter().all(|(known, _)| known != jet) {
                unknowns.push(cx.fresh("f"));
                whole.jets.push((jet.clone(), (&unknowns[unknowns.len() - 1]).into()));
            }
        }
        // Values of one function at several points are not independent, so they make no witness.
        whole.faithful &= super::witness::is_local(&atoms);
        for variable in free {
            unknowns.extend((!unknowns.contains(&variable)).then_some(variable));
        }
        let jets = whole.jets.clone();
        let whole = whole.substituted(self, &jets)?;
        let equations =
            equations.iter().map(|equation| cx.substitute_all(equation, &jets)).collect::<Result<Vec<_>>>()?;
        let branches = cx.scoped(|| {
            whole.facts.iter().filter(|_| !jets.is_empty()).for_each(|(value, signs)| cx.assume(value, *signs));
            self.enter(&whole)?;
            decompose(self.normalizer, &equations, &unknowns, &[])
        })?;

        let mut cases = Vec::new();
        for branch in branches {
            let mut case = match whole.substituted(self, &branch.values) {
                Err(Failure::Undefined(_)) => continue,
                case => case?,
            };
            let changed = case.facts.iter().zip(&whole.facts).filter(|(now, before)| now != before || !jets.is_empty());
            let mut held: Vec<Condition> = branch
                .only_if
                .iter()
                .chain(changed.map(|(now, _)| now))
                .map(|(value, signs)| defined(value, *signs))
                .collect();
            held.extend(branch.unsolved.iter().map(|value| defined(value, Signs::ZERO)));
            held.append(&mut case.conditions);
            (case.conditions, case.values) = (held, branch.values);
            cases.push(case);
        }
        Ok(Some(cases))
    }

    pub fn add_facts(&self, link: &Comparison, case: &mut Case) {
        for fact in self.normalizer.facts_on(self.exprs(link)) {
            match fact {
                Ok(fact) => {
                    case.facts.extend(
                        fact.guarded.conditions.iter().map(|condition| (condition.value.clone(), condition.signs)),
                    );
                    case.facts.push((fact.guarded.value, fact.signs));
                }
                Err(_) => case.faithful = false,
            }
        }
    }

    /// A law holds all along its coordinates, so its derivatives hold too. Adds them to one order past the highest.
    fn differentiate(&self, equations: &mut Vec<Value>, goals: &[Goal]) -> Result<bool> {
        let highest = |value: &Value| value.all_atoms().iter().filter_map(order_of).max();
        let wanted = goals.iter().map(|goal| &goal.value).chain(equations.iter()).filter_map(highest).max();
        let before = equations.len();
        let mut next = 0;
        while let Some(equation) = equations.get(next).cloned().filter(|_| next < 24) {
            next += 1;
            // A value at a point, such as `u(L)`, says nothing of the values beside it.
            let runs_along = |variable: &&Atom| {
                equation.all_atoms().iter().any(|atom| match atom.base() {
                    Base::Unknown { function, arguments, .. } => function
                        .parameters
                        .iter()
                        .zip(arguments)
                        .any(|(own, at)| at.as_atom() == Some(variable) && variable.as_symbol() == Some(own)),
                    _ => false,
                })
            };
            for variable in equation.variables().iter().filter(|_| highest(&equation) <= wanted).filter(runs_along) {
                let derivative = self.cx().derivative(&equation, variable)?;
                equations.extend((!equations.contains(&derivative)).then_some(derivative));
            }
        }
        Ok(equations.len() > before)
    }
}

fn order_of(atom: &Atom) -> Option<u32> {
    match atom.base() {
        Base::Unknown { orders, .. } => Some(orders.iter().sum()),
        _ => None,
    }
}

impl Case {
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

    fn substituted(&self, judge: &Judge, values: &[(Atom, Value)]) -> Result<Case> {
        self.map(&|value| judge.cx().substitute_all(value, values))
    }
}
