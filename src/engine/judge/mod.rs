//! Verdicts: a proof by exact algebra, a witness by rigorous numerics, or neither.

mod goal;
mod premises;

mod witness;

pub use goal::Rounded;

pub use witness::{Found, has_point};

use crate::base::{Rational, Relation, Signs};
use crate::engine::kernel::{Algebra, Atom, Bindings, Condition, Failure, Need, Normalizer, Result, Value};
use crate::expr::{Comparison, Definitions, Expr, Kind};
use goal::Goal;
use premises::Case;

pub enum Outcome {
    Proved,
    Refuted(Found),
    Undecided(Obstacle),
}

/// Why there is no verdict.
pub enum Obstacle {
    /// The claim could not be worked out.
    Failure(Failure),
    /// It holds if this does.
    Unproved(Condition),
    /// It holds wherever it is defined, but no such point was found.
    NoPoint,
    NoProof,
}

#[derive(Clone, Copy)]
pub struct Judge<'a> {
    pub normalizer: Normalizer<'a>,
    pub premises: &'a [Comparison],
    /// As a share, not in per cent.
    pub within: Option<&'a Rational>,
    /// The sides of assumptions that have not been shown to be consistent.
    pub doubts: &'a [Expr],
}

/// A claim and its premises in normal form.
pub struct Posed {
    pub goals: Vec<Goal>,
    pub premises: Vec<(Value, Signs)>,
    conditions: Vec<Condition>,
    /// The special values put in, and how many.
    at: Bindings,
    depth: u8,
}

const CONTRADICTION: &str = "its premises contradict each other, or the assumptions";

impl Judge<'_> {
    pub fn cx(&self) -> &Algebra {
        self.normalizer.cx
    }

    fn exprs<'e>(&'e self, link: &'e Comparison) -> Vec<&'e Expr> {
        link.sides().into_iter().chain(self.premises.iter().flat_map(Comparison::sides)).chain(self.doubts).collect()
    }

    /// An error means that the claim makes no sense: it is defined nowhere, or its premises contradict each other.
    pub fn decide(&self, link: &Comparison) -> Result<Outcome> {
        let posed = match self.cx().with_share(2, || self.pose(link)) {
            Ok(posed) => posed,
            Err(failure @ (Failure::Undefined(_) | Failure::Invalid(_))) => return Err(failure),
            Err(failure) => {
                return Ok(self
                    .written_witness(link, &[])
                    .map_or(Outcome::Undecided(Obstacle::Failure(failure)), Outcome::Refuted));
            }
        };
        let obstacle = match self.cx().with_share(2, || self.prove(link, &posed)) {
            Ok(None) => return Ok(Outcome::Proved),
            Ok(Some(obstacle)) => obstacle,
            Err(failure @ (Failure::Undefined(_) | Failure::Invalid(_))) => return Err(failure),
            Err(failure) => Obstacle::Failure(failure),
        };
        let found = if matches!(obstacle, Obstacle::NoPoint) { None } else { self.witness(link, &posed) };
        Ok(found.map_or(Outcome::Undecided(obstacle), Outcome::Refuted))
    }

    pub fn proves(&self, link: &Comparison) -> bool {
        self.cx().with_share(4, || self.pose(link).is_ok_and(|posed| matches!(self.prove(link, &posed), Ok(None))))
    }

    pub fn pose(&self, link: &Comparison) -> Result<Posed> {
        self.normalizer.prepare(self.exprs(link));
        self.pose_at(link, Bindings::default(), 0)
    }

    fn pose_at(&self, link: &Comparison, at: Bindings, depth: u8) -> Result<Posed> {
        let ((goals, premises), conditions) = self.cx().noting(|| {
            let premise =
                |premise: &Comparison| Ok((self.normalizer.difference(premise, &at)?, premise.relation.into()));
            Ok((self.goals(link, &at)?, self.premises.iter().map(premise).collect::<Result<_>>()?))
        })?;
        Ok(Posed { goals, premises, conditions, at, depth })
    }

    /// Nothing if the claim is proved.
    fn prove(&self, link: &Comparison, posed: &Posed) -> Result<Option<Obstacle>> {
        let mut obstacle = Obstacle::NoProof;
        for differentiated in [false, true] {
            let cases = match self.cases(link, posed, differentiated) {
                Ok(Some(cases)) => cases,
                Err(failure) if !differentiated => return Err(failure),
                _ => continue,
            };
            let mut alive = Vec::new();
            let mut failed = None;
            for case in &cases {
                match self.cx().scoped(|| self.prove_case(link, case)) {
                    Err(Failure::Undefined(_)) if !posed.premises.is_empty() => continue,
                    found => failed = failed.or(found?),
                }
                alive.push(case);
            }
            if alive.is_empty() && differentiated {
                break;
            }
            if alive.is_empty() {
                return Err(Failure::Invalid(CONTRADICTION.into()));
            }
            let plain = posed.conditions.is_empty() && posed.premises.is_empty() && self.doubts.is_empty();
            match failed {
                None if plain || alive.iter().any(|case| self.is_inhabited(link, case)) => {
                    return self.prove_special_points(link, posed);
                }
                None => return self.cx().scoped(|| self.why_no_point(alive[0])),
                Some(found) => obstacle = found,
            }
        }
        Ok(Some(obstacle))
    }

    /// A generic result carries over to its special points by continuity, unless a premise or a branch picks
    /// them out. Then the claim is worked out again at each.
    fn prove_special_points(&self, link: &Comparison, posed: &Posed) -> Result<Option<Obstacle>> {
        let (cx, context) = (self.cx(), self.normalizer.context);
        let generic: Vec<&Condition> =
            posed.conditions.iter().filter(|condition| condition.need == Need::Generic).collect();
        let has_cases = || {
            let names = context.reach(link.sides());
            names
                .iter()
                .filter_map(|name| context.body(name))
                .chain(link.sides())
                .flat_map(Expr::nodes)
                .any(|node| matches!(node.kind(), Kind::Cases(_)))
        };
        if generic.is_empty() || self.premises.is_empty() && !has_cases() {
            return Ok(None);
        }
        let is_excluded = |atom: &Atom| {
            cx.scoped(|| {
                posed
                    .conditions
                    .iter()
                    .filter(|own| own.need == Need::Defined)
                    .for_each(|own| cx.assume(&own.value, own.signs));
                cx.is_nonzero(&atom.into())
            })
        };
        let holds_at_zero = |atom: &Atom| {
            let root = |variable: Atom| {
                let (slope, intercept) =
                    cx.linear(&atom.into(), &variable).ok()?.filter(|(slope, _)| cx.is_nonzero(slope))?;
                Some(posed.at.with(variable.as_symbol()?, -intercept.over(&slope).ok()?))
            };
            let Some(at) = Value::from(atom).variables().into_iter().find_map(root).filter(|_| posed.depth < 2) else {
                return false;
            };
            match self.pose_at(link, at, posed.depth + 1).and_then(|there| self.prove(link, &there)) {
                Ok(obstacle) => matches!(obstacle, None | Some(Obstacle::NoPoint)),
                Err(failure) => {
                    matches!(failure, Failure::Undefined(_)) || failure == Failure::Invalid(CONTRADICTION.into())
                }
            }
        };
        let doubtful = generic.into_iter().find(|condition| {
            !condition.value.numerator().atoms().all(|atom| is_excluded(atom) || holds_at_zero(atom))
        });
        Ok(doubtful.cloned().map(Obstacle::Unproved))
    }

    /// Makes facts of all that holds in a case. It is an error if they contradict each other.
    fn enter(&self, case: &Case) -> Result<()> {
        let cx = self.cx();
        for Condition { value, signs, otherwise, .. } in
            case.conditions.iter().filter(|condition| condition.need == Need::Defined)
        {
            if !cx.sign_until(value, *signs).meets(*signs) {
                return Err(Failure::Undefined(otherwise));
            }
            cx.assume(value, *signs);
        }
        Ok(())
    }

    fn prove_case(&self, link: &Comparison, case: &Case) -> Result<Option<Obstacle>> {
        let cx = self.cx();
        self.enter(case)?;
        let fresh = |value: &Value| if case.conditions.is_empty() { Ok(value.clone()) } else { cx.refresh(value) };
        for Goal { value, signs, .. } in &case.goals {
            let value = fresh(value)?;
            let holds = match *signs {
                Signs::ZERO => cx.vanishes(&value),
                signs => {
                    let is_zero = || signs.meets(Signs::ZERO) && !cx.is_nonzero(&value) && cx.vanishes(&value);
                    cx.sign_until(&value, signs).within(signs)
                        || is_zero()
                        || cx.sign_thoroughly(&value, signs).within(signs)
                }
            };
            if !holds {
                return Ok(Some(if cx.is_exhausted() {
                    Obstacle::Failure(crate::base::Limit::Work.into())
                } else {
                    Obstacle::NoProof
                }));
            }
        }
        // A strict inequality does not survive a limit, so it needs even the generic conditions.
        let strict = matches!(link.relation, Relation::Less | Relation::Greater | Relation::NotEqual);
        for condition in case
            .conditions
            .iter()
            .filter(|condition| condition.need == Need::Proof || strict && condition.need == Need::Generic)
        {
            if !cx.sign_thoroughly(&fresh(&condition.value)?, condition.signs).within(condition.signs) {
                return Ok(Some(Obstacle::Unproved(condition.clone())));
            }
        }
        Ok(None)
    }

    fn why_no_point(&self, case: &Case) -> Result<Option<Obstacle>> {
        let cx = self.cx();
        for Condition { value, signs, otherwise, .. } in
            case.conditions.iter().filter(|condition| condition.need == Need::Defined)
        {
            if !signs.meets(Signs::ZERO) && cx.vanishes(value) || !cx.sign_thoroughly(value, !*signs).meets(*signs) {
                return Err(Failure::Undefined(otherwise));
            }
            cx.assume(value, *signs);
            if cx.contradicts(value) {
                return Err(Failure::Undefined(otherwise));
            }
        }
        Ok(Some(Obstacle::NoPoint))
    }
}
