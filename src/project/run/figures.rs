//! What only shows results: `show`, values inside prose, `table` and `plot`.

use super::{Checker, Outcome, error};
use crate::base::{Diagnostic, Limit, Signs, Span, Unit};
use crate::engine::kernel::{Bindings, End, Failure, Need, ToExpr, Value};
use crate::engine::numeric;
use crate::explain::{Format, cost, curves};
use crate::expr::{Context, Expr, Kind, NoDefinitions, Symbol, measure};
use crate::report::{Axis, Curve, Heading, Plot, Table, Working};
use crate::syntax::tree::{Column, Show, Term, Word};

impl Checker<'_> {
    /// The expression of a `show`, and the format of its value.
    fn shown(&mut self, show: &Show) -> Outcome<(Expr, Format)> {
        let (expr, measure) = self.measured(&show.term)?;
        let unit = match (&show.unit, expr.kind()) {
            (Some((unit, span)), _) => {
                measure::measure(&Kind::Magnitude(expr.clone(), unit.clone()).into(), self)
                    .map_err(|misfit| self.misfit(&misfit, *span))?;
                Some(unit.clone())
            }
            (None, Kind::Name(name) | Kind::Call(name, _)) => Format::of(&self.scope.context, name).unit,
            (None, Kind::Quantity(_, unit)) => Some(unit.clone()),
            _ => measure.dimension().filter(|dimension| !dimension.is_none()).map(Unit::usual),
        };
        Ok((expr, Format { unit, digits: show.digits }))
    }

    fn value_of(&self, expr: &Expr, span: Span) -> Outcome<Value> {
        let guarded = self.normalizer().work(expr).map_err(|failure| self.failure(&failure, span, &[expr]))?;
        let open = |condition: &&crate::engine::kernel::Condition| {
            condition.need != Need::Generic && condition.value.is_constant() && guarded.value.is_constant()
        };
        let evaluates = || Format::default().number(&self.normalizer(), &guarded.value).is_some();
        if guarded.conditions.iter().any(|condition| open(&condition) && condition.signs != Signs::ANY)
            || guarded.value.is_constant() && !evaluates()
        {
            return error(span, "this could not be shown to have a value");
        }
        Ok(guarded.value)
    }

    pub(super) fn show(&mut self, show: &Show) -> Outcome<Working> {
        let (expr, format) = self.shown(show)?;
        let using = show.using.iter().map(|name| self.defined(name)).collect::<Outcome<Vec<_>>>()?;
        self.value_of(&expr, show.term.span)?;
        let working = self.writer().and_then(|writer| writer.working_of(&expr, &using, &format).ok());
        if let Kind::Name(name) = expr.kind() {
            self.evaluated.insert(name.clone());
            self.scope.context.prefer_unit(name, format.unit);
        }
        Ok(working.unwrap_or_else(|| expr.into()))
    }

    fn defined(&mut self, name: &Word) -> Outcome<Symbol> {
        let symbol = self.symbol(name)?;
        if self.scope.context.definition(&symbol).is_none() {
            return error(name.span, format!("`{}` has no definition to write out", name.text));
        }
        Ok(symbol)
    }

    /// The last line of `show`: a number if there is one, and otherwise a formula.
    pub(super) fn inline_value(&mut self, show: &Show) -> Outcome<Expr> {
        let working = self.show(show)?;
        self.evaluated.clear();
        let exact = working
            .lines
            .iter()
            .rev()
            .nth(1)
            .filter(|line| show.digits.is_none() && line.reason.is_none() && line.expr.names().is_empty());
        let is_exact = |expr: &&Expr| {
            expr.nodes().iter().all(|node| !matches!(node.kind(), Kind::Decimal(_) | Kind::Quantity(..)))
                && cost(expr) <= 30
        };
        Ok(exact.map(|line| &line.expr).filter(is_exact).unwrap_or(working.last()).clone())
    }

    pub(super) fn table(
        &mut self,
        columns: &[Column],
        variable: &Word,
        terms: &[Term],
        caption: Option<&Word>,
    ) -> Outcome<Table> {
        Limit::PlotPoints
            .allow(columns.len() * terms.len())
            .or_else(|limit| error(variable.span, format!("this is past {limit}")))?;
        let name = self.variable(variable)?;
        let points = terms.iter().map(|term| self.point(&name, term)).collect::<Outcome<Vec<_>>>()?;
        let mut shown = vec![(Expr::from(&name), Format { unit: axis_unit(&name, &points), digits: None })];
        let mut headings = vec![Heading { of: (&name).into(), name: None, unit: shown[0].1.unit.clone() }];
        for column in columns {
            let (of, format) = self.shown(&column.show)?;
            headings.push(Heading {
                of: of.clone(),
                name: column.name.as_ref().map(|name| name.text.clone()),
                unit: format.unit.clone(),
            });
            shown.push((of, format));
        }
        let mut rows = Vec::new();
        for (point, term) in points.iter().zip(terms) {
            let mut row = Vec::new();
            for ((of, format), heading) in shown.iter().zip(&mut headings) {
                let there: Expr = Kind::At { of: of.clone(), point: vec![(name.clone(), point.clone())] }.into();
                let value = match self.normalizer().work(&there) {
                    Err(Failure::Undefined(_)) => None,
                    guarded => Some(guarded.map_err(|failure| self.failure(&failure, term.span, &[of]))?.value),
                };
                row.push(value.and_then(|value| {
                    if value.is_constant() {
                        return format.number(&self.normalizer(), &value).map(|(number, _)| without_unit(&number));
                    }
                    // A formula carries its own units.
                    heading.unit = None;
                    let writer = self.writer()?;
                    Some(writer.formatter(&[of, point], &[]).write(&writer.work(&there).ok()?.value))
                }));
            }
            rows.push(row);
        }
        for row in &mut rows {
            for ((cell, _), (_, format)) in
                row.iter_mut().zip(&headings).zip(&shown).filter(|((_, heading), _)| heading.unit.is_none())
            {
                *cell = cell.take().map(|cell| {
                    if cell.as_rational().is_some_and(|number| !number.is_zero()) {
                        crate::explain::quantity(cell, format.unit.as_ref())
                    } else {
                        cell
                    }
                });
            }
        }
        Ok(Table { headings, rows, caption: caption.map(|caption| caption.text.clone()) })
    }

    /// A value for a variable, in units that fit it.
    fn point(&mut self, variable: &Symbol, term: &Term) -> Outcome<Expr> {
        let point = self.measured(term)?.0;
        measure::assign(variable, &point, self).map_err(|misfit| self.misfit(&misfit, term.span))?;
        Ok(point)
    }

    pub(super) fn plot(
        &mut self,
        columns: &[Column],
        variable: &Word,
        terms: [&Term; 2],
        log: [bool; 2],
        caption: Option<&Word>,
    ) -> Outcome<Plot> {
        Limit::PlotPoints
            .allow(columns.len() * curves::POINTS)
            .or_else(|limit| error(variable.span, format!("this is past {limit}")))?;
        let name = self.variable(variable)?;
        let ends = [self.point(&name, terms[0])?, self.point(&name, terms[1])?];
        let x_unit = axis_unit(&name, &ends);
        let (mut values, mut range) = (Vec::new(), Vec::new());
        for (end, term) in ends.iter().zip(terms) {
            let value = self.value_of(end, term.span)?;
            range.push(
                numeric::estimate(&in_unit(ToExpr::default().value(&value), x_unit.as_ref()), &[], &NoDefinitions)
                    .ok_or_else(|| self.lacks_values(&value, None, term.span))?,
            );
            values.push(End::Finite(value));
        }
        let range = (range[0], range[1]);
        if range.0 >= range.1 || log[0] && range.0 <= 0.0 || !(range.1 - range.0).is_finite() {
            let message = if range.0 < range.1 && log[0] {
                "a logarithmic axis has to start above zero"
            } else {
                "a plot runs from a smaller value to a larger one"
            };
            return error(terms[0].span.to(terms[1].span), message);
        }
        let shown = columns.iter().map(|column| self.shown(&column.show)).collect::<Outcome<Vec<_>>>()?;
        let y_unit = columns
            .iter()
            .find_map(|column| Some(column.show.unit.clone()?.0))
            .or_else(|| shown.first()?.1.unit.clone());
        let (normalizer, mut curves) = (self.normalizer(), Vec::new());
        for ((of, _), column) in shown.iter().zip(columns) {
            let span = column.show.term.span;
            measure::agree(&shown[0].0, of, self).map_err(|misfit| self.misfit(&misfit, span))?;
            normalizer.prepare([of]);
            let x = normalizer.fresh_copy(&name);
            let work = || normalizer.noted(|| normalizer.value(of, &Bindings::default().with(&name, (&x).into())));
            let guarded = normalizer
                .cx
                .between(&x, &values[0], &values[1], Signs::POSITIVE, work)
                .flatten()
                .map_err(|failure| self.failure(&failure, span, &[of]))?;
            if guarded
                .value
                .all_atoms()
                .iter()
                .any(|atom| matches!(atom.base(), crate::engine::kernel::Base::Unknown { .. }))
                || guarded.value.variables().iter().any(|other| *other != x)
            {
                return Err(self.lacks_values(&guarded.value, Some(&name), span).into());
            }
            let along = Symbol::named("x");
            let in_si =
                x_unit.iter().fold(Expr::from(&along), |number, unit| number * unit.scale() + unit.offset().into());
            let mut to_expr = ToExpr::with([(x.clone(), in_si)]);
            let own = guarded.conditions.iter().filter(|condition| {
                condition.signs.is_one_sided()
                    && condition.need != Need::Generic
                    && condition.value.variables() == [x.clone()]
            });
            let domain: Vec<_> = own.map(|condition| to_expr.comparison(&condition.value, condition.signs)).collect();
            let runs =
                curves::sample(&in_unit(to_expr.value(&guarded.value), y_unit.as_ref()), &domain, &along, range, log);
            if runs.is_empty() {
                return error(
                    span,
                    format!("this has no {}value anywhere in the range", if log[1] { "positive " } else { "" }),
                );
            }
            curves.push(Curve { of: of.clone(), name: column.name.as_ref().map(|name| name.text.clone()), runs });
        }
        let y_range = curves::worth_showing(curves.iter().map(|curve| curve.runs.as_slice()), log[1]);
        let (x, y) = (Axis { unit: x_unit, log: log[0], range }, Axis { unit: y_unit, log: log[1], range: y_range });
        Ok(Plot { variable: name, x, y, curves, caption: caption.map(|caption| caption.text.clone()) })
    }

    fn lacks_values(&self, value: &Value, but: Option<&Symbol>, span: Span) -> Diagnostic {
        let names = self.normalizer().to_expr(value).value(value).names();
        let names: Vec<String> =
            names.iter().filter(|name| Some(*name) != but).map(|name| format!("`{}`", name.name)).collect();
        if names.is_empty() {
            return Diagnostic::new(span, "this is too large to plot");
        }
        Diagnostic::new(span, format!("a plot needs numbers, and there is none for {}", names.join(", ")))
            .hint("give values with `let` inside a `case`, or plot a dimensionless ratio")
    }
}

/// The unit in which the last of the points is written, or else that of the variable.
fn axis_unit(variable: &Symbol, points: &[Expr]) -> Option<Unit> {
    let written = points
        .iter()
        .rev()
        .find_map(|point| if let Kind::Quantity(_, unit) = point.kind() { Some(unit.clone()) } else { None });
    written.or_else(|| Format::of(&Context::default(), variable).unit)
}

fn in_unit(expr: Expr, unit: Option<&Unit>) -> Expr {
    unit.into_iter().fold(expr, |expr, unit| Kind::Magnitude(expr, unit.clone()).into())
}

fn without_unit(number: &Expr) -> Expr {
    if let Kind::Quantity(number, _) = number.kind() { number.clone() } else { number.clone() }
}
