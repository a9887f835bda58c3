//! The search for a proof: each case that the premises leave is proved, and shown to have a point.

use super::goal::Goal;
use super::premises::{Case, Split};
use super::{Judge, Normalized, Obstacle};
use crate::base::{Limit, Relation, Signs};
use crate::engine::kernel::{Atom, Condition, Failure, Need, Result, Stopped, ToExpr, Value};
use crate::expr::{Comparison, Evidence, Invalid, Kind, ProvedCase};

/// A proof, or what stood in its way.
pub(super) type Attempt<T> = std::result::Result<T, Obstacle>;

/// How many special values may be put in, one after another.
const MOST_SPECIAL_VALUES: u8 = 2;

/// Those of the conditions under which a claim is defined.
pub(super) fn defining(conditions: &[Condition]) -> impl Iterator<Item = &Condition> {
    conditions.iter().filter(|condition| condition.need == Need::Defined)
}

impl Judge<'_> {
    /// By algebra at the present point, or else with the laws followed along their variables.
    pub(super) fn prove(&self, link: &Comparison, posed: &Normalized) -> Result<Attempt<Evidence>> {
        let contradictory = || Failure::from(Invalid::ContradictoryPremises);
        let split = self.split_here(link, posed)?;
        let here = self.prove_split(link, posed, split)?.ok_or_else(contradictory)?;
        if posed.depth == 0 && self.laws_disagree(link, posed) {
            return Err(contradictory());
        }
        if here.is_ok() || posed.premises.is_empty() {
            return Ok(here);
        }
        let Ok(Some(split)) = self.split_along(link, posed) else { return Ok(here) };
        Ok(self.prove_split(link, posed, split)?.unwrap_or(here))
    }

    /// Nothing if no case is possible.
    fn prove_split(&self, link: &Comparison, posed: &Normalized, split: Split) -> Result<Option<Attempt<Evidence>>> {
        let (mut possible, mut proofs) = (Vec::new(), Vec::new());
        for case in &split.cases {
            match self.cx().scoped(|| self.prove_case(link, case)) {
                Err(Failure::Undefined(_)) if !posed.premises.is_empty() => continue,
                attempt => proofs.push(attempt?),
            }
            possible.push(case);
        }
        let Some(first) = possible.first() else { return Ok(None) };
        Ok(Some(match proofs.into_iter().collect() {
            Err(Obstacle::NoProof(_)) if let Some(premise) = split.forcing => Err(Obstacle::Forces(premise)),
            Err(Obstacle::NoProof(limit)) => Err(Obstacle::NoProof(split.stopped.or(limit))),
            Err(obstacle) => Err(obstacle),
            Ok(cases) if self.has_a_point(link, posed, &possible) => {
                let written = |own: &Condition| ToExpr::default().comparison(&own.value, own.signs);
                let conditions = defining(&posed.conditions).map(written).collect();
                self.prove_special_points(link, posed).map(|()| Evidence {
                    premises: split.premises,
                    conditions,
                    cases,
                })
            }
            Ok(_) => Err(self.cx().scoped(|| self.why_no_point(first))?),
        }))
    }

    fn has_a_point(&self, link: &Comparison, posed: &Normalized, cases: &[&Case]) -> bool {
        posed.conditions.is_empty() && posed.premises.is_empty() && self.normalizer.context.doubts.is_empty()
            || cases.iter().any(|case| self.is_inhabited(link, case))
    }

    fn prove_case(&self, link: &Comparison, case: &Case) -> Result<Attempt<ProvedCase>> {
        let cx = self.cx();
        self.enter(case)?;
        let fresh = |value: &Value| if case.conditions.is_empty() { Ok(value.clone()) } else { cx.refresh(value) };
        let mut methods = Vec::new();
        for Goal { value, signs, .. } in &case.goals {
            match cx.prove(&fresh(value)?, *signs) {
                Ok(method) => methods.push(method),
                Err(_) if cx.fuel.is_empty() => return Ok(Err(Obstacle::Failure(Limit::Work.into()))),
                Err(Stopped(limit)) => return Ok(Err(Obstacle::NoProof(limit))),
            }
        }
        // A strict inequality does not survive a limit, so it needs even the generic conditions.
        let strict = matches!(link.relation, Relation::Less | Relation::Greater | Relation::NotEqual);
        for condition in &case.conditions {
            let is_needed = condition.need == Need::Proof || strict && condition.need == Need::Generic;
            if is_needed && !cx.has_signs(&fresh(&condition.value)?, condition.signs) {
                let value = case.in_own_terms(cx, &condition.value)?;
                return Ok(Err(Obstacle::Unproved(Condition { value, ..condition.clone() })));
            }
        }
        let fixed = case.fixed(cx)?.iter().map(|(atom, value)| (atom.to_expr(), value.to_expr())).collect();
        Ok(Ok(ProvedCase { fixed, methods }))
    }

    /// A generic result carries over to its special points by continuity, unless a premise or a branch picks
    /// them out. Then the claim is worked out again at each.
    fn prove_special_points(&self, link: &Comparison, posed: &Normalized) -> Attempt<()> {
        let (cx, context) = (self.cx(), self.normalizer.context);
        let generic: Vec<&Condition> = posed.conditions.iter().filter(|own| own.need == Need::Generic).collect();
        let has_cases = || context.any_node(&link.sides(), |node| matches!(node.kind(), Kind::Cases(_)));
        if generic.is_empty() || self.premises.is_empty() && !has_cases() {
            return Ok(());
        }
        let is_excluded = |atom: &Atom| {
            cx.scoped(|| {
                defining(&posed.conditions).for_each(|own| cx.assume(&own.value, own.signs));
                cx.is_nonzero(&atom.into())
            })
        };
        let holds_at_zero = |atom: &Atom| {
            let root = |variable: Atom| {
                let (slope, intercept) =
                    cx.linear(&atom.into(), &variable).ok()?.filter(|own| cx.is_nonzero(&own.0))?;
                Some(posed.at.with(variable.as_symbol()?, -intercept.over(&slope).ok()?))
            };
            let at = Value::from(atom).variables().into_iter().find_map(root);
            let Some(at) = at else { return false };
            if posed.depth >= MOST_SPECIAL_VALUES {
                return false;
            }
            match self.pose_at(link, at, posed.depth + 1).and_then(|there| self.prove(link, &there)) {
                Ok(attempt) => matches!(attempt, Ok(_) | Err(Obstacle::NoPoint)),
                Err(why) => matches!(why, Failure::Undefined(_) | Failure::Invalid(Invalid::ContradictoryPremises)),
            }
        };
        let is_settled = |atom: &Atom| is_excluded(atom) || holds_at_zero(atom);
        let doubtful = generic.into_iter().find(|condition| !condition.value.numerator().atoms().all(is_settled));
        doubtful.map_or(Ok(()), |condition| Err(Obstacle::Unproved(condition.clone())))
    }

    /// Makes facts of all that holds in a case. It is an error if they contradict each other.
    pub(super) fn enter(&self, case: &Case) -> Result<()> {
        let cx = self.cx();
        for Condition { value, signs, otherwise, .. } in defining(&case.conditions) {
            if !cx.sign_until(value, *signs).meets(*signs) {
                return Err(Failure::Undefined(*otherwise));
            }
            cx.assume(value, *signs);
        }
        Ok(())
    }

    /// An error if the claim is shown to be defined nowhere.
    fn why_no_point(&self, case: &Case) -> Result<Obstacle> {
        let cx = self.cx();
        for Condition { value, signs, otherwise, .. } in defining(&case.conditions) {
            if !signs.meets(Signs::ZERO) && cx.vanishes(value) || !cx.sign_thoroughly(value, !*signs).meets(*signs) {
                return Err(Failure::Undefined(*otherwise));
            }
            cx.assume(value, *signs);
            if cx.contradicts(value) {
                return Err(Failure::Undefined(*otherwise));
            }
        }
        Ok(Obstacle::NoPoint)
    }
}
