//! A statement with its names looked up and its units checked, ready to run.

use super::fault::{FormError, NameError};
use super::{Outcome, Resolver, each, error, text_of};
use crate::base::{Decimal, Relation, Span};
use crate::expr::{
    Boundary, Chain, Column, Comparison, Expr, Format, Kind, Measure, Problem, Reference, Stated, Symbol,
};
use crate::syntax::tree::{self, Condition, Show, Statement, StatementKind, Term, TermKind, Terms, Word};

pub enum Resolved {
    /// `bounds` has one comparison for each symbol, or none.
    Declare { symbols: Vec<Symbol>, bounds: Vec<Comparison> },
    /// Inequalities only.
    Assume(Vec<Chain>),
    /// `declared` says that the name was there before, with no value.
    Let { name: Symbol, body: Expr, measure: Measure, declared: bool, span: Span },
    /// A law that is taken without proof.
    Given(Chain),
    /// Strikes terms out of an equation.
    Neglect { terms: Vec<Expr>, within: Equation, reason: Option<String> },
    /// Puts the right side of each law in place of its left side.
    Substitute { laws: Vec<Equation>, within: Equation },
    /// `from` has the equations that were named by label.
    Solve { problem: Problem, from: Vec<Reference> },
    /// Works an expression out.
    Show(Shown),
    /// The units of a claim are left to the judge, since a mismatch refutes it.
    Claim { refute: bool, chain: Chain, from: Vec<(Reference, Vec<Stated>)>, within: Option<Decimal> },
    /// Opens a scope, with its title.
    Case(Option<String>),
    /// Opens a scope, with its question.
    Exercise(String),
    /// Closes the innermost scope.
    End,
    /// The path of another file.
    Use(Word),
    /// `log` says which axes are logarithmic, `x` first.
    Plot { columns: Vec<Column>, variable: Symbol, ends: [Expr; 2], log: [bool; 2], caption: Option<String> },
    /// One row for each of the `points`.
    Table { columns: Vec<Column>, variable: Symbol, points: Vec<Expr>, caption: Option<String> },
}

/// A labelled equation, where it is cited.
pub struct Equation {
    pub span: Span,
    pub reference: Reference,
    pub stated: Stated,
}

pub struct Shown {
    pub of: Expr,
    pub using: Vec<Symbol>,
    pub format: Format,
}

impl Resolver<'_> {
    pub fn statement(&mut self, statement: &Statement) -> Outcome<Resolved> {
        if let Some(label) = statement.label.as_ref().filter(|label| self.scope.label(&label.text).is_some()) {
            return error(label.span, NameError::LabelTaken { label: label.text.clone() });
        }
        Ok(match &statement.kind {
            StatementKind::Declare { names, unit, bound, about } => {
                self.declare(names, unit.as_ref(), bound.as_ref(), about)?
            }
            StatementKind::Let { head, unit, value, about } => self.define(head, unit.as_ref(), value, about)?,
            StatementKind::Assume(chains) => {
                let chains = each(chains, |terms| self.exact_chain(terms))?;
                let equation = chains.iter().flat_map(Chain::comparisons).find(|link| link.relation == Relation::Equal);
                if let Some(equation) = equation {
                    return error(self.places.of(&equation.right, statement.span), FormError::AssumedEquation);
                }
                Resolved::Assume(chains)
            }
            StatementKind::Given(law) => Resolved::Given(self.exact_chain(law)?),
            StatementKind::Neglect { terms, within, reason } => {
                let (within, terms) = (self.equation(within)?, each(terms, |term| Ok(self.measured(term)?.0))?);
                Resolved::Neglect { terms, within, reason: text_of(reason) }
            }
            StatementKind::Substitute { equations, within } => {
                let within = self.equation(within)?;
                Resolved::Substitute { laws: each(equations, |label| self.equation(label))?, within }
            }
            StatementKind::Solve { unknowns, from, conditions, for_all } => {
                self.problem(unknowns, from, conditions, for_all)?
            }
            StatementKind::Show(show) => Resolved::Show(self.shown(show)?),
            StatementKind::Claim { refute, chain: terms, from, within } => {
                let (chain, from) = (self.chain(terms)?, each(from, |label| self.stated(label))?);
                if within.is_some() && chain.links.iter().all(|(relation, _)| *relation != Relation::Approximately) {
                    return error(terms.first.span, FormError::Tolerance);
                }
                Resolved::Claim { refute: *refute, chain, from, within: within.clone() }
            }
            StatementKind::Case(title) => Resolved::Case(text_of(title)),
            StatementKind::Exercise(question) => Resolved::Exercise(question.text.clone()),
            StatementKind::End => Resolved::End,
            StatementKind::Use(path) => Resolved::Use(path.clone()),
            StatementKind::Plot { columns, variable, from, to, log_x, log_y, caption } => {
                let (variable, log) = (self.variable(variable)?, [*log_x, *log_y]);
                let ends = [self.point(&variable, from)?, self.point(&variable, to)?];
                Resolved::Plot { columns: self.curves(columns)?, variable, ends, log, caption: text_of(caption) }
            }
            StatementKind::Table { columns, variable, values, caption } => {
                let variable = self.variable(variable)?;
                let points = each(values, |term| self.point(&variable, term))?;
                let columns = each(columns, |column| self.column(column))?;
                Resolved::Table { columns, variable, points, caption: text_of(caption) }
            }
        })
    }

    pub fn shown(&mut self, show: &Show) -> Outcome<Shown> {
        let (of, measure) = self.measured(&show.term)?;
        let unit = match (&show.unit, of.kind()) {
            (Some((unit, span)), _) => {
                self.measure_at(&Kind::Magnitude(of.clone(), unit.clone()).into(), *span)?;
                Some(unit.clone())
            }
            (None, Kind::Name(name) | Kind::Call(name, _)) => self.scope.notation.format(name).unit,
            (None, Kind::Quantity(_, unit)) => Some(unit.clone()),
            _ => measure.usual_unit(),
        };
        let using = each(&show.using, |word| match self.symbol(word)? {
            name if self.scope.context.definition(&name).is_some() => Ok(name),
            name => error(word.span, NameError::NoDefinition { name }),
        })?;
        Ok(Shown { of, using, format: Format { unit, digits: show.digits } })
    }

    fn column(&mut self, column: &tree::Column) -> Outcome<Column> {
        let Shown { of, format, .. } = self.shown(&column.show)?;
        Ok(Column { of, name: text_of(&column.name), format })
    }

    /// Curves share an axis, in the unit of the first curve. That becomes the first unit that the author asks for.
    fn curves(&mut self, written: &[tree::Column]) -> Outcome<Vec<Column>> {
        let mut columns = each(written, |column| self.column(column))?;
        for (column, own) in columns.iter().zip(written) {
            self.agree(&columns[0].of, &column.of, own.show.term.span)?;
        }
        if let Some((unit, _)) = written.iter().find_map(|column| column.show.unit.clone()) {
            columns[0].format.unit = Some(unit);
        } else if columns.iter().any(|column| column.format.unit.is_none()) {
            // Beside its sine, an angle is a pure number too.
            columns[0].format.unit.take_if(|unit| unit.dimension().is_none());
        }
        Ok(columns)
    }

    /// A value for a variable, in units that fit it.
    fn point(&mut self, variable: &Symbol, term: &Term) -> Outcome<Expr> {
        let point = self.measured(term)?.0;
        self.assign(variable, &point, term.span).map(|_| point)
    }

    /// An equation that holds at a point fixes no function, and a constant only with the point put in.
    fn to_solve(&self, stated: &Stated, unknowns: &[Symbol], label: &str, span: Span) -> Outcome<Comparison> {
        let (context, mut equation) = (&self.scope.context, stated.comparison.clone());
        let is_pinned = |name: &&Symbol| stated.place.iter().any(|place| place.names().contains(name));
        if let Some(variable) = unknowns.iter().flat_map(|unknown| &unknown.parameters).find(is_pinned) {
            return error(span, NameError::HoldsAtPoint { label: label.to_owned(), variable: variable.clone() });
        }
        for Comparison { left, right, .. } in &stated.place {
            if let Kind::Name(name) = left.kind()
                && name.parameters.is_empty()
                && !unknowns.iter().any(|unknown| unknown == name || context.mentions(right, unknown))
            {
                let there = |side: &Expr| Kind::At { of: side.clone(), point: vec![(name.clone(), right.clone())] };
                equation =
                    equation.map(|side| if context.mentions(side, name) { there(side).into() } else { side.clone() });
            }
        }
        Ok(equation)
    }

    fn problem(&mut self, names: &[Word], from: &[Terms], with: &[Condition], for_all: &[Word]) -> Outcome<Resolved> {
        let (mut problem, mut references) = (Problem::default(), Vec::new());
        for name in names {
            let unknown = self.symbol(name)?;
            self.without_value(&unknown, name.span)?;
            if problem.unknowns.contains(&unknown) {
                return error(name.span, NameError::UnknownTwice { name: unknown });
            }
            problem.unknowns.push(unknown);
        }
        for terms in from {
            let stated = match &*terms.first.kind {
                TermKind::Name(label) if terms.links.is_empty() => {
                    let (reference, stated) = self.stated(&Word { text: label.clone(), span: terms.first.span })?;
                    let label = references.push_mut(reference).label.clone();
                    each(&stated, |own| self.to_solve(own, &problem.unknowns, &label, terms.first.span))?
                }
                _ => self.exact_chain(terms)?.comparisons().collect(),
            };
            problem.equations.extend(only_equations(stated, terms.first.span)?);
        }
        for condition in with {
            match condition {
                Condition::Finite(term) => problem.conditions.push(Boundary::Finite(self.measured(term)?.0)),
                Condition::Equation(terms) => {
                    let stated = only_equations(self.exact_chain(terms)?.comparisons().collect(), terms.first.span)?;
                    problem.conditions.extend(stated.into_iter().map(Boundary::Equation));
                }
            }
        }
        problem.for_all = each(for_all, |name| self.variable(name))?;
        for (unknown, name) in problem.unknowns.iter().zip(names) {
            if !problem.equations.iter().any(|equation| self.scope.context.mentions(&equation.difference(), unknown)) {
                return error(name.span, NameError::UnknownAbsent { name: unknown.clone(), equations: from.len() });
            }
        }
        Ok(Resolved::Solve { problem, from: references })
    }
}

fn only_equations(stated: Vec<Comparison>, span: Span) -> Outcome<Vec<Comparison>> {
    let are_equations = stated.iter().all(|comparison| comparison.relation == Relation::Equal);
    if are_equations { Ok(stated) } else { error(span, FormError::SolvedInequality) }
}
