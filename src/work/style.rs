//! Gathers from the author's formulas how results should be written.

use rustc_hash::FxHashSet;

use super::Engine;
use crate::algebra::{Base, Result, Speller, Value};
use crate::tidy::{Pen, Style};
use crate::written::{Expr, Kind, Relation, Symbol};

/// How far back a style looks, in names, in groups and in recent definitions.
const MEMORY: usize = 40;

impl<'a> Engine<'a> {
    /// A pen for results that come from these expressions. It never writes one of the names in `unfolded`.
    pub fn pen(&self, exprs: &[&Expr], unfolded: &[Symbol]) -> Pen<'a> {
        let theory = self.theory;
        let mut order = theory.reach_new(exprs.iter().copied(), &mut FxHashSet::default(), 2 * MEMORY);
        let definitions = order.iter().take(MEMORY).filter_map(|name| theory.definition(name));
        let formulas = definitions
            .map(|definition| if definition.solution.is_some() { &definition.shown } else { &definition.body });
        let nodes: Vec<Expr> = exprs.iter().copied().chain(formulas).flat_map(Expr::nodes).collect();

        let assumed = order
            .iter()
            .flat_map(|name| theory.constraining(name).iter().rev().take(4))
            .map(|index| &theory.assumptions()[*index].comparison);
        let gaps =
            assumed.filter(|limit| limit.sides().iter().all(|side| !side.names().is_empty())).map(|limit| match limit
                .relation
            {
                Relation::Less | Relation::LessOrEqual => limit.right.clone() - limit.left.clone(),
                _ => limit.left.clone() - limit.right.clone(),
            });
        let is_plain = |node: &Expr| !node.is_calculus() && !matches!(node.kind(), Kind::Call(..) | Kind::Cases(_));
        let sums = nodes.iter().filter(|node| matches!(node.kind(), Kind::Sum(terms) if terms.len() <= 4)).cloned();
        let mut groups: Vec<(Expr, Value)> = Vec::new();
        for sum in
            sums.chain(gaps).filter(|sum| !sum.names().is_empty() && sum.nodes().iter().all(is_plain)).take(MEMORY)
        {
            if let Ok(worked) = self.work(&sum)
                && groups.iter().all(|(_, known)| *known != worked.value)
                && !sum.names().iter().any(|name| unfolded.contains(name))
            {
                groups.push((sum, worked.value));
            }
        }

        let mut names = Vec::new();
        for name in theory
            .defined()
            .iter()
            .rev()
            .take(MEMORY)
            .filter(|name| name.parameters.is_empty() && !unfolded.contains(name))
        {
            if theory.definition(name).is_some_and(|definition| !definition.body.names().is_empty())
                && let Ok(worked) = self.work(&name.into())
            {
                let worth = match worked.value.as_atom().map(|atom| atom.base()) {
                    Some(Base::Name(_, worth)) => worth.clone(),
                    _ => worked.value,
                };
                let written_out = self.written_out(&worth).ok().filter(|out| *out != worth);
                names.extend(
                    [Some(worth.clone()), written_out]
                        .into_iter()
                        .flatten()
                        .map(|form| (self.cx.name(name, worth.clone()), form)),
                );
                order.push(name.clone());
            }
        }

        let mut variables: Vec<Symbol> = nodes.iter().flat_map(Expr::variables).collect();
        variables.extend(order.iter().flat_map(|name| name.parameters.clone()));
        order.sort_by_key(|name| theory.rank(name));
        let decimals = nodes.iter().any(|node| matches!(node.kind(), Kind::Decimal(_)));
        let engine = *self;
        Pen::new(self.cx, Style { groups, names, order, variables, decimals }, move |atom| engine.origin(atom))
    }

    /// Replaces names by their definitions, but for data, which are only numbers.
    pub fn written_out(&self, value: &Value) -> Result<Value> {
        self.cx.unfold_where(value, &|atom| !matches!(atom.base(), Base::Name(name, _) if self.is_datum(name)))
    }

    fn is_datum(&self, name: &Symbol) -> bool {
        self.theory
            .definition(name)
            .is_some_and(|definition| definition.solution.is_none() && definition.body.names().is_empty())
    }

    /// A speller that writes bound variables as the names they stand for.
    pub fn speller(&self, value: &Value) -> Speller {
        Speller::with(
            value
                .variables()
                .into_iter()
                .filter_map(|variable| Some((variable.clone(), (&self.origin(&variable)?).into()))),
        )
    }
}
