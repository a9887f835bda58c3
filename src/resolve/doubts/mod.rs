//! Warnings about statements that are legal, but almost surely not meant. None changes what a statement means.

mod angles;
mod fault;
mod levels;
mod names;
mod temperatures;

use rustc_hash::FxHashSet;

use super::{Resolved, Resolver, Shown};
use crate::base::{Diagnostic, Relation, Span, Unit};
use crate::expr::function::Units;
use crate::expr::{Boundary, Chain, Column, Comparison, Context, Definitions, Expr, Kind, Symbol, brief, unsigned};
use crate::syntax::tree::{Statement, StatementKind};
use fault::Doubt;
pub use levels::levels_in;

/// How many definitions and sums are entered to find the unit that a value was given in.
const DEEPEST: usize = 5;

/// How a value meets something that has a unit.
#[derive(Clone, Copy, PartialEq)]
enum Meeting {
    /// It is given to it, or put in for it.
    Given,
    /// A claim compares them, perhaps to convert one.
    Claimed,
    Added,
}

/// Looks one statement over.
struct Doubter<'a, 'r> {
    resolver: &'a Resolver<'r>,
    context: &'a Context,
    span: Span,
    found: Vec<Diagnostic>,
}

impl Resolved {
    /// The expressions that are written in it, in order.
    pub fn exprs(&self) -> Vec<Expr> {
        let columns = |columns: &[Column]| Vec::from_iter(columns.iter().map(|own| own.of.clone()));
        match self {
            Resolved::Declare { bounds, .. } => bounds.iter().map(|bound| bound.right.clone()).collect(),
            Resolved::Assume(chains) => chains.iter().flat_map(Chain::sides).cloned().collect(),
            Resolved::Let { body: of, .. } | Resolved::Show(Shown { of, .. }) => vec![of.clone()],
            Resolved::Given(chain) | Resolved::Claim { chain, .. } => chain.sides().cloned().collect(),
            Resolved::Neglect { terms, .. } => terms.clone(),
            Resolved::Solve { problem, .. } => problem.exprs().into_iter().cloned().collect(),
            Resolved::Plot { columns: own, ends, .. } => [columns(own), ends.to_vec()].concat(),
            Resolved::Table { columns: own, points, .. } => [columns(own), points.clone()].concat(),
            _ => Vec::new(),
        }
    }
}

impl Resolver<'_> {
    fn warn(&mut self, warning: Diagnostic) {
        let is_same = |known: &Diagnostic| known.span == warning.span && known.code == warning.code;
        if !self.warnings.iter().rev().take(16).any(is_same) {
            self.warnings.push(warning);
        }
    }

    /// For a unit where it is written. It comes before the checks of dimensions, whose errors it may explain.
    pub(super) fn doubt_unit(&mut self, unit: &Unit, span: Span) {
        if let Some(doubt) = unit.doubt() {
            self.warn(Diagnostic::new(span, Doubt::Unit { read: doubt.read.clone(), meant: doubt.meant.clone() }));
        }
    }

    /// The unit that is written first after the head of a declaration.
    pub(super) fn doubt_declared_unit(&mut self, unit: Option<&Unit>, head: Span) {
        let Some(unit) = unit.filter(|unit| unit.doubt().is_some()) else { return };
        let place = |mark| self.source.text[head.end..].find(mark).map(|at| head.end + at);
        let span = place('[').zip(place(']')).map_or(head, |(open, close)| Span::new(open, close.max(open) + 1));
        self.doubt_unit(unit, span);
    }

    pub fn doubt(&mut self, statement: &Statement, resolved: &Resolved) {
        let shows = match &statement.kind {
            StatementKind::Show(show) => vec![show],
            StatementKind::Plot { columns, .. } | StatementKind::Table { columns, .. } => {
                columns.iter().map(|column| &column.show).collect()
            }
            _ => Vec::new(),
        };
        let mut doubter = Doubter { resolver: self, context: &self.scope.context, span: statement.span, found: vec![] };
        doubter.statement(resolved);
        for (show, of) in shows.iter().zip(resolved.exprs()) {
            show.unit.iter().for_each(|(unit, _)| doubter.measured_in(&of, unit));
        }
        let Doubter { found, .. } = doubter;
        let named = match resolved {
            Resolved::Declare { symbols, .. } => symbols.first(),
            Resolved::Let { name, .. } => Some(name),
            _ => None,
        };
        if named.is_some_and(names::bears_out_unit) {
            self.warnings.retain(|own| own.span.start < statement.span.start || own.code != "unit-doubtful");
        }
        shows.iter().flat_map(|show| &show.unit).for_each(|(unit, span)| self.doubt_unit(unit, *span));
        found.into_iter().for_each(|warning| self.warn(warning));
    }
}

impl Doubter<'_, '_> {
    /// What is not written in this statement, as a cited equation is not, has been looked over where it is.
    fn note(&mut self, at: &Expr, doubt: Doubt) {
        let span = self.resolver.places.of(at, Span::default());
        if span != Span::default() {
            self.found.push(Diagnostic::new(span, doubt));
        }
    }

    fn statement(&mut self, statement: &Resolved) {
        match statement {
            Resolved::Declare { symbols, bounds, .. } => {
                symbols.iter().for_each(|symbol| self.declared(symbol));
                self.relations(bounds.iter().cloned(), Meeting::Given);
            }
            Resolved::Assume(chains) => self.relations(chains.iter().flat_map(Chain::comparisons), Meeting::Given),
            Resolved::Given(chain) => self.relations(chain.comparisons(), Meeting::Given),
            Resolved::Claim { chain, within, .. } => {
                self.relations(chain.comparisons(), Meeting::Claimed);
                for link in chain.comparisons().filter(|link| link.relation == Relation::Approximately) {
                    self.closeness(&link.left, &link.right, within.is_some());
                }
            }
            Resolved::Let { name, body, .. } => {
                self.meet(&name.into(), body, Meeting::Given);
                name.unit.iter().for_each(|unit| self.rise_on_scale(body, unit));
                name.parameters.iter().for_each(|parameter| self.varied(parameter, &[body], &[]));
            }
            Resolved::Solve { problem, .. } => {
                let conditions = problem.conditions.iter().filter_map(|condition| match condition {
                    Boundary::Equation(equation) => Some(equation),
                    Boundary::Finite(_) => None,
                });
                self.relations(problem.equations.iter().chain(conditions).cloned(), Meeting::Given);
            }
            Resolved::Plot { columns, variable, ends, .. } => self.swept(columns, variable, ends),
            Resolved::Table { columns, variable, points, .. } => self.swept(columns, variable, points),
            _ => {}
        }
        let exprs = statement.exprs();
        exprs.iter().for_each(|whole| self.point_as_factor(whole));
        let nodes = Vec::from_iter(exprs.iter().flat_map(Expr::nodes));
        self.charge_among_temperatures(&nodes);
        nodes.iter().for_each(|node| self.node(node));
        let products = nodes.iter().filter(|node| matches!(node.kind(), Kind::Product(_) | Kind::Quotient(..)));
        let factors = FxHashSet::from_iter(products.clone().flat_map(Expr::children).map(|own| own.address()));
        products.filter(|own| !factors.contains(&own.address())).for_each(|whole| self.converted_twice(whole));
        // Limits of integration leave such values as `sin(10)` behind.
        if !nodes.iter().any(|node| matches!(node.kind(), Kind::Integral { .. } | Kind::Between { .. })) {
            nodes.iter().filter_map(Expr::applied).for_each(|(function, argument)| self.angle_of(function, argument));
        }
    }

    fn swept(&mut self, columns: &[Column], variable: &Symbol, points: &[Expr]) {
        points.iter().for_each(|point| self.meet(&variable.into(), point, Meeting::Given));
        self.varied(variable, &Vec::from_iter(columns.iter().map(|column| &column.of)), &[]);
    }

    fn relations(&mut self, relations: impl Iterator<Item = Comparison>, meeting: Meeting) {
        for Comparison { left, right, .. } in relations {
            self.meet(&left, &right, meeting);
            self.rise_and_point(&left, &right);
            self.times_a_hundred(self.unit_of(&right, DEEPEST), &left);
            if left.as_rational().is_some() || matches!(left.kind(), Kind::Quantity(..)) && !right.names().is_empty() {
                self.meet(&right, &left, meeting);
            }
        }
    }

    fn node(&mut self, node: &Expr) {
        match node.kind() {
            Kind::Call(function, arguments) => {
                for (parameter, value) in function.parameters.iter().zip(arguments) {
                    self.meet(&parameter.into(), value, Meeting::Given);
                }
            }
            Kind::At { point, .. } => point.iter().for_each(|(x, value)| self.meet(&x.into(), value, Meeting::Given)),
            Kind::Sum(terms) => {
                self.alike(terms, Meeting::Added);
                self.kelvin_twice(terms);
            }
            Kind::Apply(function, all) if function.record().units == Units::OneOf => self.alike(all, Meeting::Given),
            Kind::Cases(branches) => {
                self.relations(branches.iter().flat_map(|branch| branch.when.clone()), Meeting::Given);
                self.alike(&Vec::from_iter(branches.iter().map(|branch| branch.value.clone())), Meeting::Given);
            }
            Kind::Magnitude(of, unit) => self.measured_in(of, unit),
            _ => {}
        }
        let Some(binder) = node.binder() else { return };
        let is_point = matches!(node.kind(), Kind::At { .. });
        for variable in binder.variables {
            self.varied(variable, &[binder.operand], if is_point { &[] } else { &binder.outside });
            for value in binder.outside.iter().filter(|_| !is_point) {
                self.meet(&variable.into(), value, Meeting::Given);
            }
        }
    }

    /// Values that are of one kind, as the terms of a sum are.
    fn alike(&mut self, values: &[Expr], meeting: Meeting) {
        let values = Vec::from_iter(values.iter().map(|value| unsigned(value.clone()).1));
        let Some((first, unit)) = values.iter().find_map(|value| Some((value, self.unit_of(value, DEEPEST)?))) else {
            return;
        };
        for value in values.iter().filter(|value| *value != first) {
            self.turns_and_hertz(Some(unit.clone()), value);
            self.bare_number(first, value, meeting);
            self.bare_zero(first, value, meeting);
        }
    }

    fn meet(&mut self, target: &Expr, value: &Expr, meeting: Meeting) {
        self.turns_and_hertz(self.unit_of(target, DEEPEST), value);
        self.bare_number(target, value, meeting);
        self.bare_zero(target, value, meeting);
        self.given_to_name(target, value);
        self.times_a_hundred(self.unit_of(target, DEEPEST), value);
    }

    fn measured_in(&mut self, of: &Expr, unit: &Unit) {
        self.turns_and_hertz(Some(unit.clone()), of);
        self.rise_on_scale(of, unit);
        self.times_a_hundred(Some(unit.clone()), of);
    }

    /// The unit that the author thinks of a value in: that of a name or a quantity, or of a sum or a multiple of such.
    fn unit_of(&self, value: &Expr, depth: usize) -> Option<Unit> {
        let scales = |unit: &Unit| unit.offset().is_zero();
        match value.kind() {
            Kind::Quantity(_, unit) => Some(unit.clone()),
            Kind::Name(name) | Kind::Call(name, _) => {
                name.unit.clone().or_else(|| self.unit_of(self.context.body(name)?, depth.checked_sub(1)?))
            }
            Kind::At { of, .. } | Kind::Limit { of, .. } | Kind::Negative(of) => self.unit_of(of, depth),
            Kind::Sum(terms) => {
                terms.iter().take(2).find_map(|term| self.unit_of(term, depth.checked_sub(1)?)).filter(scales)
            }
            Kind::Product(_) | Kind::Quotient(..) => {
                // A factor that is no whole number, such as 6.283, may be a conversion.
                let mut factors = value.factors();
                factors.retain(|(factor, _)| !factor.as_rational().is_some_and(|number| number.is_integer()));
                let [(only, 1)] = &factors[..] else { return None };
                // A hundred times a share is a number.
                self.unit_of(only, depth).filter(|unit| scales(unit) && !angles::is_share(unit))
            }
            _ => None,
        }
    }

    /// A name with a definition varies alone. So an operand that is written in the parts of that definition stays put.
    fn varied(&mut self, variable: &Symbol, operands: &[&Expr], limits: &[&Expr]) {
        let context = self.context;
        let Some(definition) = context.definition(variable) else { return };
        let mut parts = context.reach([&definition.body]);
        parts.retain(|part| context.body(part).is_none_or(|body| body.names().is_empty()));
        parts.retain(|part| context.mentions(&definition.body, part));
        // `let x = L/2` picks a point on a coordinate, and ties nothing to it.
        let is_late_value = definition.declared
            && (context.is_coordinate(variable)
                || limits.iter().any(|limit| parts.iter().any(|part| context.mentions(limit, part))));
        if is_late_value {
            return;
        }
        let is_used = operands.iter().any(|operand| context.mentions(operand, variable));
        for operand in operands.iter().filter(|operand| !context.mentions(operand, variable)) {
            let shared = Vec::from_iter(parts.iter().filter(|part| context.mentions(operand, part)));
            if let Some(first) = shared.first().filter(|_| !is_used || shared.len() == parts.len()) {
                let (variable, shared) = (variable.clone(), (*first).clone());
                self.note(operand, Doubt::DefinedVariable { variable, operand: brief(&operand.brief()), shared });
            }
        }
    }
}
