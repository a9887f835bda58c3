//! LaTeX with two readings. A statement keeps the documented one, and the others are tried to see whether that matters.

use std::collections::VecDeque;

use super::Runner;
use crate::base::Rational;
use crate::engine::judge::{Judge, Judgement};
use crate::expr::{Comparison, Expr, Stated, measure};
use crate::report::{Content, Verdict};
use crate::resolve::latex::{Fork, Odds, Route};
use crate::resolve::{Outcome, Resolved, Shown, Stop};
use crate::syntax::tree::{Show, Statement, StatementKind, TermKind};

/// The most readings of one statement that are tried.
const MOST_READINGS: usize = 32;

/// All the other readings of a claim together get the fuel of this many claims.
const FULL_SHARES: usize = 3;

/// Another reading of a statement, whose units are sound.
pub struct Rival {
    /// The first fork at which it leaves the documented reading.
    fork: Fork,
    is_likely: bool,
    /// Nothing if it is `Odds::Unreadable`.
    statement: Option<Resolved>,
}

impl Runner<'_> {
    /// The other readings of a statement that is still to be resolved, those with the fewest turns first.
    pub(super) fn rivals(&mut self, statement: &Statement) -> Vec<Rival> {
        let may_hold_latex = match &statement.kind {
            StatementKind::Declare { bound, .. } => {
                bound.as_ref().is_some_and(|(_, term)| !matches!(*term.kind, TermKind::Number(_)))
            }
            _ => true,
        };
        if !may_hold_latex || !self.source.text[statement.span.start..statement.span.end].contains('$') {
            return Vec::new();
        }
        let (documented, forks) = self.try_reading(statement, &[]);
        let (unreadable, forks): (Vec<_>, Vec<_>) = forks.into_iter().partition(|fork| fork.odds == Odds::Unreadable);
        let mut waiting = VecDeque::from_iter(forks.iter().map(|fork| vec![fork.clone()]));
        if forks.len() > 2 {
            waiting.insert(forks.len().min(MOST_READINGS - 1), forks);
        }
        let mut rivals = Vec::new();
        for _ in 0..MOST_READINGS {
            let Some(turns) = waiting.pop_front() else { break };
            let (reading, met) = self.try_reading(statement, &turns);
            let later = met.iter().skip_while(|fork| turns.last() != Some(fork));
            let later = later.filter(|fork| fork.odds != Odds::Unreadable && !turns.contains(fork));
            waiting.extend(later.map(|fork| [turns.as_slice(), std::slice::from_ref(fork)].concat()));
            let is_likely = turns.iter().all(|fork| fork.odds == Odds::Likely);
            if reading.as_ref().is_some_and(|own| self.is_rival(own, is_likely, documented.as_ref())) {
                rivals.push(Rival { fork: turns[0].clone(), is_likely, statement: reading });
            }
        }
        rivals.extend(unreadable.into_iter().map(|fork| Rival { fork, is_likely: true, statement: None }));
        rivals
    }

    /// Resolves a statement along one route, and leaves no trace. Gives the forks on that route too.
    fn try_reading(&mut self, statement: &Statement, turns: &[Fork]) -> (Option<Resolved>, Vec<Fork>) {
        let (before, places, warnings) = (self.scope.mark(), std::mem::take(&mut self.places), self.warnings.len());
        let reading = self.resolve(statement.span, |resolver| {
            resolver.route = Route { turns: turns.to_vec(), met: Vec::new() };
            (resolver.statement(statement).ok(), std::mem::take(&mut resolver.route.met))
        });
        self.rewind(before);
        self.places = places;
        self.warnings.truncate(warnings);
        reading
    }

    fn is_rival(&self, reading: &Resolved, is_likely: bool, documented: Option<&Resolved>) -> bool {
        let normalizer = self.normalizer();
        let is_same = |(own, other): (Expr, Expr)| {
            let agrees = || measure::agree(&own, &other, &normalizer).is_ok();
            own == other || agrees() && Judge::new(normalizer).proves(&Comparison::equation(own, other))
        };
        match (reading, documented) {
            (Resolved::Claim { chain, .. }, _) => {
                chain.comparisons().all(|link| measure::agree(&link.left, &link.right, &normalizer).is_ok())
            }
            (_, Some(documented)) => is_likely && !reading.exprs().into_iter().zip(documented.exprs()).all(is_same),
            (_, None) => true,
        }
    }

    /// Nothing for a claim that makes no sense. What is no claim, or cannot be read, is undecided.
    fn verdict_on(&self, reading: Option<Resolved>, shares: usize) -> Option<Verdict> {
        let Some(Resolved::Claim { chain, from, within, .. }) = reading else { return Some(Verdict::Undecided) };
        let cited = from.into_iter().flat_map(|(_, stated)| stated).collect();
        let premises = Stated::for_claim(&self.scope.context, &Vec::from_iter(chain.sides()), cited);
        let share = within.map(|within| within.value() / Rational::from(100));
        let mut verdict = Verdict::Proved;
        for link in chain.comparisons() {
            self.verdicts.begin(shares * chain.links.len());
            let judge = Judge { premises: &premises, within: share.as_ref(), ..Judge::new(self.normalizer()) };
            match judge.decide(&link).ok()? {
                Judgement::Proved(_) => {}
                Judgement::Undecided(_) => verdict = Verdict::Undecided,
                Judgement::Refuted(_) => return Some(Verdict::Refuted),
            }
        }
        Some(verdict)
    }

    /// A value in prose is resolved as `show` is, with the same warnings.
    pub(super) fn resolve_value(&mut self, show: &Show) -> Outcome<Shown> {
        let statement = Statement { span: show.term.span, label: None, kind: StatementKind::Show(show.clone()) };
        let rivals = self.rivals(&statement);
        let Resolved::Show(shown) = self.resolve_statement(&statement)? else { return Err(Stop::Skip) };
        self.warnings.extend(rivals.first().map(|rival| rival.fork.warning()));
        Ok(shown)
    }

    /// What becomes of a statement that was run as documented, in view of its other readings.
    pub(super) fn weigh(&mut self, outcome: Outcome<Content>, rivals: Vec<Rival>) -> Outcome<Content> {
        let content = match (outcome, rivals.first()) {
            (Err(Stop::Error(error)), Some(rival)) => return Err(error.hint(rival.fork.hint()).into()),
            (outcome, _) => outcome?,
        };
        let claim = if let Content::Claim(claim) = &content { Some(claim) } else { None };
        let (verdict, is_check) = (claim.map(|claim| claim.verdict), claim.is_some_and(|claim| !claim.refute));
        let fails = matches!(verdict, Some(Verdict::Refuted | Verdict::Undecided));
        let (mut doubtful, shares) = (Vec::<Fork>::new(), rivals.len().div_ceil(FULL_SHARES));
        for Rival { fork, is_likely, statement } in rivals {
            if !fails && (!is_likely || doubtful.iter().any(|known| known.is_at(&fork))) {
                continue;
            }
            let Some(theirs) = self.verdict_on(statement, shares) else { continue };
            if fails && theirs == Verdict::Proved {
                return Err(fork.error().into());
            }
            let matters = if fails { theirs == Verdict::Undecided } else { theirs != Verdict::Proved };
            if is_likely && matters && !doubtful.iter().any(|known| known.is_at(&fork)) {
                doubtful.push(fork);
            }
        }
        // A `check` fails either way, so it loses nothing by not being refuted while another reading is open.
        if let (Some(fork), Some(Verdict::Refuted), true) = (doubtful.first(), verdict, is_check) {
            return Err(fork.error().into());
        }
        self.warnings.extend(doubtful.iter().map(Fork::warning));
        Ok(content)
    }
}
