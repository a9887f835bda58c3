//! Guarded examples: formula = numbers with their units = result.

use crate::base::{Rational, Relation, Unit};
use crate::engine::kernel::{Atom, Normalizer, ToExpr, Value};
use crate::engine::numeric;
use crate::explain::{cost, exact_decimal};
use crate::expr::{Context, Expr, Kind, Measure, Measures, NoDefinitions, Rule, Symbol, measure};
use crate::report::{Line, Working};

const DEFAULT_DIGITS: u32 = 4;

/// How a number is shown. With no unit it is a pure number.
#[derive(Clone, Default)]
pub struct Format {
    pub unit: Option<Unit>,
    pub digits: Option<u32>,
}

impl Format {
    /// In the unit that the author last used for a name, or else the usual one.
    pub fn of(context: &Context, name: &Symbol) -> Format {
        let usual = || (!name.dimension.is_none()).then(|| Unit::usual(&name.dimension));
        Format { unit: context.unit_of(name).cloned().or_else(usual), digits: None }
    }

    /// A constant value in this format, and whether that is exact.
    pub fn number(&self, normalizer: &Normalizer, value: &Value) -> Option<(Expr, Relation)> {
        let cx = normalizer.cx;
        let mut measured = cx.unfold_where(value, &|atom| !atom.is_deep()).unwrap_or_else(|_| value.clone());
        if let Some(unit) = &self.unit {
            measured = cx
                .sub(&measured, &unit.offset().into())
                .ok()?
                .over(&normalizer.work(&unit.scale()).ok()?.value)
                .ok()?;
        }
        let short = measured.as_number().and_then(|number| exact_decimal(number, 6)).filter(|_| self.digits.is_none());
        let spelled = ToExpr::default().value(&measured);
        let decimal = short.or_else(|| {
            numeric::significant(&spelled, &Vec::new(), &NoDefinitions, self.digits.unwrap_or(DEFAULT_DIGITS)).ok()
        })?;
        let exact = measured.as_number() == Some(&decimal.value());
        Some((
            quantity(Kind::Decimal(decimal).into(), self.unit.as_ref()),
            if exact { Relation::Equal } else { Relation::Approximately },
        ))
    }
}

pub fn quantity(number: Expr, unit: Option<&Unit>) -> Expr {
    match unit.filter(|unit| !unit.parts().is_empty()) {
        Some(unit) => Kind::Quantity(number, unit.clone()).into(),
        None => number,
    }
}

/// Whether it is one number, with or without a unit.
pub(super) fn is_literal(expr: &Expr) -> bool {
    match expr.kind() {
        Kind::Negative(inner) => is_literal(inner),
        kind => matches!(kind, Kind::Number(_) | Kind::Decimal(_) | Kind::Quantity(..)),
    }
}

impl Normalizer<'_> {
    /// Ends a working whose value is constant: the numbers put in, the exact value if it is short, and the result.
    pub(super) fn put_in_numbers(&self, working: &mut Working, value: &Value, format: &Format) {
        let Some((result, relation)) = format.number(self, value) else { return };
        let formula = working.last().clone();
        let is_value = |node: &Expr| matches!(node.kind(), Kind::Call(..) | Kind::At { .. });
        let mut has_values = false;
        let plain = !formula
            .replace(&mut |node| {
                is_value(node).then(|| {
                    has_values = true;
                    0.into()
                })
            })
            .has_calculus();
        let mut rounded = false;
        let has_data = self.has_numbers(value);
        let unfolded = self.cx.unfold_where(value, &|atom| !atom.is_deep()).unwrap_or_else(|_| value.clone());
        let exact =
            (format.unit.is_none() && !self.has_decimals(&formula)).then(|| self.formatter(&[], &[]).write(&unfolded));
        let exact =
            exact.filter(|exact| cost(exact) <= 16 || !has_data && format.digits.is_none() && cost(exact) <= 60);
        if plain
            && (has_data || has_values)
            && !formula.names().is_empty()
            && !is_value(&formula)
            && !matches!(formula.kind(), Kind::Name(_))
        {
            let digits = format.digits.map_or(DEFAULT_DIGITS, |digits| DEFAULT_DIGITS.max(digits + 1));
            // Where terms cancel, a reader needs more digits to reach the result from this line.
            let size = |expr: &Expr| crate::engine::numeric::estimate(expr, &[], self.context);
            let leads_to_result = |numbers: &Expr| {
                size(numbers).zip(size(&result)).is_none_or(|(a, b)| b == 0.0 || (a / b - 1.0).abs() < 0.006)
            };
            let with_more = |more: u32| self.with_numbers(&formula, false, digits + more, &mut false);
            let more = (0..6).find(|more| {
                format.digits.is_some_and(|own| own < 3)
                    || with_more(*more).is_none_or(|numbers| leads_to_result(&numbers))
            });
            if let Some(numbers) = self.with_numbers(&formula, false, digits + more.unwrap_or(0), &mut rounded) {
                let relation = if rounded { Relation::Approximately } else { Relation::Equal };
                working.lines.push(Line { relation, expr: numbers, reason: Some(Rule::Values.into()) });
            }
        }
        if let Some(exact) = exact.filter(|_| !rounded) {
            let enough = format.digits.is_none()
                && unfolded.as_number().is_some_and(|n| n.is_integer() || n.denominator() < 100.into());
            if !matches!(formula.kind(), Kind::Root { .. }) && !matches!(exact.kind(), Kind::Root { .. }) {
                working.then(exact, None);
            }
            if enough {
                return;
            }
        }
        if result.to_string() != working.last().to_string() {
            working.lines.push(Line {
                relation: if rounded { Relation::Approximately } else { relation },
                expr: result,
                reason: None,
            });
        }
    }

    /// Whether a value is a number once its names are written out.
    pub fn is_closed(&self, value: &Value) -> bool {
        value.is_constant()
            || value.has_names()
                && !value.atoms().any(Atom::is_deep)
                && self.cx.unfold(value).is_ok_and(|out| out.is_constant())
    }

    /// Whether it is a number that comes from data, or from a root found numerically.
    pub(super) fn has_numbers(&self, value: &Value) -> bool {
        self.is_closed(value) && self.written_out(value).is_ok_and(|out| out.has_names())
    }

    pub(super) fn has_decimals(&self, formula: &Expr) -> bool {
        let bodies = self
            .context
            .reach([formula])
            .into_iter()
            .filter_map(|name| Some(self.context.definition(&name)?.body.clone()));
        bodies
            .chain([formula.clone()])
            .flat_map(|body| body.nodes())
            .any(|node| matches!(node.kind(), Kind::Decimal(_) | Kind::Quantity(..)))
    }

    /// The usual unit for an expression; none for a pure number.
    fn unit_of(&self, expr: &Expr) -> Option<Option<Unit>> {
        let measure = measure::measure(expr, self).ok()?;
        Some(measure.dimension().filter(|dimension| !dimension.is_none()).map(Unit::usual))
    }

    /// A formula with each name replaced by its value. A temperature keeps its scale only `in_difference`.
    fn with_numbers(&self, formula: &Expr, in_difference: bool, digits: u32, rounded: &mut bool) -> Option<Expr> {
        let on_scale = |unit: &Unit| unit.offset() != Rational::ZERO;
        let format = match formula.kind() {
            Kind::Name(name) | Kind::Call(name, _) => Some(Format::of(self.context, name)),
            Kind::At { .. } => Some(Format { unit: self.unit_of(formula)?, digits: None }),
            _ => None,
        };
        if let Some(mut format) = format {
            let body =
                if let Kind::Name(name) = formula.kind() { Some(&self.context.definition(name)?.body) } else { None };
            let is_point = |body: &&Expr| matches!(body.kind(), Kind::Quantity(_, unit) if on_scale(unit));
            if let Some(body) = body
                .filter(|body| (is_literal(body) || body.as_rational().is_some()) && (in_difference || !is_point(body)))
            {
                return Some(body.clone());
            }
            if !in_difference {
                format.unit =
                    format.unit.map(|unit| if on_scale(&unit) { Unit::usual(&unit.dimension()) } else { unit });
            }
            let value = self.work(formula).ok().filter(|guarded| self.is_closed(&guarded.value))?.value;
            let (mut number, relation) = format.number(self, &value)?;
            if relation != Relation::Equal {
                (number, *rounded) = (Format { digits: Some(digits), ..format }.number(self, &value)?.0, true);
            }
            return Some(number);
        }
        let in_difference = match formula.kind() {
            Kind::Sum(terms) => terms.iter().all(|term| {
                matches!(crate::explain::unsigned(term.clone()).1.kind(), Kind::Name(_) | Kind::Quantity(..))
            }),
            Kind::Negative(_) => in_difference,
            kind => matches!(kind, Kind::Magnitude(..)),
        };
        let mut complete = true;
        let numbers = formula.map(|child| {
            self.with_numbers(child, in_difference, digits, rounded).unwrap_or_else(|| {
                complete = false;
                child.clone()
            })
        });
        complete.then_some(numbers)
    }
}

/// Dimensions as they are declared, with no regard to temperature scales.
impl Measures for Normalizer<'_> {
    fn measure(&self, name: &Symbol) -> Measure {
        Measure::of_declared(name)
    }

    fn constant(&self, exponent: &Expr) -> Option<Rational> {
        exponent.as_rational().or_else(|| self.cx.unfold(&self.work(exponent).ok()?.value).ok()?.as_number().cloned())
    }
}
