//! Values, tables and plots, computed from the derived results.

use super::Presenter;
use super::curves::{sample, worth_showing};
use crate::base::{Message, Rational, Signs, Unit, faults};
use crate::engine::kernel::{Bindings, Condition, End, Failure, Guarded, Need, ToExpr, Value};
use crate::engine::numeric;
use crate::expr::{Column, Expr, Format, Kind, NoDefinitions, Symbol};
use crate::report::{Axis, Curve, Heading, Plot, Table};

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
        let Guarded { value, conditions } = self.normalizer().normalize(expr).map_err(|why| self.fault(expr, &why))?;
        let is_open = |own: &Condition| own.need != Need::Generic && own.value.is_constant() && own.signs != Signs::ANY;
        let exists = || !conditions.iter().any(is_open) && self.number(&value, &Format::default()).is_some();
        if value.is_constant() && !exists() {
            return Err((expr.clone(), FigureError::NoValue.into()));
        }
        Ok(value)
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
                Ok(guarded) => Ok(Some(guarded.value)),
                Err(Failure::Undefined(_)) => Ok(None),
                Err(failure) => Err((point.clone(), self.failure(&failure, &[of]))),
            };
            let values = points.iter().map(value).collect::<Result<Vec<_>>>()?;
            // A formula carries its own units, and then so must the numbers beside it.
            let has_formula = values.iter().flatten().any(|value| !value.is_constant());
            let cell = |point: &Expr, value: Value| {
                if !value.is_constant() {
                    return Some(notes?.formatter(&[of, point], &[]).write(&notes?.value(&at(point))?));
                }
                let number = self.number(&value, format)?.0;
                let Kind::Quantity(bare, _) = number.kind() else { return Some(number) };
                Some(if has_formula && bare.as_rational() != Some(Rational::ZERO) { &number } else { bare }.clone())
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
        let mut curves = Vec::new();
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
            let mut to_expr = ToExpr::with([(x.clone(), in_si)]);
            let bounds = conditions.iter().filter(|own| own.signs.is_one_sided() && own.need != Need::Generic);
            let limits = bounds.filter(|own| own.value.variables() == [x.clone()]);
            let domain: Vec<_> = limits.map(|own| to_expr.comparison(&own.value, own.signs)).collect();
            let runs = sample(&in_unit(to_expr.value(&value), y_unit.as_ref()), &domain, &along, (from, to), log);
            if runs.is_empty() {
                return Err((of.clone(), if log[1] { FigureError::NotPositive } else { FigureError::Empty }.into()));
            }
            curves.push(Curve { of: of.clone(), name: title.clone(), runs });
        }
        let range = worth_showing(curves.iter().map(|curve| curve.runs.as_slice()), log[1]);
        let (x, y) = (Axis { unit: x_unit, log: log[0], range: (from, to) }, Axis { unit: y_unit, log: log[1], range });
        Ok(Plot { variable: name.clone(), x, y, curves, caption: None })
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

fn in_unit(expr: Expr, unit: Option<&Unit>) -> Expr {
    unit.into_iter().fold(expr, |expr, unit| Kind::Magnitude(expr, unit.clone()).into())
}
