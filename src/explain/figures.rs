//! Values, tables and plots, computed from the derived results.

use super::Presenter;
use super::curves::{Drawing, Graph};
use crate::base::{Message, Rational, Signs, Unit, faults};
use crate::engine::kernel::{Bindings, Condition, End, Failure, Guarded, Need, ToExpr, Value};
use crate::engine::numeric;
use crate::expr::{Column, Expr, Format, Kind, NoDefinitions, Symbol};
use crate::report::{Axis, Computed, Curve, Heading, Plot, Table};

/// Why there is no figure, and the formula at fault.
pub type Fault = (Expr, Message);

type Result<T> = std::result::Result<T, Fault>;

faults! {
    enum FigureError {
        NoValue = "no-value-shown": "this could not be shown to have a value";
        LogAxis = "plot-log-axis": "a logarithmic axis has to start above zero";
        Backwards = "plot-range": "a plot runs from a smaller value to a larger one";
        Empty = "plot-empty": "this has no value anywhere in the range";
        NotPositive = "plot-not-positive": "this has no positive value anywhere in the range";
        TooLarge = "plot-too-large": "this is too large to plot";
        Symbolic { names: String } = "plot-needs-numbers": "a plot needs numbers, and there is none for {names}"
            => "give values with `let` inside a `case`, or plot a dimensionless ratio";
    }
}

impl Presenter<'_> {
    /// A value that may be shown: one that is a number has to have been shown to exist.
    pub fn value_to_show(&self, expr: &Expr) -> Result<Value> {
        let guarded = self.normalizer().normalize(expr).map_err(|why| self.fault(expr, &why))?;
        let exists = || !is_in_doubt(&guarded) && self.number(&guarded.value, &Format::default()).is_some();
        if guarded.value.is_constant() && !exists() {
            return Err((expr.clone(), FigureError::NoValue.into()));
        }
        Ok(guarded.value)
    }

    fn fault(&self, about: &Expr, failure: &Failure) -> Fault {
        (about.clone(), self.failure(failure, &[about]))
    }

    /// `notes` writes the cells that are formulas.
    pub fn table(&self, notes: Option<Presenter>, columns: &[Column], name: &Symbol, points: &[Expr]) -> Result<Table> {
        let format = Format { unit: self.axis_unit(name, points), digits: None };
        let (mut headings, mut rows) = (Vec::new(), vec![Vec::new(); points.len()]);
        for Column { of, name: title, format } in [Column { of: name.into(), name: None, format }].iter().chain(columns)
        {
            let at = |point: &Expr| Expr::from(Kind::At { of: of.clone(), point: vec![(name.clone(), point.clone())] });
            let value = |point: &Expr| match self.normalizer().normalize(&at(point)) {
                Ok(guarded) => Ok(Some(guarded)),
                Err(Failure::Undefined(_)) => Ok(None),
                Err(failure) => Err((point.clone(), self.failure(&failure, &[of]))),
            };
            let values = points.iter().map(value).collect::<Result<Vec<_>>>()?;
            let number = |own: &Guarded| own.value.is_constant().then(|| Some(self.number(&own.value, format)?.0))?;
            let values = Vec::from_iter(values.into_iter().map(|own| own.map(|own| (number(&own), own))));
            // A number that cannot be rounded stays a formula. That carries its own units, and so must those beside it.
            let is_formula = |(number, own): &(Option<Expr>, Guarded)| number.is_none() && !is_in_doubt(own);
            let has_formula = values.iter().flatten().any(is_formula);
            let formula = |point: &Expr| {
                let (notes, about) = (notes?, [of, point]);
                let guarded = notes.normalizer().normalize(&at(point)).ok()?;
                if notes.misses_a_special_case(&guarded) {
                    return Some(Computed { value: at(point), provided: Vec::new() });
                }
                let value = notes.formatter(&about, &[]).write(&guarded.value);
                Some(Computed { value, provided: notes.provisos(&guarded, &about) })
            };
            let cell = |point: &Expr, found: (Option<Expr>, Guarded)| {
                if is_formula(&found) {
                    return formula(point);
                }
                let (number, guarded) = (found.0?, found.1);
                let value = match number.kind() {
                    Kind::Quantity(bare, unit) if !has_formula || is_plain_zero(bare, unit) => bare.clone(),
                    _ => number,
                };
                Some(Computed { value, provided: self.provisos(&guarded, &[of, point]) })
            };
            for ((row, point), value) in rows.iter_mut().zip(points).zip(values) {
                row.push(value.and_then(|value| cell(point, value)));
            }
            let unit = if has_formula { None } else { format.unit.clone() };
            headings.push(Heading { of: of.clone(), name: title.clone(), unit });
        }
        Ok(Table { headings, rows, caption: None })
    }

    /// `log` says which axes are logarithmic.
    pub fn plot(&self, columns: &[Column], name: &Symbol, ends: &[Expr; 2], log: [bool; 2]) -> Result<Plot> {
        let normalizer = self.normalizer();
        let (x_unit, y_unit) = (self.axis_unit(name, ends), columns[0].format.unit.clone());
        let end = |end: &Expr| {
            let value = self.value_to_show(end)?;
            let place = numeric::estimate(&in_unit(value.to_expr(), x_unit.as_ref()), &[], &NoDefinitions);
            Ok::<_, Fault>((place.ok_or_else(|| (end.clone(), self.lacks_values(&value, None)))?, End::Finite(value)))
        };
        let ((from, lower), (to, upper)) = (end(&ends[0])?, end(&ends[1])?);
        if from >= to || log[0] && from <= 0.0 || !(to - from).is_finite() {
            let error = if from < to && log[0] { FigureError::LogAxis } else { FigureError::Backwards };
            return Err((Expr::sum(ends.to_vec()), error.into()));
        }
        let (mut curves, mut provided, mut range) = (Vec::new(), Vec::new(), (f64::INFINITY, f64::NEG_INFINITY));
        for Column { of, name: title, .. } in columns {
            normalizer.prepare([of]);
            let x = normalizer.fresh_copy(name);
            let along = || normalizer.value(of, &Bindings::default().with(name, (&x).into()));
            let guarded = self.cx.between(&x, &lower, &upper, Signs::POSITIVE, along).flatten();
            let Guarded { value, conditions } = guarded.map_err(|failure| self.fault(of, &failure))?;
            if value.has_unknown_function() || value.variables().iter().any(|other| *other != x) {
                return Err((of.clone(), self.lacks_values(&value, Some(name))));
            }
            let along = Symbol::named("x");
            let in_si = x_unit.iter().fold(Expr::from(&along), |x, unit| x * unit.scale() + unit.offset().into());
            let known = [(x.clone(), in_si)];
            let mut to_expr = ToExpr::with(known.clone());
            let (varying, fixed): (Vec<_>, _) =
                conditions.into_iter().partition(|own| own.value.variables() == [x.clone()]);
            let limits = varying.iter().filter(|own| own.signs.is_one_sided() && own.need != Need::Generic);
            let domain = limits.map(|own| (to_expr.value(&own.value), own.signs)).collect();
            // An argument of `erf` tends to be largest near an end of the range.
            let tails = [0.001, 0.999].map(|share| {
                let at = [(along.clone(), from + share * (to - from))];
                self.by_tails(&value, &known, |argument| Some(numeric::estimate(argument, &at, &NoDefinitions)? < 0.0))
            });
            let mut forms = Vec::from_iter(tails.into_iter().flatten());
            forms.dedup();
            if forms.is_empty() {
                forms.push(to_expr.value(&value));
            }
            let forms = forms.into_iter().map(|form| in_unit(form, y_unit.as_ref())).collect();
            let graph = Graph { variable: &along, forms, domain, range: (from, to), log };
            let Drawing { runs, heights } = graph.draw(columns.len()).map_err(|limit| (of.clone(), limit.into()))?;
            if runs.is_empty() {
                return Err((of.clone(), if log[1] { FigureError::NotPositive } else { FigureError::Empty }.into()));
            }
            let needed = self.provisos(&Guarded { value, conditions: fixed }, &[of]);
            provided.extend(Vec::from_iter(needed.into_iter().filter(|own| !provided.contains(own))));
            range = (range.0.min(heights.0), range.1.max(heights.1));
            curves.push(Curve { of: of.clone(), name: title.clone(), runs });
        }
        let (x, y) = (Axis { unit: x_unit, log: log[0], range: (from, to) }, Axis { unit: y_unit, log: log[1], range });
        Ok(Plot { variable: name.clone(), x, y, curves, provided, caption: None })
    }

    fn lacks_values(&self, value: &Value, but: Option<&Symbol>) -> Message {
        let names = self.normalizer().to_expr(value).names();
        let names: Vec<_> = names.iter().filter(|name| Some(*name) != but).map(|name| format!("`{name}`")).collect();
        if names.is_empty() { FigureError::TooLarge } else { FigureError::Symbolic { names: names.join(", ") } }.into()
    }

    /// The unit in which the last of the points is written, or else that of the variable.
    fn axis_unit(&self, variable: &Symbol, points: &[Expr]) -> Option<Unit> {
        let written = |point: &Expr| if let Kind::Quantity(_, unit) = point.kind() { Some(unit.clone()) } else { None };
        points.iter().rev().find_map(written).or_else(|| self.format(variable).unit)
    }
}

/// Whether a quantity needs no unit: 0 m does not, and 0 °C does.
fn is_plain_zero(number: &Expr, unit: &Unit) -> bool {
    number.as_rational() == Some(Rational::ZERO) && unit.offset().is_zero()
}

/// Whether it rests on the sign of a number that could not be settled.
fn is_in_doubt(guarded: &Guarded) -> bool {
    let is_open = |own: &Condition| own.need != Need::Generic && own.value.is_constant() && own.signs != Signs::ANY;
    guarded.conditions.iter().any(is_open)
}

fn in_unit(expr: Expr, unit: Option<&Unit>) -> Expr {
    unit.into_iter().fold(expr, |expr, unit| Kind::Magnitude(expr, unit.clone()).into())
}
