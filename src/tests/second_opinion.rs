//! Every proved claim, repair, solution and step of the corpus is evaluated from its written form.

use std::sync::Mutex;

use super::Tally;
use super::corpus::{self, Moment};
use crate::base::{Rational, Relation};
use crate::engine::crosscheck::{self, CrossCheck, Opinion, Plan, Values};
use crate::engine::judge::{Judge, Rounded, new_cache};
use crate::engine::kernel::Normalizer;
use crate::expr::{Chain, Comparison, Context, Definitions, Expr, Function, Kind, Rule, Stated, Symbol};
use crate::project::threads::lock;
use crate::report::{Claim, Content, Solved, Step, Verdict, Working};

/// The opinion on one comparison with no premises. Its right side must have a value wherever its left side has one.
pub fn opinion_on_rewriting(link: &Comparison, context: &Context, plan: Plan) -> Opinion {
    let check = CrossCheck::new(context, std::slice::from_ref(link), &[], Vec::new());
    match check.example_where(&[&link.left], &[&link.right], plan) {
        Some(place) => Opinion::Contradicted(format!("only the right side is undefined{place}")),
        None => check.proof(plan),
    }
}

/// Runs with a judge that has the premises and the tolerance of a claim.
pub fn with_judge<T>(claim: &Claim, moment: &Moment, run: impl FnOnce(Judge) -> T) -> T {
    let (context, cache) = (&moment.context, new_cache());
    let within = claim.within.as_ref().map(|percent| percent.value() / Rational::from(100));
    let premises = Stated::for_claim(context, &Vec::from_iter(claim.chain.sides()), moment.from.premises.clone());
    let mut judge = Judge::new(Normalizer::new(context, &cache));
    (judge.premises, judge.within) = (&premises, within.as_ref());
    run(judge)
}

struct Audit<'a> {
    line: usize,
    moment: &'a Moment,
    tally: &'a mut Tally,
}

impl Audit<'_> {
    fn plan(&self, values: Values) -> Plan {
        Plan::thorough(4, values, self.line as u64)
    }

    fn record(&mut self, kind: &'static str, link: &Comparison, opinion: Opinion) {
        match opinion {
            Opinion::Confirmed => self.tally.count(kind, "confirmed"),
            Opinion::Unsure => self.tally.count(kind, "unsure"),
            Opinion::Contradicted(at) => self.tally.fault(kind, format!("line {}: {kind} `{link}`\n{at}", self.line)),
        }
    }

    /// At more examples than the run tried, and at others.
    fn claim(&mut self, claim: &Claim) {
        if let Some(told) = claim.diagnostic.as_ref().filter(|told| told.code.contains("cross-check")) {
            self.tally.fault("verdict", format!("line {}: {}", self.line, told.message));
        } else if claim.verdict != Verdict::Undecided {
            self.tally.count("verdict", if claim.confirmed { "confirmed" } else { "unsure" });
        }
        let proved = claim.chain.comparisons().filter(|_| claim.verdict == Verdict::Proved).map(|link| ("claim", link));
        let repaired = claim.diagnosis.as_ref().and_then(|diagnosis| diagnosis.correction.as_ref()?.repaired.clone());
        for (kind, link) in proved.chain(repaired.map(|link| ("repair", link))) {
            let plan = self.plan(Values::AlsoRound);
            let opinion = with_judge(claim, self.moment, |judge| judge.try_examples(&link, |_| plan));
            self.record(kind, &link, opinion);
        }
    }

    /// Each side against the one before; a rounded one against the last that is exact.
    fn lines(&mut self, chain: &Chain) {
        let (mut unrounded, mut is_rounded) = (chain.first.clone(), false);
        for mut link in chain.comparisons() {
            is_rounded |= link.relation == Relation::Approximately;
            if !is_rounded {
                unrounded = link.right.clone();
            }
            let judged = match link.relation {
                Relation::Approximately => {
                    link.left = unrounded.clone();
                    match crate::expr::unsigned(link.right.clone()).1.kind() {
                        Kind::Number(_) | Kind::Decimal(_) | Kind::Quantity(..) => exact(&link),
                        // A formula in numbers that are each rounded to four digits or more.
                        _ => near(link.right.clone() / unrounded.clone(), 1.into(), Rational::new(1, 100)),
                    }
                }
                _ => link.clone(),
            };
            let opinion = opinion_on_rewriting(&judged, &self.moment.context, self.plan(Values::Generic));
            self.record("line", &link, opinion);
        }
    }

    fn working(&mut self, working: &Working) {
        let links = working.lines.iter().map(|line| (line.relation, line.expr.clone())).collect();
        let mut chain = Chain { first: working.start.clone(), links };
        // A name and its own formula would agree whatever the engine did.
        let body = if let Kind::Name(name) = chain.first.kind() { self.moment.context.body(name) } else { None };
        if body.is_some() && body == chain.links.first().map(|(_, first)| first) {
            chain.first = chain.links.remove(0).1;
        }
        self.lines(&chain);
    }

    /// With the unknowns at their solutions, the equations hold, and so does every step.
    fn solved(&mut self, solved: &Solved) {
        let (context, problem, plan) = (&self.moment.context, &self.moment.from.problem, self.plan(Values::Generic));
        let opinion = crosscheck::solution(context, problem);
        let is_too_hard = opinion == Opinion::Unsure;
        self.record("solution", &problem.equations[0], opinion);
        solved.results.iter().for_each(|result| self.lines(result));
        let local = self.local_names(&solved.steps);
        for step in &solved.steps {
            let links: Vec<Comparison> = step.equations.iter().flat_map(Chain::comparisons).collect();
            for (index, link) in links.iter().enumerate() {
                if links[..index].iter().any(|earlier| earlier.left == link.left) {
                    continue;
                }
                if link.sides().iter().any(|side| !self.has_value(side, &local)) {
                    self.tally.count("solving step", "has no value");
                    continue;
                }
                // The steps restate the equation, and each would use up the numerics' work as that did.
                if is_too_hard {
                    self.tally.count("solving step", "not tried");
                    continue;
                }
                // Several equations for one thing are its roots, of which one is the solution.
                let roots = links.iter().filter(|other| other.left == link.left);
                let opinions =
                    roots.map(|root| CrossCheck::new(context, &[exact(root)], &[], local.clone()).proof(plan));
                let rank = |opinion: &Opinion| match opinion {
                    Opinion::Confirmed => 0,
                    Opinion::Unsure => 1,
                    Opinion::Contradicted(_) => 2,
                };
                let best = opinions.min_by_key(rank).unwrap();
                self.record("solving step", link, best);
            }
        }
    }

    /// The values that steps give to their own names, such as constants of integration. The last one counts.
    fn local_names(&self, steps: &[Step]) -> Vec<(Symbol, Expr)> {
        let mut local: Vec<(Symbol, Expr)> = Vec::new();
        for step in steps.iter().rev() {
            let changes = step.reason.about.iter().filter(|_| step.reason.rule == Rule::NewUnknown);
            for Comparison { left, right, .. } in changes.chain(&step.equations).flat_map(Chain::comparisons) {
                if let Kind::Name(name) = left.kind()
                    && !self.moment.symbols.0.contains(name)
                    && local.body(name).is_none()
                    && self.has_value(&right, &local)
                {
                    local.push((name.clone(), right));
                }
            }
        }
        local
    }

    fn has_value(&self, expr: &Expr, local: &Vec<(Symbol, Expr)>) -> bool {
        let nodes = expr.nodes();
        let bound: Vec<Symbol> = nodes.iter().flat_map(Expr::variables).collect();
        let known =
            |name: &Symbol| self.moment.symbols.0.contains(name) || bound.contains(name) || local.body(name).is_some();
        expr.names().iter().all(known) && !nodes.iter().any(|node| matches!(node.kind(), Kind::Antiderivative { .. }))
    }
}

fn near(value: Expr, to: Rational, slack: Rational) -> Comparison {
    Comparison::new((value - to.into()).apply(Function::Abs), Relation::LessOrEqual, slack.into())
}

/// A rounded number in the notes, as an inequality.
fn exact(link: &Comparison) -> Comparison {
    if link.relation != Relation::Approximately {
        return link.clone();
    }
    let Rounded { number, ratio, .. } = Rounded::of(link);
    near(ratio, number.value(), number.step() * Rational::HALF)
}

#[test]
fn the_numerics_agree_with_every_proof_and_step() {
    let tally = corpus::audit(|recorded, tally| {
        for (entry, (line, moment)) in recorded.statements() {
            let mut audit = Audit { line, moment, tally };
            match &entry.content {
                Content::Defined { working, .. } | Content::Shown(working) => audit.working(working),
                Content::Solved(solved) => audit.solved(solved),
                Content::Claim(claim) => {
                    audit.claim(claim);
                    claim.working.iter().for_each(|working| audit.working(working));
                }
                _ => {}
            }
        }
    });
    tally.require(&[
        ("verdict", "confirmed", 90),
        ("claim", "confirmed", 95),
        ("repair", "confirmed", 90),
        ("line", "confirmed", 95),
        ("solution", "confirmed", 90),
        ("solving step", "confirmed", 80),
    ]);
}

#[test]
fn every_claim_of_the_course_is_confirmed() {
    let unconfirmed = Mutex::new(Vec::new());
    let tally = corpus::audit(|recorded, tally| {
        let source = &recorded.report.source;
        let is_of_course = source.path.parent().is_some_and(|folder| folder.ends_with("derivations"));
        for (entry, claim) in recorded.report.claims().filter(|_| is_of_course) {
            tally.count("claim", "met");
            if !claim.confirmed {
                lock(&unconfirmed).push(source.text[entry.span.start..entry.span.end].to_owned());
            }
        }
    });
    tally.require(&[("claim", "met", 100)]);
    assert_eq!(*lock(&unconfirmed), Vec::<String>::new(), "these claims are not confirmed");
}
