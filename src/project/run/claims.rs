//! `check` and `refute`.

use super::Runner;
use super::confirm::disagreement;
use crate::base::{Decimal, Diagnostic, Message, Rational, Relation, faults};
use crate::engine::crosscheck::Opinion;
use crate::engine::judge::{Judge, Judgement, Nonsense, Refutation, Rounded};
use crate::explain::{Diagnosed, diagnose};
use crate::expr::{Chain, Comparison, Kind, Reference, Stated, unsigned};
use crate::report::{Claim, Diagnosis, Verdict, Working};
use crate::resolve::Outcome;

faults! {
    enum ClaimDoubt {
        LooselyRounded = "approximation-is-loose":
            "this holds only because `≈` rounds to the first whole number on its right; the sides differ by more than 5%"
            => "say how close they are with `within`, or write the coefficient as one decimal";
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
            match judgement {
                Judgement::Proved(evidence) => {
                    if self.is_loosely_rounded(judge, link) {
                        self.warnings.push(Diagnostic::new(span, ClaimDoubt::LooselyRounded));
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
