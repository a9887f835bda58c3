//! `from`: the premises are solved for some of their symbols, which splits a claim into cases without them.

use super::goal::Goal;
use super::laws::Laws;
use super::rules::{Purpose, Rules, highest_order};
use super::{Judge, Normalized};
use crate::base::{Arrange, Limit, Signs};
use crate::engine::kernel::{
    Algebra, Assignment, Atom, Base, Condition, Elimination, Failure, Need, Result, Value, decompose, try_map,
};
use crate::expr::{Breakdown, Comparison, Expr, PremiseUse};

/// The cases that the premises leave, and what was done with each premise.
pub(super) struct Split {
    pub cases: Vec<Case>,
    pub premises: Vec<PremiseUse>,
    /// Why some derivatives of the premises are left out.
    pub stopped: Option<Limit>,
    /// A premise that was taken at the present point only, since as a law it would force a constant to a value.
    pub forcing: Option<usize>,
}

/// A claim on one branch of its premises. The conditions include the assumptions wherever those changed.
#[derive(Clone, Default)]
pub(super) struct Case {
    pub goals: Vec<Goal>,
    pub conditions: Vec<Condition>,
    /// The assumptions, in the variables that are left.
    pub facts: Vec<(Value, Signs)>,
    /// Values that are zero, and have yet to be solved.
    pub equations: Vec<Value>,
    /// Each function value that was made a variable.
    pub jets: Vec<(Atom, Value)>,
    /// The variables that the premises fix.
    pub values: Vec<(Atom, Value)>,
    /// Further values that a witness has to give.
    pub asked: Vec<Value>,
    /// Some assumption could not be worked out, so no point is known to obey them all.
    pub loose: bool,
}

pub(super) fn premise(value: &Value, signs: Signs) -> Condition {
    Condition { value: value.clone(), signs, need: Need::Defined, otherwise: Breakdown::Premises }
}

impl Judge<'_> {
    /// The claim with its premises as they stand at the present point.
    pub(super) fn whole_case(&self, link: &Comparison, posed: &Normalized) -> Case {
        let mut whole = Case { goals: posed.goals.clone(), conditions: posed.conditions.clone(), ..Case::default() };
        for (_, value, signs) in &posed.premises {
            match *signs {
                Signs::ZERO => whole.equations.push(value.clone()),
                signs => whole.conditions.push(premise(value, signs)),
            }
        }
        self.add_facts(self.exprs(link), &mut whole);
        whole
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

    /// What each premise is before it is followed along any variable, in the order in which they were cited.
    fn uses(posed: &Normalized) -> Vec<PremiseUse> {
        let mut uses = vec![PremiseUse::Bound { moved_along: Vec::new() }; posed.premises.len()];
        for (index, value, _) in posed.premises.iter().filter(|(.., signs)| *signs == Signs::ZERO) {
            uses[*index] = if value.is_zero() { PremiseUse::Identity } else { PremiseUse::solved() };
        }
        uses
    }

    /// By algebra at the present point alone.
    pub(super) fn split_here(&self, link: &Comparison, posed: &Normalized) -> Result<Split> {
        let cases = if posed.premises.is_empty() {
            vec![Case { goals: posed.goals.clone(), conditions: posed.conditions.clone(), ..Case::default() }]
        } else {
            let whole = self.whole_case(link, posed);
            self.split(&whole, whole.pinned(self.cx())?, &[])?
        };
        Ok(Split { cases, premises: Self::uses(posed), stopped: None, forcing: None })
    }

    pub(super) fn rules<'r>(&'r self, laws: &'r Laws, posed: &Normalized, purpose: Purpose) -> Result<Rules<'r>> {
        let goals = Vec::from_iter(posed.goals.iter().map(|goal| goal.value.clone()));
        Rules::new(laws, self.normalizer.context, purpose, &goals, &Self::uses(posed))
    }

    /// With the laws differentiated, integrated and used at other points too. Nothing if there is no function.
    pub(super) fn split_along(&self, link: &Comparison, posed: &Normalized) -> Result<Option<Split>> {
        let (cx, whole) = (self.cx(), self.whole_case(link, posed));
        if self.premises.iter().all(|premise| premise.along.is_empty()) && whole.jets_in_play().is_empty() {
            return Ok(None);
        }
        let (case, premises, stopped, forcing) = self.with_laws(link, posed, |laws| {
            let rules = self.rules(laws, posed, Purpose::Proof)?;
            let mut case = whole.reduced(&rules)?;
            for jet in distinct_jets(whole.goals.iter().map(|goal| &goal.value)) {
                let value = rules.reduce(&(&jet).into())?;
                case.values.extend((value.as_atom() != Some(&jet)).then_some((jet, value)));
            }
            let ties = rules.between_points(&case, &distinct_jets(&whole.equations));
            case.equations.extend(ties);
            let in_play = [whole.jets_in_play(), case.jets_in_play(), whole.jets_at_ends(cx)].concat();
            for bound in &laws.bounds {
                for place in laws.places(&bound.value, &in_play) {
                    let Some((value, slack)) = laws.instance(&bound.value, &place) else { continue };
                    case.conditions.push(premise(&rules.reduce(&value)?, bound.signs | slack));
                    place.iter().for_each(|(variable, _)| rules.note_moved(bound.premise.as_slice(), variable));
                }
            }
            Ok((case.pinned(cx)?, rules.uses.take(), rules.stopped, rules.at_point.first().copied()))
        })?;
        Ok(Some(Split { cases: self.split(&whole, case, &[])?, premises, stopped, forcing }))
    }

    /// Whether premises that agree at the present point are shown to disagree in their derivatives.
    pub(super) fn laws_disagree(&self, link: &Comparison, posed: &Normalized) -> bool {
        if self.premises.iter().all(|premise| premise.along.is_empty()) {
            return false;
        }
        let whole = self.whole_case(link, posed);
        let bounds = whole.facts.iter().map(|(value, _)| value).filter(|value| highest_order([*value]) > Some(0));
        let stated = Vec::from_iter(posed.premises.iter().map(|(_, value, _)| value).chain(bounds));
        let disagree = |laws: &Laws| {
            let rules = self.rules(laws, posed, Purpose::Proof)?;
            Ok(rules.are_contradictory || rules.break_a_bound())
        };
        stated.len() > 1 && self.cx().fuel.share(16, || self.with_laws(link, posed, disagree)) == Ok(true)
    }

    /// Solves the equations of a case that was made from `whole`, for the variables in `first` if it can.
    pub(super) fn split(&self, whole: &Case, mut case: Case, first: &[Atom]) -> Result<Vec<Case>> {
        let (cx, mut unknowns) = (self.cx(), first.to_vec());
        let mut jets = case.jets_in_play();
        jets.arrange_by_key(|atom| std::cmp::Reverse(atom.jet_order()));
        case.jets = jets.into_iter().map(|jet| (jet, Value::from(&*unknowns.push_mut(cx.fresh("f"))))).collect();
        for variable in case.in_play().flat_map(Value::variables) {
            if !unknowns.contains(&variable) {
                unknowns.push(variable);
            }
        }
        let case = case.substituted(cx, &case.jets)?;
        let changed = |case: &Case| {
            let facts = case.facts.iter().filter(|fact| !whole.facts.contains(fact));
            Vec::from_iter(facts.map(|(value, signs)| premise(value, *signs)))
        };
        let branches = cx.scoped(|| {
            changed(&case).iter().for_each(|fact| cx.assume(&fact.value, fact.signs));
            self.enter(&case)?;
            decompose(self.normalizer, &case.equations, &unknowns, &[])
        });

        // What was divided by has no unknown in it, as an integral has none, but it may be zero all the same.
        let (mut branches, is_fixed) = (branches?, |own: &Value| unknowns.iter().all(|other| !own.depends_on(other)));
        let divided = branches.iter().flat_map(|branch| &branch.divisors).chain(&case.equations);
        let mut divisors = Vec::from_iter(divided.flat_map(|own| own.numerator().atoms().cloned().collect::<Vec<_>>()));
        divisors.retain(|atom| is_fixed(&atom.into()) && !cx.is_nonzero(&atom.into()));
        divisors.arrange();
        divisors.dedup();
        branches.extend(divisors.iter().map(|atom| Elimination { unsolved: vec![atom.into()], ..Default::default() }));

        let mut cases = Vec::new();
        for branch in branches {
            let mut own = match case.substituted(cx, &branch.values) {
                Err(Failure::Undefined(_)) => continue,
                own => own?,
            };
            let mut held = Vec::from_iter(branch.only_if.iter().map(|(value, signs)| premise(value, *signs)));
            held.extend(changed(&own));
            // Squaring brings in roots that the premises themselves rule out.
            let mut open = std::mem::take(&mut own.equations);
            cx.scoped(|| {
                held.iter()
                    .chain(super::proof::defining(&own.conditions))
                    .for_each(|own| cx.assume(&own.value, own.signs));
                open.retain(|equation| !cx.refresh(equation).is_ok_and(|equation| cx.vanishes(&equation)));
            });
            held.extend(branch.unsolved.iter().chain(&open).map(|value| premise(value, Signs::ZERO)));
            held.append(&mut own.conditions);
            own.conditions = held;
            own.values.extend(branch.values);
            cases.push(own);
        }
        Ok(cases)
    }
}

impl Case {
    fn in_play(&self) -> impl Iterator<Item = &Value> {
        self.goals.iter().flat_map(|goal| &goal.sides).chain(&self.equations).chain(&self.asked)
    }

    /// Every value, those of the conditions and assumptions too.
    pub fn everything(&self) -> impl Iterator<Item = &Value> {
        let conditions = self.conditions.iter().map(|condition| &condition.value);
        self.in_play().chain(conditions).chain(self.facts.iter().map(|(value, _)| value))
    }

    /// The function values that the claim and the equations speak of.
    pub fn jets_in_play(&self) -> Vec<Atom> {
        distinct_jets(self.in_play())
    }

    /// The function values at the ends of the integrals in the claim.
    fn jets_at_ends(&self, cx: &Algebra) -> Vec<Atom> {
        let at_ends = |atom: Atom| match atom.base() {
            Base::Integral { of, over, lower, upper, .. } => {
                [lower, upper].into_iter().filter_map(|end| cx.substitute(of, over, end.finite()?).ok()).collect()
            }
            _ => Vec::new(),
        };
        let goals = || self.goals.iter().flat_map(|goal| &goal.sides);
        let mut jets = distinct_jets(&Vec::from_iter(goals().flat_map(Value::all_atoms).flat_map(at_ends)));
        jets.retain(|jet| Value::from(jet).variables().iter().all(|own| goals().any(|side| side.depends_on(own))));
        jets
    }

    /// With each equation such as `y = 0` put into the functions that are taken at `y`.
    pub fn pinned(&self, cx: &Algebra) -> Result<Case> {
        let jets = self.jets_in_play();
        for equation in self.equations.iter().filter(|_| !jets.is_empty()) {
            let is_argument = |variable: &Atom| jets.iter().any(|jet| jet.depends_on(variable));
            for variable in equation.variables().into_iter().filter(is_argument) {
                let line = cx.linear(equation, &variable)?.filter(|(slope, _)| cx.is_nonzero(slope));
                let Some((slope, intercept)) = line else { continue };
                let value = (variable, -intercept.over(&slope)?);
                let mut case = self.substituted(cx, std::slice::from_ref(&value))?;
                case.values.push(value);
                return case.pinned(cx);
            }
        }
        Ok(self.clone())
    }

    /// With the rules used at the present point, before and after the equations have said where that is.
    pub fn reduced(&self, rules: &Rules) -> Result<Case> {
        let reduce = |value: &Value| rules.reduce(value);
        let mut case = self.clone();
        case.equations.extend(rules.instances(&self.map(&reduce)?.jets_in_play())?);
        let case = case.map(&reduce)?.pinned(rules.laws.cx)?;
        if case.values.is_empty() { Ok(case) } else { case.map(&reduce) }
    }

    /// What the premises fix, in terms of the claim's own symbols and function values.
    pub fn fixed(&self, cx: &Algebra) -> Result<Assignment> {
        try_map(&self.values, |(own, value)| Ok((self.jet_of(own).clone(), self.in_own_terms(cx, value)?)))
    }

    /// A value with each function value in place of the variable that stands for it.
    pub fn in_own_terms(&self, cx: &Algebra, value: &Value) -> Result<Value> {
        let back = self.jets.iter().filter_map(|(jet, variable)| Some((variable.as_atom()?.clone(), jet.into())));
        cx.substitute_all(value, &Vec::from_iter(back))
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
        let facts = case.facts.iter_mut().map(|(value, _)| value);
        let others = case.values.iter_mut().map(|(_, value)| value).chain(&mut case.equations).chain(&mut case.asked);
        for value in goals.chain(conditions).chain(facts).chain(others) {
            *value = change(value)?;
        }
        Ok(case)
    }

    pub fn substituted(&self, cx: &Algebra, values: &[(Atom, Value)]) -> Result<Case> {
        self.map(&|value| cx.substitute_all(value, values))
    }
}

pub(super) fn distinct_jets<'v>(values: impl IntoIterator<Item = &'v Value>) -> Vec<Atom> {
    let mut jets = Vec::new();
    for jet in values.into_iter().flat_map(Value::jets) {
        if !jets.contains(&jet) {
            jets.push(jet);
        }
    }
    jets
}
