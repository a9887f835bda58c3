//! `assume` and bounds: the domain is narrowed, and shown not to be empty.

use super::scope::Record;
use super::{Checker, Outcome, error};
use crate::base::{Diagnostic, Relation, Span};
use crate::engine::judge;
use crate::engine::kernel::{Failure, Guarded};
use crate::expr::{Assumption, Chain, Comparison, Expr, Kind, Symbol};
use crate::report::Content;
use crate::syntax::tree::Terms;

impl Checker<'_> {
    pub(super) fn assume(&mut self, chains: &[Terms], span: Span) -> Outcome<Content> {
        let chains = chains.iter().map(|terms| self.exact_chain(terms)).collect::<Outcome<Vec<_>>>()?;
        let comparisons: Vec<Comparison> = chains.iter().flat_map(Chain::comparisons).collect();
        if let Some(equation) = comparisons.iter().find(|comparison| comparison.relation == Relation::Equal) {
            let error =
                Diagnostic::new(self.place(&equation.right, span), "`assume` takes inequalities, not equations");
            return Err(error.hint("give a value with `let`, or state a law with `given`").into());
        }
        self.narrow(&comparisons, false, span)?;
        Ok(Content::Assumed(chains))
    }

    pub(super) fn narrow(&mut self, comparisons: &[Comparison], is_bound: bool, span: Span) -> Outcome<()> {
        let endless = |side: &&Expr| *crate::explain::unsigned((*side).clone()).1.kind() == Kind::Infinity;
        let comparisons: Vec<&Comparison> =
            comparisons.iter().filter(|comparison| !comparison.sides().iter().any(endless)).collect();
        let sides: Vec<&Expr> = comparisons.iter().flat_map(|comparison| comparison.sides()).collect();
        for comparison in &comparisons {
            let normalizer = self.normalizer();
            let gap = normalizer.work(&(comparison.left.clone() - comparison.right.clone()));
            let gap = gap.map_err(|failure| self.failure(&failure, span, &sides))?.value;
            if !normalizer.cx.sign(&gap).meets(comparison.relation.into()) {
                let message = format!(
                    "`{comparison}` contradicts {}",
                    if gap.is_constant() { "the values given" } else { "the assumptions before it" }
                );
                return error(self.place(&(comparison.left.clone() - comparison.right.clone()), span), message);
            }
            self.scope.add(Record::Assumption(Assumption { comparison: (*comparison).clone(), is_bound }));
            self.forget(Some(&self.scope.context.reach(comparison.sides())));
        }
        self.keep_domain(&sides, span, "these assumptions contradict each other")
    }

    /// Makes sure that some point obeys the assumptions on the expressions, or else notes the doubt.
    pub(super) fn keep_domain(&mut self, exprs: &[&Expr], span: Span, contradiction: &str) -> Outcome<()> {
        let normalizer = self.normalizer();
        let facts: Vec<_> = normalizer.facts_on(exprs.iter().copied());
        let broken = |value, signs| !normalizer.cx.sign_until(value, signs).meets(signs);
        let mut culprit = facts
            .iter()
            .flatten()
            .find(|fact| fact.guarded.value.is_constant() && broken(&fact.guarded.value, fact.signs));
        if culprit.is_none() && judge::has_point(normalizer, exprs) {
            return Ok(());
        }
        culprit = culprit
            .or_else(|| facts.iter().flatten().rev().find(|fact| normalizer.cx.contradicts(&fact.guarded.value)));
        let undefined = |written: &&Comparison| {
            matches!(normalizer.work(&(written.left.clone() - written.right.clone())), Err(Failure::Undefined(_)))
        };
        if let Some(written) = culprit
            .map(|fact| &fact.written)
            .or_else(|| facts.iter().filter_map(|fact| fact.as_ref().err()).find(undefined))
        {
            return error(span, format!("{contradiction}: `{written}` cannot hold"));
        }
        self.scope.add(Record::Doubt(Expr::sum(exprs.iter().copied().cloned().collect())));
        Ok(())
    }

    /// Whether the only assumptions on a name are bounds that this value is proved to obey.
    pub(super) fn is_within_bounds(&self, name: &Symbol, body: &Expr) -> bool {
        let (normalizer, context) = (self.normalizer(), &self.scope.context);
        context.constraining(name).iter().map(|index| &context.assumptions()[*index].comparison).all(|bound| {
            let obeyed = |gap: Guarded| normalizer.cx.sign(&gap.value).within(bound.relation.into());
            bound.left == name.into()
                && bound.right.names().is_empty()
                && normalizer.work(&(body.clone() - bound.right.clone())).is_ok_and(obeyed)
        })
    }

    /// After names have been given values, makes sure that the assumptions on them can still hold.
    pub(super) fn keep_bounds(&mut self, names: &[Symbol], span: Span, contradiction: &str) -> Outcome<()> {
        let context = &self.scope.context;
        let constraining = names
            .iter()
            .filter(|name| !context.definition(name).is_some_and(|own| own.within_bounds))
            .flat_map(|name| context.constraining(name))
            .map(|index| &context.assumptions()[*index].comparison);
        let sides: Vec<Expr> = constraining.flat_map(Comparison::sides).cloned().collect();
        if sides.is_empty() {
            return Ok(());
        }
        self.keep_domain(&sides.iter().collect::<Vec<_>>(), span, contradiction)
    }
}
