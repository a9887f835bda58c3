//! The statements that introduce names: `symbol`, `function` and `let`.

use super::fault::NameError;
use super::places::Place;
use super::{Outcome, Record, Resolved, Resolver, error};
use crate::base::{Diagnostic, Relation, Span, Unit};
use crate::expr::{Comparison, Declaration, Expr, Kind, Symbol, measure, name_to_latex};
use crate::syntax;
use crate::syntax::tree::{About, Head, Term};

impl Resolver<'_> {
    fn new_symbol(&mut self, head: &Head, declaration: Declaration, about: &About) -> Outcome<Symbol> {
        let name = &head.name;
        if let Some((_, first)) = self.scope.declaration(&name.text) {
            let error = Diagnostic::new(name.span, NameError::Redeclared { name: name.text.clone() });
            return Err(if *first.file == self.source.path {
                error.label(first.span, "first declared here")
            } else {
                error.hint(format!("it is declared in `{}`", first.file.display()))
            }
            .into());
        }
        if let Some((latex, Err(reason))) = about.latex.as_ref().map(|latex| (latex, syntax::print_key(&latex.text))) {
            return error(latex.span, reason);
        }
        let latex =
            about.latex.as_ref().map_or_else(|| name_to_latex(&name.text), |latex| latex.text.trim().to_owned());
        let (description, parameters) =
            (about.description.as_ref().map(|text| text.text.clone()), self.parameters(head)?);
        let symbol =
            Symbol::new(Declaration { name: name.text.clone(), latex, description, parameters, ..declaration });
        self.scope
            .add(Record::Name(symbol.clone(), Place { file: self.source.path.as_path().into(), span: name.span }));
        self.places.mention(&symbol, name.span);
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
        if let Some(latex) = about.latex.as_ref().filter(|_| heads.len() > 1) {
            return error(latex.span, NameError::SharedPrint);
        }
        let declaration = Declaration {
            dimension: unit.map(Unit::dimension).unwrap_or_default(),
            unit: unit.cloned(),
            ..Declaration::default()
        };
        let symbols =
            heads.iter().map(|head| self.new_symbol(head, declaration.clone(), about)).collect::<Outcome<Vec<_>>>()?;
        let mut bounds = Vec::new();
        if let Some((relation, term)) = bound {
            let limit = self.measured(term)?.0;
            for symbol in &symbols {
                measure::agree(&symbol.into(), &limit, self).map_err(|error| self.misfit(&error, term.span))?;
                bounds.push(Comparison::new(symbol.into(), *relation, limit.clone()));
            }
        }
        Ok(Resolved::Declare { symbols, bounds })
    }

    pub(super) fn define(&mut self, head: &Head, unit: Option<&Unit>, term: &Term, about: &About) -> Outcome<Resolved> {
        let body = self.expr(term)?;
        self.usable([&body])?;
        let declared = self.scope.symbol(&head.name.text).cloned();
        let name = match &declared {
            Some(name) => self.declared_for(name, head, unit, about, &body)?,
            None => {
                let measure = measure::measure(&body, self).map_err(|error| self.misfit(&error, term.span))?;
                let own_unit = if let Kind::Quantity(_, unit) = body.kind() { Some(unit) } else { None };
                let dimension = unit.map(Unit::dimension).or(measure.dimension().cloned()).unwrap_or_default();
                self.new_symbol(
                    head,
                    Declaration { dimension, unit: unit.or(own_unit).cloned(), ..Declaration::default() },
                    about,
                )?
            }
        };
        let measure = if declared.is_some() || unit.is_some() {
            measure::assign(&name, &body, self)
        } else {
            measure::measure(&body, self)
        };
        let measure = measure.map_err(|error| self.misfit(&error, term.span))?;

        // A sum of like quantities is given in the unit of the first, but a difference of temperatures is no point.
        let like = |node: Expr| match node.kind() {
            Kind::Quantity(_, unit) => Some(unit.clone()),
            Kind::Name(other) => self.scope.notation.unit_of(other).cloned(),
            _ => None,
        };
        let first = std::iter::once(body.clone()).chain(body.children().into_iter().take(1)).find_map(like);
        let fits = |own: &Unit| {
            unit.is_none() && own.dimension() == name.dimension && (own.offset().is_zero() != measure.is_point())
        };
        self.scope.notation.prefer_unit(&name, first.filter(fits));
        Ok(Resolved::Let { name, body, measure, declared: declared.is_some(), span: head.name.span.to(term.span) })
    }

    /// Checks that a declared name can take a value.
    fn declared_for(
        &mut self,
        name: &Symbol,
        head: &Head,
        unit: Option<&Unit>,
        about: &About,
        body: &Expr,
    ) -> Outcome<Symbol> {
        let (span, name) = (head.name.span, name.clone());
        self.without_value(&name, span)?;
        if !head.parameters.is_empty() && self.parameters(head)? != name.parameters {
            return error(
                span,
                if name.parameters.is_empty() {
                    NameError::DeclaredAsSymbol { name }
                } else {
                    NameError::OtherParameters { name }
                },
            );
        }
        if unit.is_some_and(|unit| unit.dimension() != name.dimension) {
            return error(span, NameError::OtherUnit { name });
        }
        if let Some(latex) = about.latex.as_ref().filter(|latex| latex.text.trim() != name.latex) {
            self.warnings.push(Diagnostic::new(latex.span, NameError::LatePrint { name: name.clone() }));
        }
        if self.scope.context.is_circular(&name, body) {
            return error(span, NameError::Circular { name });
        }
        self.places.mention(&name, span);
        Ok(name)
    }

    pub(super) fn without_value(&self, name: &Symbol, span: Span) -> Outcome<()> {
        if self.scope.context.definition(name).is_some() {
            error(span, NameError::Redefined { name: name.clone() })
        } else {
            Ok(())
        }
    }
}
