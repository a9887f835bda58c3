//! The statements that introduce names and give them values: `symbol`, `function` and `let`.

use super::scope::Record;
use super::{Checker, Outcome, error};
use crate::base::{Diagnostic, Relation, Span, Unit};
use crate::engine::kernel::Failure;
use crate::expr::{
    Assumption, Comparison, Declaration, Definition, Expr, Kind, Measure, Symbol, measure, name_to_latex,
};
use crate::report::{Content, Working};
use crate::syntax;
use crate::syntax::tree::{About, Head, Term};

impl Checker<'_> {
    fn new_symbol(&mut self, head: &Head, declaration: Declaration, about: &About) -> Outcome<Symbol> {
        let name = &head.name;
        if self.scope.symbol(&name.text).is_some() {
            return error(name.span, format!("`{}` is declared already", name.text));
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
        self.scope.add(Record::Name(symbol.clone()));
        self.list(&symbol);
        Ok(symbol)
    }

    pub(super) fn parameters(&mut self, head: &Head) -> Outcome<Vec<Symbol>> {
        let mut parameters = Vec::new();
        for name in &head.parameters {
            let parameter = self.variable(name)?;
            if parameters.contains(&parameter) {
                return error(name.span, format!("`{}` is a parameter twice", name.text));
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
        span: Span,
    ) -> Outcome<Content> {
        if let Some(latex) = about.latex.as_ref().filter(|_| heads.len() > 1) {
            return Err(Diagnostic::new(latex.span, "one `as` would make these names print alike")
                .hint("declare each on a line of its own")
                .into());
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
                measure::agree(&symbol.into(), &limit, self).map_err(|misfit| self.misfit(&misfit, term.span))?;
                bounds.push(Comparison::new(symbol.into(), *relation, limit.clone()));
            }
            if limit.as_rational().is_some() {
                bounds.iter().for_each(|bound| {
                    self.scope.add(Record::Assumption(Assumption { comparison: bound.clone(), is_bound: true }))
                });
            } else {
                self.narrow(&bounds, true, span)?;
            }
        }
        Ok(Content::Declared { symbols, bounds })
    }

    pub(super) fn define(&mut self, head: &Head, unit: Option<&Unit>, term: &Term, about: &About) -> Outcome<Content> {
        let (body, span) = (self.expr(term)?, head.name.span);
        self.usable([&body])?;
        let declared = self.scope.symbol(&head.name.text).cloned();
        let name = match &declared {
            Some(name) => self.declared_for(name, head, unit, about, &body)?,
            None => {
                let measure = measure::measure(&body, self).map_err(|misfit| self.misfit(&misfit, term.span))?;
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
        let measure = measure.map_err(|misfit| self.misfit(&misfit, term.span))?;
        if let Err(failure @ (Failure::Undefined(_) | Failure::Invalid(_))) = self.normalizer().work(&body) {
            return Err(self.failure(&failure, term.span, &[&body]).into());
        }
        // A sum of like quantities is given in the unit of the first, but a difference of temperatures is no point.
        let like = |node: Expr| match node.kind() {
            Kind::Quantity(_, unit) => Some(unit.clone()),
            Kind::Name(other) => self.scope.context.unit_of(other).cloned(),
            _ => None,
        };
        let first = std::iter::once(body.clone()).chain(body.children().into_iter().take(1)).find_map(like);
        let fits = |own: &Unit| {
            unit.is_none() && own.dimension() == name.dimension && (own.offset().is_zero() != measure.is_point())
        };
        self.scope.context.prefer_unit(&name, first.filter(fits));
        let (working, shown) = match self.writer() {
            Some(writer) => writer.working_of_definition(&name, &body, &|other| self.evaluated.contains(other)),
            None => (Working::from(Expr::from(&name)), body.clone()),
        };
        let (shows_number, within_bounds) = (working.last().names().is_empty(), self.is_within_bounds(&name, &body));
        self.give(
            &name,
            Definition { body, shown, declared: declared.is_some(), within_bounds, solution: None },
            measure,
        );
        self.keep_bounds(std::slice::from_ref(&name), span.to(term.span), "this value breaks an assumption")?;
        self.evaluated.extend(shows_number.then(|| name.clone()));
        Ok(Content::Defined { name, working })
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
        let (span, text) = (head.name.span, &head.name.text);
        self.without_value(name, span)?;
        if !head.parameters.is_empty() && self.parameters(head)? != name.parameters {
            let own: Vec<&str> = name.parameters.iter().map(|parameter| parameter.name.as_str()).collect();
            return error(
                span,
                if own.is_empty() {
                    format!("`{text}` was declared as a symbol, not a function")
                } else {
                    format!("`{text}` was declared as `{text}({})`", own.join(", "))
                },
            );
        }
        if unit.is_some_and(|unit| unit.dimension() != name.dimension) {
            return error(span, format!("`{text}` was declared with another unit"));
        }
        if let Some(latex) = about.latex.as_ref().filter(|latex| latex.text.trim() != name.latex) {
            self.warnings.push(
                Diagnostic::new(latex.span, format!("`{text}` prints as it was declared"))
                    .hint("move the `as` to its declaration"),
            );
        }
        if self.scope.context.is_circular(name, body) {
            return error(span, format!("`{text}` is defined in terms of itself"));
        }
        self.list(name);
        Ok(name.clone())
    }

    pub(super) fn without_value(&self, name: &Symbol, span: Span) -> Outcome<()> {
        if self.scope.context.definition(name).is_none() {
            return Ok(());
        }
        let hint = "a name is defined once; to try several values, declare it with `symbol` and give each in a `case` of its own";
        Err(Diagnostic::new(span, format!("`{}` has a value already", name.name)).hint(hint).into())
    }

    pub(super) fn give(&mut self, name: &Symbol, definition: Definition, measure: Measure) {
        let context = &self.scope.context;
        let is_loose = definition.within_bounds
            && !context.is_used(name)
            && context.constraining(name).iter().all(|index| context.assumptions()[*index].is_bound);
        let declared = definition.declared;
        self.scope.add(Record::Definition(name.clone(), definition, measure));
        if is_loose {
            [&self.verdicts, &self.notes].into_iter().for_each(|cache| cache.meet_again(name));
        } else if declared {
            self.forget(Some(std::slice::from_ref(name)));
        }
    }
}
