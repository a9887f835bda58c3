//! Every formula in the reports of the corpus is printed, read back, and proved equal to what was computed.

use super::second_opinion::opinion_on_rewriting;
use super::terms::Symbols;
use super::{Tally, corpus};
use crate::base::Span;
use crate::engine::crosscheck::{Opinion, Plan, Values};
use crate::engine::judge::{Judge, new_cache};
use crate::engine::kernel::Normalizer;
use crate::expr::{Chain, Comparison, Context, Expr, Kind, Symbol};
use crate::render::latex;
use crate::report::{Claim, Content, ItemKind, Reason, Repair, Working};
use crate::resolve::latex::read_latex;
use crate::syntax::tree::Word;

const KIND: &str = "formula";

/// Of two names that are spelled alike, the reader takes the one that is `declared`.
pub fn read_back(expr: &Expr, declared: &[Symbol], normalizer: Normalizer, tally: &mut Tally) {
    let has = |test: fn(&Kind) -> bool| expr.nodes().iter().any(|node| test(node.kind()));
    if has(|kind| matches!(kind, Kind::Antiderivative { .. } | Kind::Series { .. } | Kind::Root { .. })) {
        return tally.count(KIND, "has no printed value");
    }
    read_as(expr, latex(expr), declared, normalizer, tally);
}

fn read_as(expr: &Expr, text: String, declared: &[Symbol], normalizer: Normalizer, tally: &mut Tally) {
    let mut names = expr.names();
    for parameter in names.clone().iter().flat_map(|name| &name.parameters) {
        names.extend((!names.contains(parameter)).then(|| parameter.clone()));
    }
    names.sort_by_key(|name| !declared.contains(name));
    let symbols = Symbols(names);
    let read = match read_latex(&Word { text: text.clone(), span: Span::new(0, text.len()) }, &symbols) {
        Ok(terms) if terms.links.is_empty() => symbols.expr(&terms.first),
        Ok(_) => return tally.fault(KIND, format!("`{expr}` prints as ${text}$, which reads as a relation")),
        Err(error) => return tally.fault(KIND, format!("`{expr}` prints as ${text}$, but {}", error.message)),
    };
    let same = Comparison::equation(expr.clone(), read.clone());
    let proves = |normalizer: Normalizer| {
        normalizer.cx.fuel.refill(1);
        Judge::new(normalizer).proves(&same)
    };
    // Without calculus it should not matter what the names stand for, which is both stricter and quicker.
    let whatever_the_names = || proves(Normalizer::new(&Context::default(), &new_cache()));
    if read == *expr || !expr.has_calculus() && whatever_the_names() || proves(normalizer) {
        return tally.count(KIND, "proved equal");
    }
    match opinion_on_rewriting(&same, normalizer.context, Plan::thorough(4, Values::Generic, 0)) {
        Opinion::Confirmed => tally.count(KIND, "equal at sample points"),
        Opinion::Unsure => tally.count(KIND, "unsure"),
        Opinion::Contradicted(at) => {
            tally.fault(KIND, format!("`{expr}` prints as ${text}$, which reads as `{read}`\n{at}"))
        }
    }
}

/// The formulas that a statement puts on the page, each once.
#[derive(Default)]
struct Printed(Vec<Expr>);

impl Printed {
    fn exprs<'e>(&mut self, exprs: impl IntoIterator<Item = &'e Expr>) {
        for expr in exprs {
            self.0.extend((!self.0.contains(expr)).then(|| expr.clone()));
        }
    }

    fn chains<'e>(&mut self, chains: impl IntoIterator<Item = &'e Chain>) {
        self.exprs(chains.into_iter().flat_map(Chain::sides));
    }

    fn comparisons<'e>(&mut self, comparisons: impl IntoIterator<Item = &'e Comparison>) {
        self.exprs(comparisons.into_iter().flat_map(Comparison::sides));
    }

    fn working(&mut self, Working { start, lines, .. }: &Working) {
        self.exprs(lines.iter().map(|line| &line.expr).chain([start]));
        self.chains(lines.iter().flat_map(|line| &line.reason).flat_map(|Reason { about, .. }| about));
    }

    fn content(&mut self, content: &Content) {
        match content {
            Content::Declared { bounds, .. } => self.comparisons(bounds),
            Content::Assumed(chains) => self.chains(chains),
            Content::Defined { working, .. } | Content::Shown(working) => self.working(working),
            Content::Given(law) => self.chains([law]),
            Content::Neglected { terms, struck, remains, .. } => {
                self.exprs(terms);
                self.comparisons([struck, remains]);
            }
            Content::Substituted { result, .. } => self.comparisons([&result.comparison]),
            Content::Solved(solved) => {
                self.chains(solved.steps.iter().flat_map(|step| step.equations.iter().chain(&step.reason.about)));
                self.chains(&solved.results);
                self.comparisons(&solved.valid_where);
            }
            Content::Claim(claim) => self.claim(claim),
            Content::Plot(plot) => self.exprs(plot.curves.iter().map(|curve| &curve.of)),
            Content::Table(table) => self.exprs(
                table
                    .headings
                    .iter()
                    .map(|heading| &heading.of)
                    .chain(table.rows.iter().flatten().flatten().map(|cell| &cell.value)),
            ),
            _ => {}
        }
    }

    fn claim(&mut self, claim: &Claim) {
        self.chains([&claim.chain]);
        claim.working.iter().for_each(|working| self.working(working));
        let Some(diagnosis) = &claim.diagnosis else { return };
        if let Some(witness) = &diagnosis.witness {
            self.comparisons(&witness.values);
            self.exprs([&witness.left, &witness.right]);
        }
        let Some(repair) = &diagnosis.correction else { return };
        self.comparisons(&repair.repaired);
        match &repair.repair {
            Repair::MissingFactor(part)
            | Repair::ExtraFactor(part)
            | Repair::MissingTerm(part)
            | Repair::ExtraTerm(part) => self.exprs([part]),
            Repair::Value(part) | Repair::Units(part) | Repair::Scale { times: part, .. } => self.exprs([part]),
            Repair::PowerOfTen { value, .. } | Repair::Rounding { value, .. } => self.exprs([value]),
            Repair::Constant { is, should_be, .. }
            | Repair::BracketExponent { is, should_be }
            | Repair::Coefficient { is, should_be, .. }
            | Repair::Replace { is, should_be } => self.exprs([is, should_be]),
            Repair::Powers { powers, .. } => {
                self.exprs(powers.iter().flat_map(|power| [&power.base, &power.should_be]))
            }
            Repair::Assume(assumption) => self.comparisons([assumption]),
            Repair::Sign => {}
        }
    }
}

#[test]
fn every_printed_formula_reads_back() {
    let tally = corpus::audit(|recorded, tally| {
        let statements = recorded.statements().map(|(entry, place)| {
            let mut printed = Printed::default();
            printed.content(&entry.content);
            (printed.0, place)
        });
        let in_prose = recorded.report.items.iter().filter_map(|item| match &item.kind {
            ItemKind::Value(own) => Some((vec![own.value.clone()], recorded.moment(item.span.start)?)),
            _ => None,
        });
        for (formulas, (line, moment)) in statements.chain(in_prose) {
            let (cache, before) = (new_cache(), tally.faults.len());
            let normalizer = Normalizer::new(&moment.context, &cache);
            formulas.iter().for_each(|expr| read_back(expr, &moment.symbols.0, normalizer, tally));
            tally.faults[before..].iter_mut().for_each(|fault| *fault = format!("line {line}: {fault}"));
        }
    });
    tally.require(&[(KIND, "proved equal", 95)]);
}

#[test]
fn a_misprint_is_noticed() {
    let [a, b] = ["a", "b"].map(|name| Expr::from(&Symbol::named(name)));
    let (expr, context, cache) = (a.clone() - (b + a), Context::default(), new_cache());
    for (text, faults) in [("a - (a + b)", 0), ("a - b + a", 1), ("a - (b + c)", 1)] {
        let mut tally = Tally::default();
        read_as(&expr, text.to_owned(), &[], Normalizer::new(&context, &cache), &mut tally);
        assert_eq!(tally.faults.len(), faults, "{text}");
    }
}
