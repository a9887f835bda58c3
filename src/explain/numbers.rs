//! Guarded examples: formula = numbers with their units = result.

use super::{Presenter, cost, exact_decimal};
use crate::base::{Decimal, Rational, Relation, Unit};
use crate::engine::judge::Rounded;
use crate::engine::kernel::{Atom, Value};
use crate::engine::numeric;
use crate::expr::{Comparison, Expr, Format, Kind, NoDefinitions, Rule, measure, quantity, unsigned};
use crate::report::{Line, Working};

const DEFAULT_DIGITS: u32 = 4;

/// How a temperature is put into a formula: in °C only where it stands in a difference.
#[derive(Clone, Copy, PartialEq)]
enum Scale {
    Absolute,
    AsWritten,
}

/// Whether it is one number, with or without a unit.
pub(super) fn is_literal(expr: &Expr) -> bool {
    match expr.kind() {
        Kind::Negative(inner) => is_literal(inner),
        kind => matches!(kind, Kind::Number(_) | Kind::Decimal(_) | Kind::Quantity(..)),
    }
}

impl Presenter<'_> {
    /// A constant value in a format, and whether that is exact.
    pub(super) fn number(&self, value: &Value, format: &Format) -> Option<(Expr, Relation)> {
        let cx = self.cx;
        let mut measured = cx.unfold_where(value, &|atom| !atom.is_deep()).unwrap_or_else(|_| value.clone());
        if let Some(unit) = &format.unit {
            measured = cx.sub(&measured, &unit.offset().into()).ok()?.over(&self.value(&unit.scale())?).ok()?;
        }
        let decimal = match measured.as_number().and_then(|number| exact_decimal(number, 6)) {
            Some(short) if format.digits.is_none() => short,
            _ => numeric::significant(
                &measured.to_expr(),
                &Vec::new(),
                &NoDefinitions,
                format.digits.unwrap_or(DEFAULT_DIGITS),
            )
            .ok()?,
        };
        let relation =
            if measured.as_number() == Some(&decimal.value()) { Relation::Equal } else { Relation::Approximately };
        Some((quantity(Kind::Decimal(decimal).into(), format.unit.as_ref()), relation))
    }

    /// A pure number to so many digits.
    pub(super) fn rounded(&self, value: &Value, digits: u32) -> Option<(Expr, Relation)> {
        self.number(value, &Format { unit: None, digits: Some(digits) })
    }

    /// For a claim that ends in a number: the formula, the numbers put in, and the result.
    pub fn working_of_claim(&self, link: &Comparison, rounded: Rounded, within: Option<&Decimal>) -> Option<Working> {
        let is_rounded = link.relation == Relation::Approximately && within.is_none();
        let digits = is_rounded.then(|| rounded.number.units.magnitude().to_string().len() as u32);
        self.value(&link.left).filter(|value| self.is_closed(value))?;
        let working = self.working_of(&link.left, &[], &Format { unit: rounded.unit, digits }).ok()?;
        working.lines.iter().any(|line| !is_rounded || line.reason.is_some()).then_some(working)
    }

    /// Ends a working whose value is constant: the numbers put in, the exact value if it is short, and the result.
    pub(super) fn put_in_numbers(&self, working: &mut Working, value: &Value, format: &Format) {
        let Some((result, relation)) = self.number(value, format) else { return };
        let formula = working.last().clone();
        let has_values = formula.any(is_point_value);
        let plain = is_arithmetic(&formula);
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
            && !is_point_value(&formula)
            && !matches!(formula.kind(), Kind::Name(_))
        {
            let digits = format.digits.map_or(DEFAULT_DIGITS, |digits| DEFAULT_DIGITS.max(digits + 1));
            // Where terms cancel, a reader needs more digits to reach the result from this line.
            let size = |expr: &Expr| numeric::estimate(expr, &[], self.context);
            let wanted = size(&result).filter(|size| *size != 0.0 && format.digits.is_none_or(|own| own >= 3));
            let leads_to_result =
                |numbers: &Expr| size(numbers).zip(wanted).is_none_or(|(a, b)| (a / b - 1.0).abs() < 0.006);
            let mut with_more = |more: u32| self.with_numbers(&formula, Scale::Absolute, digits + more, &mut rounded);
            let enough = (0..6).map(&mut with_more).find(|numbers| numbers.as_ref().is_none_or(leads_to_result));
            if let Some(numbers) = enough.unwrap_or_else(|| with_more(0)) {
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
        if !result.prints_like(working.last()) {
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
        self.context.any_node(&[formula], |node| matches!(node.kind(), Kind::Decimal(_) | Kind::Quantity(..)))
    }

    /// A formula with each name replaced by its value.
    fn with_numbers(&self, formula: &Expr, scale: Scale, digits: u32, rounded: &mut bool) -> Option<Expr> {
        let on_scale = |unit: &Unit| unit.offset() != Rational::ZERO;
        let format = match formula.kind() {
            Kind::Name(name) | Kind::Call(name, _) => Some(self.format(name)),
            Kind::At { .. } => {
                Some(Format { unit: measure::measure(formula, &self.normalizer()).ok()?.usual_unit(), digits: None })
            }
            _ => None,
        };
        if let Some(mut format) = format {
            let body =
                if let Kind::Name(name) = formula.kind() { Some(&self.context.definition(name)?.body) } else { None };
            let is_point = |body: &&Expr| matches!(body.kind(), Kind::Quantity(_, unit) if on_scale(unit));
            if let Some(body) = body.filter(|body| {
                (is_literal(body) || body.as_rational().is_some()) && (scale == Scale::AsWritten || !is_point(body))
            }) {
                return Some(body.clone());
            }
            if scale == Scale::Absolute {
                format.unit =
                    format.unit.map(|unit| if on_scale(&unit) { Unit::usual(&unit.dimension()) } else { unit });
            }
            let value =
                self.normalizer().normalize(formula).ok().filter(|guarded| self.is_closed(&guarded.value))?.value;
            let (mut number, relation) = self.number(&value, &format)?;
            if relation != Relation::Equal {
                (number, *rounded) = (self.number(&value, &Format { digits: Some(digits), ..format })?.0, true);
            }
            return Some(number);
        }
        let is_reading = |term: &Expr| matches!(unsigned(term.clone()).1.kind(), Kind::Name(_) | Kind::Quantity(..));
        let scale = match formula.kind() {
            Kind::Sum(terms) if terms.iter().all(is_reading) => Scale::AsWritten,
            Kind::Magnitude(..) => Scale::AsWritten,
            Kind::Negative(_) => scale,
            _ => Scale::Absolute,
        };
        let mut complete = true;
        let numbers = formula.map(|child| {
            self.with_numbers(child, scale, digits, rounded).unwrap_or_else(|| {
                complete = false;
                child.clone()
            })
        });
        complete.then_some(numbers)
    }
}

pub(super) fn is_point_value(node: &Expr) -> bool {
    matches!(node.kind(), Kind::Call(..) | Kind::At { .. })
}

/// Whether it has no calculus, but for what stands inside values at points.
pub(super) fn is_arithmetic(formula: &Expr) -> bool {
    !formula.replace(&mut |node| is_point_value(node).then(|| 0.into())).has_calculus()
}
