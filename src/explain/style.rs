//! Gathers from the author's formulas how results should be written.

use rustc_hash::FxHashSet;

use super::forms::is_numerical_root;
use super::{Formatter, LITERALS_RECALLED, Presenter, Style, cost};
use crate::base::{Arrange, Relation};
use crate::engine::kernel::{Atom, Base, Factor, Guarded, Result, Value};
use crate::expr::{Comparison, Definitions, Expr, Function, Kind, Symbol};

/// How far back a style looks, in names, in groups and in recent definitions.
pub(super) const MEMORY: usize = 40;
/// The fuel for writing out the names in one value.
const UNFOLDING_FUEL: usize = 20_000;

impl<'a> Presenter<'a> {
    /// A formatter for results that come from these expressions. It never writes one of the names in `unfolded`.
    pub fn formatter(&self, exprs: &[&Expr], unfolded: &[Symbol]) -> Formatter<'a> {
        let context = self.context;
        let mut order = context.reach_new(exprs.iter().copied(), &mut FxHashSet::default(), 2 * MEMORY);
        let formula = |name: &Symbol| if context.is_solved(name) { self.shown(name) } else { context.body(name) };
        let formulas = order.iter().take(MEMORY).filter_map(formula);
        let nodes: Vec<Expr> = exprs.iter().copied().chain(formulas).flat_map(Expr::nodes).collect();

        let assumed = order.iter().flat_map(|name| context.assumptions_on(name).rev().take(4));
        let has_constant = |side: &Expr| side.names().iter().any(|name| !context.is_coordinate(name));
        let limits = assumed.map(|own| &own.comparison).filter(|limit| limit.sides().into_iter().all(has_constant));
        let gaps = limits.map(|Comparison { left, relation, right }| match relation {
            Relation::Less | Relation::LessOrEqual => right.clone() - left.clone(),
            _ => left.clone() - right.clone(),
        });
        let is_hard = |node: &Expr| node.is_calculus() || matches!(node.kind(), Kind::Call(..) | Kind::Cases(_));
        let sums = nodes.iter().filter(|node| matches!(node.kind(), Kind::Sum(terms) if terms.len() <= 4)).cloned();
        let mut groups: Vec<(Expr, Value)> = Vec::new();
        for sum in sums.chain(gaps).filter(|sum| !sum.names().is_empty() && !sum.any(is_hard)).take(MEMORY) {
            let Some(value) = self.value(&sum) else { continue };
            if groups.iter().all(|(_, known)| *known != value) && !sum.names().iter().any(|own| unfolded.contains(own))
            {
                groups.push((sum, value));
            }
        }

        let reached: FxHashSet<Symbol> = order.iter().cloned().collect();
        let is_mark =
            |node: &Expr| matches!(node.kind(), Kind::Sum(_) | Kind::Power(..) | Kind::Apply(Function::Sqrt, _));
        let is_call = |node: &Expr| matches!(node.kind(), Kind::Call(..));
        let is_plain =
            |name: &Symbol| context.definition(name).is_some_and(|own| !own.declared && !own.body.has_calculus());
        let is_near = |used: &Symbol| reached.contains(used) || is_plain(used);
        let may_show = |body: &Expr| body.any(is_mark) && body.names().iter().all(is_near) && !body.any(is_call);
        let recent = context.defined().iter().rev().take(MEMORY).filter(|name| !unfolded.contains(name));
        let (mut names, marks) = (Vec::new(), self.notes.map(|(notebook, _)| &notebook.marks));
        for name in recent.filter(|name| context.definition(name).is_some_and(|own| may_show(&own.body))) {
            let known = marks.and_then(|marks| marks.borrow().get(name).cloned());
            let forms = known.or_else(|| self.cx.without_suppositions(|| self.marks_of(name))).unwrap_or_default();
            if !forms.is_empty() {
                order.push(name.clone());
            }
            names.extend(forms.iter().cloned());
            if let Some(marks) = marks {
                marks.borrow_mut().insert(name.clone(), forms);
            }
        }

        let mut variables: Vec<Symbol> = nodes.iter().flat_map(Expr::variables).collect();
        variables.extend(order.iter().filter(|name| context.is_coordinate(name)).cloned());
        let is_alike =
            |name: &Symbol| !name.dimension.is_none() && variables.iter().any(|x| x.dimension == name.dimension);
        let extents = order.iter().filter(|name| context.is_extent(name) || is_alike(name)).cloned().collect();
        order.arrange_by_key(|name| context.rank(name));
        order.dedup();
        // The names of each product take the places that they hold among them in the author's order.
        for product in nodes.iter().rev().filter(|node| matches!(node.kind(), Kind::Product(_))) {
            let mut written: Vec<Symbol> = Vec::new();
            for name in product.children().iter().map(Expr::names).filter(|names| names.len() == 1).flatten() {
                if !written.contains(&name) && order.contains(&name) && !variables.contains(&name) {
                    written.push(name);
                }
            }
            let places: Vec<usize> = (0..order.len()).filter(|place| written.contains(&order[*place])).collect();
            places.into_iter().zip(written).for_each(|(place, name)| order[place] = name);
        }
        let decimals = nodes.iter().any(|node| matches!(node.kind(), Kind::Decimal(_)));
        let (presenter, style) = (*self, Style { groups, names, order, variables, extents, decimals });
        Formatter::new(self.cx, style, move |atom| presenter.written_as(atom))
    }

    /// The forms by which a defined constant can be recognised in a result, each with the name as a value.
    fn marks_of(&self, name: &Symbol) -> Option<Vec<(Value, Value)>> {
        let is_formula = |body: &Expr| !body.has_calculus() && !body.names().is_empty();
        let own = self.context.definition(name).filter(|own| name.parameters.is_empty() && is_formula(&own.body))?;
        let Guarded { value, conditions } = self.normalizer().normalize(&name.into()).ok()?;
        // A name that is undefined for some values would narrow a formula that is not.
        if conditions.iter().any(|condition| condition.signs.is_one_sided()) {
            return None;
        }
        let worth = if let Some(Base::Name(_, worth)) = value.as_atom().map(Atom::base) { worth } else { &value };
        let is_root = |node: &Expr| match node.kind() {
            Kind::Power(_, exponent) => exponent.as_rational().is_some_and(|exponent| !exponent.is_integer()),
            kind => matches!(kind, Kind::Apply(Function::Sqrt, _)),
        };
        let out = self.written_out(worth).ok().filter(|out| !out.atoms().any(Atom::is_deep) && !self.varies(out))?;
        // `m = sqrt(h/k)` is recognised by its root, but not a name that only uses `m`.
        let shown = self.shown(name).unwrap_or(&own.body);
        let has_root = shown.any(is_root) && (own.solution.is_some() || own.body == *shown);
        let mut forms = vec![worth.clone(), out];
        forms.retain(|form| has_root || own.solution.is_none() && form.factors().iter().all(Factor::is_whole));
        forms.dedup();
        Some(forms.into_iter().map(|form| (self.cx.name(name, worth.clone()), form)).collect())
    }

    /// Replaces names by their definitions, but for data, which are only numbers.
    pub fn written_out(&self, value: &Value) -> Result<Value> {
        self.unfold_but(value, &|_| false)
    }

    /// The same, keeping also the functions that have been solved for.
    pub fn partly_written_out(&self, value: &Value) -> Result<Value> {
        self.unfold_but(value, &|name| !name.parameters.is_empty() && self.context.is_solved(name))
    }

    fn unfold_but(&self, value: &Value, stays: &dyn Fn(&Symbol) -> bool) -> Result<Value> {
        let keeps = |atom: &Atom, name: &Symbol| atom.is_deep() || self.is_datum(name) || stays(name);
        let opens = |atom: &Atom| !matches!(atom.base(), Base::Name(name, _) if keeps(atom, name));
        self.cx.fuel.at_most(UNFOLDING_FUEL, || self.cx.unfold_where(value, &opens))
    }

    /// The shortest way to write a value with some or all of its names written out, or else as `kept`.
    pub fn shortest(&self, value: &Value, kept: Option<&Value>, formatter: &Formatter) -> Expr {
        let written_out = [self.partly_written_out(value), self.written_out(value)].into_iter().flatten();
        let mut forms: Vec<Value> = kept.cloned().into_iter().chain(written_out).collect();
        forms.dedup();
        forms.iter().map(|form| formatter.write(form)).min_by_key(cost).unwrap_or_else(|| formatter.write(value))
    }

    fn varies(&self, value: &Value) -> bool {
        value.has(|atom| match atom.base() {
            Base::Symbol(symbol) => self.context.is_coordinate(symbol),
            base => matches!(base, Base::Unknown { .. }),
        })
    }

    fn is_datum(&self, name: &Symbol) -> bool {
        let Some(own) = self.context.definition(name) else { return true };
        own.body.names().is_empty() && (own.solution.is_none() || own.body.any(is_numerical_root))
    }

    /// The name that a variable stands for, or the quantity that a made-up name does.
    fn written_as(&self, atom: &Atom) -> Option<Expr> {
        let Base::Name(name, _) = atom.base() else { return self.normalizer().origin(atom).as_ref().map(Expr::from) };
        let literals = self.notes?.0.literals.borrow();
        literals.iter().rev().take(LITERALS_RECALLED).find(|(_, own)| own == name).map(|(literal, _)| literal.clone())
    }
}
