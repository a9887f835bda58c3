//! Worked examples: formula = numbers with their units = result.

use super::forms::{is_name, is_numerical_root};
use super::{Presenter, cost, exact_decimal};
use crate::base::{Decimal, Rational, Relation, Unit};
use crate::engine::judge::{self, Rounded};
use crate::engine::kernel::{Atom, Value};
use crate::engine::numeric;
use crate::expr::{Comparison, Expr, Format, Kind, NoDefinitions, Rule, measure, quantity, unsigned};
use crate::report::{Line, Working};

const DEFAULT_DIGITS: u32 = 4;
/// How many lengths are tried for the numbers that are put into a formula.
const MOST_LENGTHS: u32 = 6;

/// How a temperature is put into a formula: in °C only where it stands in a difference, or in a sum or mean
/// that is the result.
#[derive(Clone, Copy, PartialEq)]
enum Degrees {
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
        let mut measured = self.unfolded(value);
        if let Some(unit) = &format.unit {
            measured = self.cx.sub(&measured, &unit.offset().into()).ok()?.over(&self.value(&unit.scale())?).ok()?;
        }
        let digits = format.digits.unwrap_or(DEFAULT_DIGITS);
        let decimal = match measured.as_number().and_then(|number| exact_decimal(number, 6)) {
            Some(short) if format.digits.is_none() => short,
            _ => {
                let round = |form: Expr| numeric::significant(&form, &Vec::new(), &NoDefinitions, digits).ok();
                let is_negative = |argument: &Expr| Some(numeric::estimate(argument, &[], &NoDefinitions)? < 0.0);
                round(measured.to_expr()).or_else(|| round(self.by_tails(&measured, &[], is_negative)?))?
            }
        };
        let is_exact = measured.as_number() == Some(&decimal.value());
        let relation = if is_exact { Relation::Equal } else { Relation::Approximately };
        Some((quantity(Kind::Decimal(decimal).into(), format.unit.as_ref()), relation))
    }

    /// With its names written out, but for those whose definitions are nested too deeply.
    pub(super) fn unfolded(&self, value: &Value) -> Value {
        self.cx.unfold_where(value, &|atom| !atom.is_deep()).unwrap_or_else(|_| value.clone())
    }

    /// The unit in which the engine has the value of an expression; none for a pure number.
    pub fn si_unit(&self, expr: &Expr) -> Option<Unit> {
        let declared = if let Kind::Name(name) | Kind::Call(name, _) = expr.kind() { name.unit.as_ref() } else { None };
        declared.and_then(Unit::with_radians).or_else(|| measure::measure(expr, &self.normalizer()).ok()?.usual_unit())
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
        let (has_data, unfolded, mut rounded) = (self.has_numbers(value), self.unfolded(value), false);
        let may_be_exact = format.unit.is_none() && !self.has_decimals(&formula);
        let longest = if !has_data && format.digits.is_none() { 60 } else { 16 };
        let exact = may_be_exact.then(|| self.formatter(&[], &[]).write(&unfolded)).filter(|own| cost(own) <= longest);
        let is_compound = !formula.names().is_empty() && !is_point_value(&formula) && !is_name(&formula);
        if is_compound && is_arithmetic(&formula) && (has_data || formula.any(is_point_value)) {
            let digits = format.digits.map_or(DEFAULT_DIGITS, |digits| DEFAULT_DIGITS.max(digits + 1));
            // Where terms cancel, a reader needs more digits to reach the result from this line.
            let size = |expr: &Expr| numeric::estimate(expr, &[], self.context);
            let wanted = size(&result).filter(|size| *size != 0.0 && format.digits.is_none_or(|own| own >= 3));
            let is_near = |own: f64| wanted.is_none_or(|wanted| (own / wanted - 1.0).abs() < 0.006);
            let is_close = |numbers: &Expr| size(numbers).map_or(size(&formula).is_none(), is_near);
            let is_point = measure::measure(&formula, &self.normalizer()).is_ok_and(|own| own.is_point());
            let scale = if is_point { Degrees::AsWritten } else { Degrees::Absolute };
            let with_more = |more: u32| {
                let mut rounded = false;
                Some((self.with_numbers(&formula, scale, digits + more, &mut rounded)?, rounded))
            };
            let serves = |(numbers, rounded): &(Expr, bool)| !rounded || is_close(numbers);
            if let Some((numbers, is_rounded)) = (0..MOST_LENGTHS).map_while(with_more).find(serves) {
                rounded = is_rounded;
                let relation = if rounded { Relation::Approximately } else { Relation::Equal };
                working.lines.push(Line { relation, expr: numbers, reason: Some(Rule::Values.into()) });
            }
        }
        if !rounded && let Some(exact) = exact {
            if !is_numerical_root(&formula) && !is_numerical_root(&exact) {
                working.then(exact, None);
            }
            if format.digits.is_none() && unfolded.as_number().is_some_and(|n| n.denominator() < 100.into()) {
                return;
            }
        }
        if !result.prints_like(working.last()) {
            let relation = if rounded { Relation::Approximately } else { relation };
            working.lines.push(Line { relation, expr: result, reason: None });
        }
    }

    /// Ends a working with its number alone, if it has one. That is found with every name written out.
    pub(super) fn go_straight_to_the_number(&self, working: &mut Working, format: &Format) {
        let cache = judge::new_cache();
        cache.begin(4);
        let plain = Presenter::plain(self.context, &cache);
        let value = plain.value(working.last()).filter(Value::is_constant);
        let number = value.and_then(|value| plain.number(&value, format));
        working.lines.extend(number.map(|(expr, relation)| Line { relation, expr, reason: None }));
    }

    /// Whether a value is a number once its names are written out.
    pub fn is_closed(&self, value: &Value) -> bool {
        let may_unfold = || value.has_names() && !value.atoms().any(Atom::is_deep);
        value.is_constant() || may_unfold() && self.cx.unfold(value).is_ok_and(|out| out.is_constant())
    }

    /// Whether it is a number that comes from data, or from a root found numerically.
    pub(super) fn has_numbers(&self, value: &Value) -> bool {
        self.is_closed(value) && self.written_out(value).is_ok_and(|out| out.has_names())
    }

    pub(super) fn has_decimals(&self, formula: &Expr) -> bool {
        self.context.any_node(&[formula], |node| matches!(node.kind(), Kind::Decimal(_) | Kind::Quantity(..)))
    }

    /// A formula with each name replaced by its value.
    fn with_numbers(&self, formula: &Expr, scale: Degrees, digits: u32, rounded: &mut bool) -> Option<Expr> {
        let on_scale = |unit: &Unit| unit.offset() != Rational::ZERO;
        let usual_unit = || measure::measure(formula, &self.normalizer()).ok().map(|own| own.usual_unit());
        let format = match formula.kind() {
            Kind::Name(name) | Kind::Call(name, _) => Some(self.format(name)),
            Kind::At { .. } => Some(Format { unit: usual_unit()?, digits: None }),
            _ => None,
        };
        if let Some(mut format) = format {
            if let Kind::Name(name) = formula.kind() {
                let body = &self.context.definition(name)?.body;
                let is_point = matches!(body.kind(), Kind::Quantity(_, unit) if on_scale(unit));
                if (is_literal(body) || body.as_rational().is_some()) && (scale == Degrees::AsWritten || !is_point) {
                    return Some(body.clone());
                }
            }
            if let Some(unit) = format.unit.as_mut().filter(|unit| scale == Degrees::Absolute && on_scale(unit)) {
                *unit = Unit::usual(&unit.dimension());
            }
            let value = self.value(formula).filter(|value| self.is_closed(value))?;
            let (mut number, relation) = self.number(&value, &format)?;
            if relation != Relation::Equal {
                (number, *rounded) = (self.number(&value, &Format { digits: Some(digits), ..format })?.0, true);
            }
            return Some(number);
        }
        // How often a term holds the zero of a scale. Where that cancels, a sum is the same in °C as in kelvin.
        let zeros = |term: &Expr| {
            let (is_negative, term) = unsigned(term.clone());
            let unit = match term.kind() {
                Kind::Name(name) => self.format(name).unit,
                Kind::Quantity(_, unit) => Some(unit.clone()),
                _ => return None,
            };
            Some(i64::from(unit.is_some_and(|unit| on_scale(&unit))) * if is_negative { -1 } else { 1 })
        };
        let scale = match formula.kind() {
            Kind::Sum(terms) => match terms.iter().map(zeros).sum::<Option<i64>>() {
                Some(0) => Degrees::AsWritten,
                Some(_) => scale,
                None => Degrees::Absolute,
            },
            Kind::Quotient(above, below) if below.as_rational().is_some() && !is_name(above) => scale,
            Kind::Magnitude(..) => Degrees::AsWritten,
            Kind::Negative(_) => scale,
            _ => Degrees::Absolute,
        };
        let mut complete = true;
        let numbers = formula.map(|child| {
            let numbers = self.with_numbers(child, scale, digits, rounded);
            complete &= numbers.is_some();
            numbers.unwrap_or_else(|| child.clone())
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
