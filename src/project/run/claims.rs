//! `check` and `refute`.

use super::Runner;
use super::confirm::disagreement;
use crate::base::{Decimal, Diagnostic, Message, Rational, Relation, faults};
use crate::engine::crosscheck::Opinion;
use crate::engine::judge::{Judge, Judgement, Nonsense, Refutation, Rounded};
use crate::explain::{Diagnosed, diagnose};
use crate::expr::{Chain, Comparison, Expr, Kind, Reference, Stated, measure, unsigned};
use crate::report::{Claim, Diagnosis, Verdict, Working};
use crate::resolve::{Outcome, error, levels_in};

/// How many of the temperature points in one link are tried as differences.
const MOST_POINTS: usize = 4;

/// The warnings that a number may have been meant in another unit, which a proved equation answers.
const ANSWERED: [&str; 2] = ["bare-number-for-unit", "share-converted-twice"];

faults! {
    enum ClaimDoubt {
        LooselyRounded = "approximation-is-loose":
            "this holds only because `≈` rounds to the first whole number on its right; the sides differ by more than 5%"
            => "say how close they are with `within`, or write the coefficient as one decimal";
        PointForRise { point: Expr, rise: Expr } = "temperature-point-for-difference":
            "`{point}` is a temperature point, but this claim holds if it is a difference"
            => "a difference is written `{rise}`; for a point, write its value in `[K]`";
        MayBeRise { point: Expr, rise: Expr } = "temperature-may-be-difference":
            "`{point}` is read as a temperature point; as a difference, it would make this claim hold"
            => "a difference is written `{rise}`";
    }
}

impl Runner<'_> {
    pub(super) fn claim(
        &mut self,
        refute: bool,
        chain: Chain,
        from: Vec<(Reference, Vec<Stated>)>,
        within: Option<Decimal>,
    ) -> Outcome<Claim> {
        let (from, premises): (_, Vec<_>) = from.into_iter().unzip();
        let premises = Stated::for_claim(&self.scope.context, &Vec::from_iter(chain.sides()), premises.concat());
        let links = Vec::from_iter(chain.comparisons());
        let share = within.as_ref().map(|within| within.value() / Rational::from(100));
        let (verdict, (evidence, diagnosis, diagnostic, working)) = (Verdict::Proved, Default::default());
        let mut claim =
            Claim { refute, chain, from, within, verdict, confirmed: true, evidence, diagnosis, diagnostic, working };
        for (number, link) in (1..).zip(&links) {
            let span = self.place(&link.difference());
            self.verdicts.begin(links.len());
            let judge = Judge { normalizer: self.normalizer(), premises: &premises, within: share.as_ref() };
            let judgement = judge.decide(link).map_err(|nonsense| match nonsense {
                Nonsense::Units(error) => self.places.dimension_error(&error, &self.scope.symbols(), span),
                Nonsense::Failure(failure) => self.failure(&failure, span, &link.sides()),
            })?;
            let opinion = judge.cross_check(link, &judgement);
            // A refutation rests on its own link alone.
            let is_refuted = matches!(judgement, Judgement::Refuted(_));
            claim.confirmed = opinion == Opinion::Confirmed && (claim.confirmed || is_refuted);
            let number = (links.len() > 1).then_some(number);
            let numbered = |message: Message| match number {
                Some(number) => {
                    Message { text: format!("link {number} of {}: {}", links.len(), message.text), ..message }
                }
                None => message,
            };
            if let Opinion::Contradicted(account) = opinion {
                claim.verdict = Verdict::Undecided;
                claim.diagnostic = Some(Diagnostic::new(span, numbered(disagreement(&judgement, account))));
                break;
            }
            if matches!(judgement, Judgement::Refuted(Refutation::Point(_))) {
                let warning = self.point_as_difference(judge, link, refute)?;
                self.warnings.extend(warning);
            }
            let judge = Judge { normalizer: self.normalizer(), premises: &premises, within: share.as_ref() };
            match judgement {
                Judgement::Proved(evidence) => {
                    if self.is_loosely_rounded(judge, link) {
                        self.warnings.push(Diagnostic::new(span, ClaimDoubt::LooselyRounded));
                    }
                    if is_equation(link) && !refute {
                        let sides = link.sides().map(|side| self.place(side));
                        self.warnings.retain(|own| !sides.contains(&own.span) || !ANSWERED.contains(&own.code));
                    }
                    claim.evidence.push(evidence);
                    continue;
                }
                Judgement::Undecided(_) if claim.verdict == Verdict::Undecided => continue,
                Judgement::Undecided(_) => claim.verdict = Verdict::Undecided,
                Judgement::Refuted(_) => claim.verdict = Verdict::Refuted,
            }
            let declared = self.scope.symbols();
            let setting = (&mut self.scope.context, &self.verdicts, declared.as_slice());
            let diagnosed = diagnose(setting, (link, &premises, share.as_ref()), &judgement);
            let Some(Diagnosed { message, place, diagnosis }) = diagnosed else { continue };
            let message = numbered(message);
            let mut diagnostic = Diagnostic::new(place.map_or(span, |node| self.places.of(&node, span)), message);
            // With no repaired formula to point at, the operands whose units differ are labelled.
            if let Judgement::Refuted(Refutation::Units(error)) = &judgement
                && diagnosis.iter().flat_map(|own| &own.correction).all(|correction| correction.repaired.is_none())
            {
                let labelled = self.places.dimension_error(error, &[], span);
                (diagnostic.span, diagnostic.labels) = (labelled.span, labelled.labels);
            }
            claim.diagnostic = Some(diagnostic);
            claim.diagnosis = diagnosis.map(|own| Diagnosis { link: number, ..own });
            if claim.verdict == Verdict::Refuted {
                break;
            }
        }
        if let [link] = links.as_slice() {
            claim.working = self.working_of(link, &claim);
        }
        Ok(claim)
    }

    /// For a refuted link that holds once a number in `[degC]` or `[degF]` is read as a difference: an error, unless
    /// the rest of the link shows that a point is meant. A `refute` gets the benefit of the doubt.
    fn point_as_difference(&self, judge: Judge, link: &Comparison, refute: bool) -> Outcome<Option<Diagnostic>> {
        let as_rise = |node: Expr| match node.kind() {
            Kind::Quantity(number, unit) => {
                Some((node.clone(), Kind::Quantity(number.clone(), unit.as_rise()?).into()))
            }
            _ => None,
        };
        let holds = |(point, rise): &(Expr, Expr)| {
            let read =
                link.map(|side| side.replace(&mut |own| (own.address() == point.address()).then(|| rise.clone())));
            measure::agree(&read.left, &read.right, &judge.normalizer).is_ok() && judge.proves(&read)
        };
        let mut points = link.sides().into_iter().flat_map(Expr::nodes).filter_map(as_rise).take(MOST_POINTS);
        let is_number = |side: &Expr| matches!(side.kind(), Kind::Quantity(..)) || side.as_rational().is_some();
        let is_conversion = link.sides().into_iter().all(is_number);
        let Some((point, rise)) = points.find(|own| !is_conversion && holds(own)) else { return Ok(None) };
        let span = self.place(&point);
        match (levels_in(&link.difference(), &self.scope.context), refute) {
            (Some(0), _) if refute || !is_equation(link) => Ok(None),
            (Some(0), false) | (None, true) => Ok(Some(Diagnostic::new(span, ClaimDoubt::MayBeRise { point, rise }))),
            _ => error(span, ClaimDoubt::PointForRise { point, rise }),
        }
    }

    fn is_loosely_rounded(&self, judge: Judge, link: &Comparison) -> bool {
        let is_open = link.relation == Relation::Approximately && judge.within.is_none();
        let share = is_open.then(|| Rounded::share_if_exact(link)).flatten();
        share.is_some_and(|share| !Judge { within: Some(&share), ..judge }.proves(link))
    }

    /// The steps to the number, for a claim whose right side is one number.
    fn working_of(&mut self, link: &Comparison, claim: &Claim) -> Option<Working> {
        let rounded = Rounded::of(link);
        rounded.node.as_ref().filter(|node| node.address() == unsigned(link.right.clone()).1.address())?;
        if let Kind::Name(name) = link.left.kind() {
            self.scope.notation.prefer_unit(name, rounded.unit.clone().filter(|_| claim.verdict == Verdict::Proved));
            if self.evaluated.contains(name) {
                return None;
            }
        }
        let is_numerical = link.relation != Relation::Equal || rounded.unit.is_some();
        let is_wanted = claim.verdict == Verdict::Proved && !claim.refute && is_numerical;
        if is_wanted { self.notes()?.working_of_claim(link, rounded, claim.within.as_ref()) } else { None }
    }
}

fn is_equation(link: &Comparison) -> bool {
    matches!(link.relation, Relation::Equal | Relation::Approximately)
}
