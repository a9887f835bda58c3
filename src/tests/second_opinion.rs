//! Every proved claim, repair, solution and step of the corpus is evaluated from its written form.

use super::corpus::{self, Moment};
use super::{Random, Tally};
use crate::base::{Rational, Relation};
use crate::engine::crosscheck::{CrossCheck, Opinion, Values};
use crate::engine::judge::Rounded;
use crate::expr::{Chain, Comparison, Context, Definitions, Expr, Function, Kind, Rule, Symbol};
use crate::report::{Claim, Content, Solved, Step, Verdict, Working};

struct Audit<'a> {
    line: usize,
    moment: &'a Moment,
    tally: &'a mut Tally,
}

impl Audit<'_> {
    fn opinion(&self, link: &Comparison, premises: &[Comparison], local: &[(Symbol, Expr)], values: Values) -> Opinion {
        let judge = CrossCheck::new(&self.moment.context, &link.sides(), premises, local.to_vec());
        judge.opinion_at(link, if judge.integrates { 1 } else { 4 }, values, &mut Random(self.line as u64))
    }

    fn record(&mut self, kind: &'static str, link: &Comparison, opinion: Opinion) {
        match opinion {
            Opinion::Confirmed => self.tally.count(kind, "confirmed"),
            Opinion::Narrowed(_) if kind != "line" => self.tally.count(kind, "unsure"),
            Opinion::Unsure => self.tally.count(kind, "unsure"),
            Opinion::Contradicted(at) | Opinion::Narrowed(at) => {
                self.tally.fault(kind, format!("line {}: {kind} `{link}`\n{at}", self.line))
            }
        }
    }

    fn claim(&mut self, claim: &Claim) {
        let within = claim.within.as_ref().map(|percent| percent.value() / Rational::from(100));
        let proved = claim.chain.comparisons().filter(|_| claim.verdict == Verdict::Proved).map(|link| ("claim", link));
        let repaired = claim.diagnosis.as_ref().and_then(|diagnosis| diagnosis.correction.as_ref()?.repaired.clone());
        let (context, premises) = (&self.moment.context, &self.moment.from);
        for (kind, link) in proved.chain(repaired.map(|link| ("repair", link))) {
            let values = if premises.is_empty() { Values::AlsoRound } else { Values::Generic };
            // Premises are met at one point only, which says nothing of their derivatives.
            let order = |link: &Comparison| link.sides().map(|side| derivative_order(side, context)).into_iter().max();
            let highest = premises.iter().chain([&link]).map(order).max();
            let may_differentiate = premises.iter().any(|premise| Some(order(premise)) < highest);
            let may_differentiate = may_differentiate || premises.iter().filter(|own| order(own) > Some(0)).count() > 1;
            // Likewise a function's bound is met at its own arguments only.
            let moves = |node: &Expr| matches!(node.kind(), Kind::Call(name, _) if context.body(name).is_none());
            let needs_bound = link.relation != Relation::Equal
                && link.sides().iter().flat_map(|side| side.nodes()).any(|node| moves(&node));
            let opinion = match self.opinion(&exact(&link, within.as_ref()), premises, &[], values) {
                Opinion::Contradicted(_) if may_differentiate || needs_bound => Opinion::Unsure,
                opinion => opinion,
            };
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
                        Kind::Number(_) | Kind::Decimal(_) | Kind::Quantity(..) => exact(&link, None),
                        // A formula in numbers that are each rounded to four digits or more.
                        _ => near(link.right.clone() / unrounded.clone(), 1.into(), Rational::new(1, 100)),
                    }
                }
                _ => link.clone(),
            };
            let opinion = self.opinion(&judged, &[], &[], Values::Generic);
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
        let mut is_too_hard = false;
        for equation in &self.moment.from {
            let opinion = self.opinion(equation, &[], &[], Values::Generic);
            is_too_hard |= matches!(opinion, Opinion::Unsure);
            self.record("solved equation", equation, opinion);
        }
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
                let opinions = roots.map(|root| self.opinion(&exact(root, None), &[], &local, Values::Generic));
                let rank = |opinion: &Opinion| match opinion {
                    Opinion::Confirmed => 0,
                    Opinion::Unsure | Opinion::Narrowed(_) => 1,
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

/// `≈` as an inequality.
fn exact(link: &Comparison, within: Option<&Rational>) -> Comparison {
    if link.relation != Relation::Approximately {
        return link.clone();
    }
    let Rounded { number, ratio, .. } = Rounded::of(link);
    let slack = within.map_or_else(|| number.step() * Rational::HALF, |share| number.value().abs() * share);
    near(ratio, number.value(), slack)
}

fn derivative_order(expr: &Expr, context: &Context) -> u32 {
    let inner = expr.children().iter().map(|child| derivative_order(child, context)).max().unwrap_or(0);
    match expr.kind() {
        Kind::Derivative { order, .. } => order + inner,
        Kind::Name(name) | Kind::Call(name, _) => {
            inner + context.body(name).map_or(0, |body| derivative_order(body, context))
        }
        _ => inner,
    }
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
        ("claim", "confirmed", 90),
        ("repair", "confirmed", 90),
        ("line", "confirmed", 95),
        ("solved equation", "confirmed", 90),
        ("solving step", "confirmed", 80),
    ]);
}
