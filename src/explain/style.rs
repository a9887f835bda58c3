//! Gathers from the author's formulas how results should be written.

use rustc_hash::FxHashSet;

use super::{Formatter, Presenter, Style, cost};
use crate::base::Relation;
use crate::engine::kernel::{Atom, Base, Factor, Result, Value};
use crate::expr::{Definition, Definitions, Expr, Function, Kind, Symbol};

/// How far back a style looks, in names, in groups and in recent definitions.
const MEMORY: usize = 40;

impl<'a> Presenter<'a> {
    /// A formatter for results that come from these expressions. It never writes one of the names in `unfolded`.
    pub fn formatter(&self, exprs: &[&Expr], unfolded: &[Symbol]) -> Formatter<'a> {
        let context = self.context;
        let mut order = context.reach_new(exprs.iter().copied(), &mut FxHashSet::default(), 2 * MEMORY);
        let formulas = order
            .iter()
            .take(MEMORY)
            .filter_map(|name| if context.is_solved(name) { self.shown(name) } else { context.body(name) });
        let nodes: Vec<Expr> = exprs.iter().copied().chain(formulas).flat_map(Expr::nodes).collect();

        let assumed =
            order.iter().flat_map(|name| context.assumptions_on(name).rev().take(4)).map(|own| &own.comparison);
        let gaps = assumed
            .filter(|limit| {
                limit.sides().iter().all(|side| side.names().iter().any(|name| !context.is_coordinate(name)))
            })
            .map(|limit| match limit.relation {
                Relation::Less | Relation::LessOrEqual => limit.right.clone() - limit.left.clone(),
                _ => limit.left.clone() - limit.right.clone(),
            });
        let is_plain = |node: &Expr| !node.is_calculus() && !matches!(node.kind(), Kind::Call(..) | Kind::Cases(_));
        let sums = nodes.iter().filter(|node| matches!(node.kind(), Kind::Sum(terms) if terms.len() <= 4)).cloned();
        let mut groups: Vec<(Expr, Value)> = Vec::new();
        for sum in
            sums.chain(gaps).filter(|sum| !sum.names().is_empty() && sum.nodes().iter().all(is_plain)).take(MEMORY)
        {
            if let Ok(guarded) = self.normalizer().normalize(&sum)
                && groups.iter().all(|(_, known)| *known != guarded.value)
                && !sum.names().iter().any(|name| unfolded.contains(name))
            {
                groups.push((sum, guarded.value));
            }
        }

        let reached: FxHashSet<Symbol> = order.iter().cloned().collect();
        let may_show = |name: &&Symbol| {
            let has_mark =
                |node: &Expr| matches!(node.kind(), Kind::Sum(_) | Kind::Power(..) | Kind::Apply(Function::Sqrt, _));
            let is_near = |used: &Symbol| {
                reached.contains(used)
                    || context.definition(used).is_some_and(|own| !own.declared && !own.body.has_calculus())
            };
            context.definition(name).is_some_and(|own| {
                own.body.any(has_mark)
                    && own.body.names().iter().all(is_near)
                    && !own.body.any(|node| matches!(node.kind(), Kind::Call(..)))
            })
        };
        let recent =
            context.defined().iter().rev().take(MEMORY).filter(|name| !unfolded.contains(name)).filter(may_show);
        let mut names = Vec::new();
        for name in recent {
            let marks = self.notes.map(|(notebook, _)| &notebook.marks);
            let known = marks.and_then(|marks| marks.borrow().get(name).cloned());
            let forms =
                known.unwrap_or_else(|| self.cx.without_suppositions(|| self.marks_of(name)).unwrap_or_default());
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
        let extents = order
            .iter()
            .filter(|name| {
                context.is_extent(name)
                    || variables
                        .iter()
                        .any(|variable| variable.dimension == name.dimension && !name.dimension.is_none())
            })
            .cloned()
            .collect();
        order.sort_by_key(|name| context.rank(name));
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
        let presenter = *self;
        Formatter::new(self.cx, Style { groups, names, order, variables, extents, decimals }, move |atom| {
            presenter.written_as(atom)
        })
    }

    /// The forms by which a defined constant can be recognised in a result, each with the name as a value.
    fn marks_of(&self, name: &Symbol) -> Option<Vec<(Value, Value)>> {
        let is_formula =
            |own: &&Definition| name.parameters.is_empty() && !own.body.has_calculus() && !own.body.names().is_empty();
        let own = self.context.definition(name).filter(is_formula)?;
        let value = self.value(&name.into())?;
        let worth = match value.as_atom().map(|atom| atom.base()) {
            Some(Base::Name(_, worth)) => worth.clone(),
            _ => value,
        };
        let is_root = |node: &Expr| match node.kind() {
            Kind::Power(_, exponent) => exponent.as_rational().is_some_and(|exponent| !exponent.is_integer()),
            kind => matches!(kind, Kind::Apply(Function::Sqrt, _)),
        };
        let out = self.written_out(&worth).ok().filter(|out| !out.atoms().any(Atom::is_deep) && !self.varies(out))?;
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
        let opens = |atom: &Atom| !matches!(atom.base(), Base::Name(name, _) if atom.is_deep() || self.is_datum(name) || stays(name));
        self.cx.fuel.at_most(20_000, || self.cx.unfold_where(value, &opens))
    }

    /// The shortest way to write a value with some or all of its names written out, or else as `kept`.
    pub fn shortest(&self, value: &Value, kept: Option<&Value>, formatter: &Formatter) -> Expr {
        let mut forms: Vec<Value> =
            kept.cloned().into_iter().chain(self.partly_written_out(value)).chain(self.written_out(value)).collect();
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
        self.context.definition(name).is_none_or(|definition| {
            definition.body.names().is_empty()
                && (definition.solution.is_none()
                    || definition.body.nodes().iter().any(|node| matches!(node.kind(), Kind::Root { .. })))
        })
    }

    /// The name that a variable stands for, or the quantity that a made-up name does.
    fn written_as(&self, atom: &Atom) -> Option<Expr> {
        match atom.base() {
            Base::Name(name, _) => self
                .notes?
                .0
                .literals
                .borrow()
                .iter()
                .rev()
                .take(256)
                .find(|(_, own)| own == name)
                .map(|(literal, _)| literal.clone()),
            _ => self.normalizer().origin(atom).as_ref().map(Expr::from),
        }
    }
}
