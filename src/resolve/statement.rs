//! A statement with its names looked up and its units checked, ready to run.

use super::fault::{FormError, NameError};
use super::{Outcome, Resolver, error};
use crate::base::{Decimal, Relation, Span};
use crate::expr::{
    Boundary, Chain, Column, Comparison, Expr, Format, Kind, Measure, Problem, Reference, Symbol, measure,
};
use crate::syntax::tree;
use crate::syntax::tree::{Show, Statement, StatementKind, Term, TermKind, Terms, Word};

pub enum Resolved {
    /// `bounds` has one comparison for each symbol, or none.
    Declare {
        symbols: Vec<Symbol>,
        bounds: Vec<Comparison>,
    },
    Assume(Vec<Chain>),
    /// `declared` says that the name was there before, with no value.
    Let {
        name: Symbol,
        body: Expr,
        measure: Measure,
        declared: bool,
        span: Span,
    },
    Given(Chain),
    Neglect {
        terms: Vec<Expr>,
        within: Equation,
        reason: Option<String>,
    },
    Substitute {
        laws: Vec<Equation>,
        within: Equation,
    },
    Solve {
        problem: Problem,
        from: Vec<Reference>,
    },
    Show(Shown),
    /// The units of a claim are left to the judge, since a mismatch refutes it.
    Claim {
        refute: bool,
        chain: Chain,
        from: Vec<(Reference, Vec<Comparison>)>,
        within: Option<Decimal>,
    },
    Case(Option<String>),
    Exercise(String),
    End,
    Use(Word),
    Plot {
        columns: Vec<Column>,
        variable: Symbol,
        ends: [Expr; 2],
        log: [bool; 2],
        caption: Option<String>,
    },
    Table {
        columns: Vec<Column>,
        variable: Symbol,
        points: Vec<Expr>,
        caption: Option<String>,
    },
}

/// A labelled equation, where it is cited.
pub struct Equation {
    pub span: Span,
    pub reference: Reference,
    pub equation: Comparison,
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
        let text = |word: &Option<Word>| word.as_ref().map(|word| word.text.clone());
        Ok(match &statement.kind {
            StatementKind::Declare { names, unit, bound, about } => {
                self.declare(names, unit.as_ref(), bound.as_ref(), about)?
            }
            StatementKind::Let { head, unit, value, about } => self.define(head, unit.as_ref(), value, about)?,
            StatementKind::Assume(chains) => {
                let chains = each(chains, |terms| self.exact_chain(terms))?;
                if let Some(equation) =
                    chains.iter().flat_map(Chain::comparisons).find(|own| own.relation == Relation::Equal)
                {
                    return error(self.places.of(&equation.right, statement.span), FormError::AssumedEquation);
                }
                Resolved::Assume(chains)
            }
            StatementKind::Given(law) => Resolved::Given(self.exact_chain(law)?),
            StatementKind::Neglect { terms, within, reason } => {
                let within = self.equation(within)?;
                Resolved::Neglect {
                    terms: each(terms, |term| Ok(self.measured(term)?.0))?,
                    within,
                    reason: text(reason),
                }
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
            StatementKind::Case(title) => Resolved::Case(text(title)),
            StatementKind::Exercise(question) => Resolved::Exercise(question.text.clone()),
            StatementKind::End => Resolved::End,
            StatementKind::Use(path) => Resolved::Use(path.clone()),
            StatementKind::Plot { columns, variable, from, to, log_x, log_y, caption } => {
                let (variable, log) = (self.variable(variable)?, [*log_x, *log_y]);
                let ends = [self.point(&variable, from)?, self.point(&variable, to)?];
                Resolved::Plot { columns: self.curves(columns)?, variable, ends, log, caption: text(caption) }
            }
            StatementKind::Table { columns, variable, values, caption } => {
                let variable = self.variable(variable)?;
                let points = each(values, |term| self.point(&variable, term))?;
                Resolved::Table {
                    columns: each(columns, |own| self.column(own))?,
                    variable,
                    points,
                    caption: text(caption),
                }
            }
        })
    }

    pub fn shown(&mut self, show: &Show) -> Outcome<Shown> {
        let (of, measure) = self.measured(&show.term)?;
        let unit = match (&show.unit, of.kind()) {
            (Some((unit, span)), _) => {
                let magnitude = Kind::Magnitude(of.clone(), unit.clone()).into();
                measure::measure(&magnitude, self).map_err(|error| self.misfit(&error, *span))?;
                Some(unit.clone())
            }
            (None, Kind::Name(name) | Kind::Call(name, _)) => self.scope.notation.format(name).unit,
            (None, Kind::Quantity(_, unit)) => Some(unit.clone()),
            _ => measure.usual_unit(),
        };
        let using = each(&show.using, |word| match self.symbol(word)? {
            name if self.scope.context.definition(&name).is_none() => {
                error(word.span, NameError::NoDefinition { name })
            }
            name => Ok(name),
        })?;
        Ok(Shown { of, using, format: Format { unit, digits: show.digits } })
    }

    fn column(&mut self, column: &tree::Column) -> Outcome<Column> {
        let Shown { of, format, .. } = self.shown(&column.show)?;
        Ok(Column { of, name: column.name.as_ref().map(|name| name.text.clone()), format })
    }

    /// Curves share an axis. The first takes its unit: the first that the author asks for, or else its own.
    fn curves(&mut self, written: &[tree::Column]) -> Outcome<Vec<Column>> {
        let mut columns = each(written, |column| self.column(column))?;
        for (column, own) in columns.iter().zip(written) {
            measure::agree(&columns[0].of, &column.of, self)
                .map_err(|error| self.misfit(&error, own.show.term.span))?;
        }
        if let Some((unit, _)) = written.iter().find_map(|column| column.show.unit.clone()) {
            columns[0].format.unit = Some(unit);
        }
        Ok(columns)
    }

    /// A value for a variable, in units that fit it.
    fn point(&mut self, variable: &Symbol, term: &Term) -> Outcome<Expr> {
        let point = self.measured(term)?.0;
        measure::assign(variable, &point, self).map_err(|error| self.misfit(&error, term.span))?;
        Ok(point)
    }

    fn problem(
        &mut self,
        unknowns: &[Word],
        from: &[Terms],
        conditions: &[tree::Condition],
        for_all: &[Word],
    ) -> Outcome<Resolved> {
        let mut problem = Problem::default();
        for name in unknowns {
            let unknown = self.symbol(name)?;
            self.without_value(&unknown, name.span)?;
            if problem.unknowns.contains(&unknown) {
                return error(name.span, NameError::UnknownTwice { name: unknown });
            }
            problem.unknowns.push(unknown);
        }
        let mut references = Vec::new();
        for terms in from {
            let stated = match &*terms.first.kind {
                TermKind::Name(label) if terms.links.is_empty() => {
                    let (reference, stated) = self.stated(&Word { text: label.clone(), span: terms.first.span })?;
                    references.push(reference);
                    stated
                }
                _ => self.exact_chain(terms)?.comparisons().collect(),
            };
            problem.equations.extend(only_equations(stated, terms.first.span)?);
        }
        for condition in conditions {
            match condition {
                tree::Condition::Finite(term) => problem.conditions.push(Boundary::Finite(self.measured(term)?.0)),
                tree::Condition::Equation(terms) => {
                    let stated = self.exact_chain(terms)?.comparisons().collect();
                    problem
                        .conditions
                        .extend(only_equations(stated, terms.first.span)?.into_iter().map(Boundary::Equation));
                }
            }
        }
        problem.for_all = for_all.iter().map(|name| self.variable(name)).collect::<Outcome<_>>()?;
        for (unknown, name) in problem.unknowns.iter().zip(unknowns) {
            if !problem.equations.iter().any(|equation| self.scope.context.mentions(&equation.difference(), unknown)) {
                return error(name.span, NameError::UnknownAbsent { name: unknown.clone(), equations: from.len() });
            }
        }
        Ok(Resolved::Solve { problem, from: references })
    }
}

fn only_equations(stated: Vec<Comparison>, span: Span) -> Outcome<Vec<Comparison>> {
    if stated.iter().any(|comparison| comparison.relation != Relation::Equal) {
        return error(span, FormError::SolvedInequality);
    }
    Ok(stated)
}

fn each<T, U>(items: &[T], resolve: impl FnMut(&T) -> Outcome<U>) -> Outcome<Vec<U>> {
    items.iter().map(resolve).collect()
}
