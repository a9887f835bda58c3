//! The statements that introduce names: `symbol`, `function` and `let`.

use super::fault::NameError;
use super::places::Place;
use super::{Outcome, Record, Resolved, Resolver, each, error, text_of};
use crate::base::{Diagnostic, Dimension, Relation, Span, Unit};
use crate::expr::{Comparison, Declaration, Kind, Symbol, name_to_latex};
use crate::syntax;
use crate::syntax::tree::{About, Head, Term};

impl Resolver<'_> {
    fn new_symbol(&mut self, head: &Head, dimension: Dimension, unit: Option<&Unit>, about: &About) -> Outcome<Symbol> {
        let (name, span) = (head.name.text.clone(), head.name.span);
        if let Some((_, first)) = self.scope.declaration(&name) {
            let error = Diagnostic::new(span, NameError::Redeclared { name });
            if *first.file == self.source.path {
                return Err(error.label(first.span, "first declared here").into());
            }
            return Err(error.hint(format!("it is declared in `{}`", first.file.display())).into());
        }
        let latex = match &about.latex {
            Some(latex) if let Err(reason) = syntax::print_key(&latex.text) => return error(latex.span, reason),
            Some(latex) => latex.text.trim().to_owned(),
            None => name_to_latex(&name),
        };
        let (description, parameters) = (text_of(&about.description), self.parameters(head)?);
        let symbol = Symbol::new(Declaration { name, latex, dimension, unit: unit.cloned(), description, parameters });
        self.scope.add(Record::Name(symbol.clone(), Place { file: self.source.path.as_path().into(), span }));
        self.places.mention(&symbol, span);
        Ok(symbol)
    }

    pub(super) fn parameters(&mut self, head: &Head) -> Outcome<Vec<Symbol>> {
        let mut parameters = Vec::new();
        for name in &head.parameters {
            let parameter = self.variable(name)?;
            if parameters.contains(&parameter) {
                return error(name.span, NameError::ParameterTwice { name: parameter });
            }
            parameters.push(parameter);
        }
        Ok(parameters)
    }

    pub(super) fn declare(
        &mut self,
        heads: &[Head],
        unit: Option<&Unit>,
        bound: Option<&(Relation, Term)>,
        about: &About,
    ) -> Outcome<Resolved> {
        if let (Some(latex), [_, _, ..]) = (&about.latex, heads) {
            return error(latex.span, NameError::SharedPrint);
        }
        heads.last().into_iter().for_each(|last| self.doubt_declared_unit(unit, last.name.span));
        let dimension = unit.map(Unit::dimension).unwrap_or_default();
        let symbols = each(heads, |head| self.new_symbol(head, dimension.clone(), unit, about))?;
        let mut bounds = Vec::new();
        if let Some((relation, term)) = bound {
            let limit = self.measured(term)?.0;
            for symbol in &symbols {
                self.agree(&symbol.into(), &limit, term.span)?;
                bounds.push(Comparison::new(symbol.into(), *relation, limit.clone()));
            }
        }
        Ok(Resolved::Declare { symbols, bounds })
    }

    pub(super) fn define(&mut self, head: &Head, unit: Option<&Unit>, term: &Term, about: &About) -> Outcome<Resolved> {
        self.doubt_declared_unit(unit, head.name.span);
        let body = self.expr(term)?;
        self.usable([&body])?;
        let declared = self.scope.symbol(&head.name.text).cloned();
        let name = match &declared {
            Some(name) => {
                let name = self.check_declared(name.clone(), head, unit, about)?;
                if self.scope.context.is_circular(&name, &body) {
                    return error(head.name.span, NameError::Circular { name });
                }
                self.places.mention(&name, head.name.span);
                name
            }
            None => {
                let measure = self.measure_at(&body, term.span)?;
                let own_unit = if let Kind::Quantity(_, unit) = body.kind() { Some(unit) } else { None };
                let dimension = unit.map(Unit::dimension).or(measure.dimension().cloned()).unwrap_or_default();
                self.new_symbol(head, dimension, unit.or(own_unit), about)?
            }
        };
        let has_unit = declared.is_some() || unit.is_some();
        let measure = if has_unit { self.assign(&name, &body, term.span)? } else { self.measure_at(&body, term.span)? };

        if unit.is_none() {
            self.scope.notation.inherit_unit(&name, &body, &measure, &self.scope.context);
        }
        Ok(Resolved::Let { name, body, measure, declared: declared.is_some(), span: head.name.span.to(term.span) })
    }

    /// Checks that a declared name has no value yet, and that the `let` agrees with its declaration.
    fn check_declared(&mut self, name: Symbol, head: &Head, unit: Option<&Unit>, about: &About) -> Outcome<Symbol> {
        let span = head.name.span;
        self.without_value(&name, span)?;
        if !head.parameters.is_empty() && self.parameters(head)? != name.parameters {
            let is_symbol = name.parameters.is_empty();
            let fault =
                if is_symbol { NameError::DeclaredAsSymbol { name } } else { NameError::OtherParameters { name } };
            return error(span, fault);
        }
        if unit.is_some_and(|unit| unit.dimension() != name.dimension) {
            return error(span, NameError::OtherUnit { name });
        }
        if let Some(latex) = about.latex.as_ref().filter(|latex| latex.text.trim() != name.latex) {
            self.warnings.push(Diagnostic::new(latex.span, NameError::LatePrint { name: name.clone() }));
        }
        Ok(name)
    }

    pub(super) fn without_value(&self, name: &Symbol, span: Span) -> Outcome<()> {
        self.scope.context.definition(name).map_or(Ok(()), |_| error(span, NameError::Redefined { name: name.clone() }))
    }
}
