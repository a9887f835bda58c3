//! The dimension of a written expression, and whether it is a temperature point or a difference.

mod error;
mod rebound;
mod repair;
mod temperature;
#[cfg(test)]
mod tests;

pub use error::DimensionError;
use rebound::Rebound;
use temperature::{Zeros, weight};

use super::function::Units;
use crate::base::{Dimension, Limit, Rational, Unit};
use crate::expr::{Context, Expr, Function, Kind, Symbol};

#[derive(Clone, Debug)]
pub struct Measure {
    dimension: Option<Dimension>,
    zeros: Zeros,
}

pub trait Measures {
    /// What `assign` or `measure` gave for the name's value if it has one, else `Measure::of_declared`.
    fn measure(&self, name: &Symbol) -> Measure;
    /// The exact value in SI units of an expression such as `(gamma - 1)/gamma`, where the values are known.
    fn constant(&self, exponent: &Expr) -> Option<Rational>;
    /// The definitions, through which a binder may reach an exponent.
    fn context(&self) -> Option<&Context> {
        None
    }
    /// The measure of a name under the binders that are open.
    fn rebound_measure(&self, name: &Symbol) -> Result<Measure, DimensionError> {
        Ok(self.measure(name))
    }
}

impl Measure {
    /// `None` for a literal 0 or `inf` and their multiples, which have every dimension.
    pub fn dimension(&self) -> Option<&Dimension> {
        self.dimension.as_ref()
    }

    /// The usual unit of its dimension; none for a pure number.
    pub fn usual_unit(&self) -> Option<Unit> {
        self.dimension().filter(|dimension| !dimension.is_none()).map(Unit::usual)
    }

    pub fn of_declared(symbol: &Symbol) -> Measure {
        symbol
            .unit
            .as_ref()
            .map_or_else(|| Measure::plain(symbol.dimension.clone()), |unit| Measure::of_unit(unit, None))
    }

    /// Whether it is certainly a point on a temperature scale. A value in plain kelvin is neither this nor a difference.
    pub fn is_point(&self) -> bool {
        self.is_temperature() && self.zeros.is_one()
    }

    #[cfg(test)]
    pub fn is_difference(&self) -> bool {
        self.is_temperature() && self.zeros.is_none()
    }

    fn is_temperature(&self) -> bool {
        self.dimension().is_some_and(Dimension::is_temperature)
    }

    fn of_unit(unit: &Unit, literal: Option<&Expr>) -> Measure {
        Measure { zeros: Zeros::read(unit.reading(), &unit.dimension(), literal), dimension: Some(unit.dimension()) }
    }

    fn plain(dimension: Dimension) -> Measure {
        Measure { zeros: Zeros::plain(&dimension), dimension: Some(dimension) }
    }

    fn number() -> Measure {
        Measure::plain(Dimension::default())
    }

    fn any() -> Measure {
        Measure { dimension: None, zeros: Zeros::none() }
    }

    /// As the finished value of `expr`, which must be a point, a difference or neither.
    fn settled(self, expr: &Expr) -> Result<Measure, DimensionError> {
        let Some(dimension) = &self.dimension else { return Ok(Measure::any()) };
        let zeros = self.zeros.settled(dimension).ok_or_else(|| DimensionError::scaled(expr, self.zeros.literal()))?;
        Ok(Measure { zeros, ..self })
    }

    /// As an operand of a law in absolute temperature. Only points that are written out are held to the rules there.
    fn absolute(self, expr: &Expr) -> Result<Measure, DimensionError> {
        if self.zeros.literal().is_some() { self.settled(expr) } else { Ok(self) }
    }
}

pub fn measure(e: &Expr, names: &dyn Measures) -> Result<Measure, DimensionError> {
    Walk(names).measure(e)?.settled(e)
}

/// The measure of what is tabulated or plotted, which must not change as the variable ranges.
pub fn along(e: &Expr, variable: &Symbol, names: &dyn Measures) -> Result<Measure, DimensionError> {
    measure(e, &Rebound::new(names, [(variable, None)]))
}

/// What the two sides of a relation have in common.
pub fn agree(left: &Expr, right: &Expr, names: &dyn Measures) -> Result<Measure, DimensionError> {
    let walk = Walk(names);
    join((left, walk.measure(left)?), (right, walk.measure(right)?))
}

/// Checks the value for a declared symbol, and gives the measure to remember for it.
pub fn assign(name: &Symbol, value: &Expr, names: &dyn Measures) -> Result<Measure, DimensionError> {
    let unit = || name.unit.clone().unwrap_or_else(|| Unit::usual(&name.dimension));
    Walk(names).fit(value, Measure::of_declared(name), Some(name), unit)
}

fn common(left: (&Expr, &Measure), right: (&Expr, &Measure)) -> Result<Option<Dimension>, DimensionError> {
    match (left.1.dimension(), right.1.dimension()) {
        (Some(a), Some(b)) if a != b => Err(DimensionError::Mismatch {
            left: left.0.clone(),
            right: right.0.clone(),
            units: (shown(left.0, a), shown(right.0, b)),
        }),
        (a, b) => Ok(a.or(b).cloned()),
    }
}

fn join((left, a): (&Expr, Measure), (right, b): (&Expr, Measure)) -> Result<Measure, DimensionError> {
    let Some(dimension) = common((left, &a), (right, &b))? else { return Ok(Measure::any()) };
    let (a, b) = (a.absolute(left)?, b.absolute(right)?);
    // A relation may count the zero any number of times, as `T_1 + T_2 = 2*T_f` does, if both sides count it alike.
    let reading = |side: &Measure| if side.dimension.is_some() { side.zeros.clone() } else { Zeros::any() };
    let balanced = reading(&a).meet(&reading(&b)).is_some();
    if balanced && [&a, &b].iter().any(|side| side.zeros.settled(&dimension).is_none()) {
        return Ok(Measure::plain(dimension));
    }
    let (a, b) = (a.settled(left)?, b.settled(right)?);
    let is_written = a.zeros.literal().or(b.zeros.literal()).is_some();
    match reading(&a).meet(&reading(&b)) {
        Some(zeros) => Ok(Measure { dimension: Some(dimension), zeros }),
        None if is_written || a.zeros.is_firm() && b.zeros.is_firm() => {
            let (point, difference) = if a.is_point() { (left, right) } else { (right, left) };
            Err(DimensionError::PointAndDifference { point: point.clone(), difference: difference.clone() })
        }
        None => Ok(Measure::plain(dimension)),
    }
}

/// The unit to name in a message: the author's own for a lone name or number.
fn shown(expr: &Expr, dimension: &Dimension) -> Unit {
    match expr.kind() {
        Kind::Negative(inner) | Kind::Struck(inner) => return shown(inner, dimension),
        Kind::Name(name) | Kind::Call(name, _) => name.unit.clone(),
        Kind::Quantity(_, unit) => Some(unit.clone()),
        _ => None,
    }
    .unwrap_or_else(|| Unit::usual(dimension))
}

struct Walk<'a>(&'a dyn Measures);

impl Walk<'_> {
    /// The count of zeros in the result is not yet settled.
    fn measure(&self, expr: &Expr) -> Result<Measure, DimensionError> {
        let name = |name: &Symbol, names: &dyn Measures| {
            names.rebound_measure(name).map(|Measure { dimension, zeros }| Measure { dimension, zeros: zeros.named() })
        };
        let put = |variable: &Symbol, value: &Expr| assign(variable, value, self.0).map(drop);
        Ok(match expr.kind() {
            Kind::Number(number) if number.is_zero() => Measure::any(),
            Kind::Decimal(decimal) if decimal.units.bits() == 0 => Measure::any(),
            Kind::Infinity => Measure::any(),
            Kind::Number(_) | Kind::Decimal(_) | Kind::Pi => Measure::number(),
            Kind::Quantity(_, unit) => Measure::of_unit(unit, Some(expr)),
            Kind::Name(symbol) => name(symbol, self.0)?,
            Kind::Root { unknown, .. } => Measure::of_declared(unknown),
            Kind::Struck(inner) => self.measure(inner)?,
            Kind::Call(function, arguments) => {
                function.parameters.iter().zip(arguments).try_for_each(|(variable, value)| put(variable, value))?;
                name(function, &Rebound::new(self.0, function.parameters.iter().zip(arguments.iter().map(Some))))?
            }
            Kind::At { of, point } => {
                point.iter().try_for_each(|(variable, value)| put(variable, value))?;
                Walk(&Rebound::new(self.0, point.iter().map(|(variable, value)| (variable, Some(value)))))
                    .measure(of)?
            }
            Kind::Limit { of, variable, to: value } | Kind::Series { of, variable, about: value, .. } => {
                put(variable, value)?;
                let point = matches!(expr.kind(), Kind::Limit { .. }).then_some(value);
                Walk(&Rebound::new(self.0, [(variable, point)])).measure(of)?
            }
            Kind::Negative(inner) => {
                let Measure { dimension, zeros } = self.measure(inner)?;
                Measure { dimension, zeros: zeros.times(Some(-Rational::ONE)) }
            }
            Kind::Sum(terms) => self.sum(terms)?,
            Kind::Product(factors) => self.product(expr, factors.iter().map(|factor| (factor, false)))?,
            Kind::Quotient(above, below) => self.product(expr, [(above, false), (below, true)].into_iter())?,
            Kind::Power(base, exponent) => self.power(expr, base, exponent)?,
            Kind::Apply(function, arguments) => self.apply(expr, *function, arguments)?,
            Kind::Derivative { of, by, order } => self.calculus(expr, of, by, -i64::from(*order))?,
            Kind::Antiderivative { of, over } => self.calculus(expr, of, over, 1)?,
            Kind::Integral { of, over, lower, upper } | Kind::Between { of, over, lower, upper } => {
                put(over, lower)?;
                put(over, upper)?;
                self.calculus(expr, of, over, matches!(expr.kind(), Kind::Integral { .. }).into())?
            }
            Kind::Cases(branches) => {
                let mut tests = branches.iter().flat_map(|branch| &branch.when);
                tests.try_for_each(|test| agree(&test.left, &test.right, self.0).map(drop))?;
                self.one_of(expr, branches.iter().map(|branch| &branch.value))?
            }
            Kind::Magnitude(of, unit) => {
                self.fit(of, Measure::of_unit(unit, None), None, || unit.clone())?;
                Measure::number()
            }
        })
    }

    /// Checks a value for a symbol, or for a unit to measure it in.
    fn fit(
        &self,
        value: &Expr,
        wanted: Measure,
        name: Option<&Symbol>,
        unit: impl Fn() -> Unit,
    ) -> Result<Measure, DimensionError> {
        let found = self.measure(value)?;
        let Some(dimension) = found.dimension() else { return Ok(wanted) };
        if Some(dimension) != wanted.dimension() {
            let (found, name) = (shown(value, dimension), name.cloned());
            return Err(DimensionError::WrongUnit { value: value.clone(), found, wanted: unit(), name });
        }
        let wrong_kind = || DimensionError::WrongKind { value: value.clone(), wanted: unit(), name: name.cloned() };
        let zeros = wanted.zeros.meet(&found.settled(value)?.zeros).ok_or_else(wrong_kind)?;
        Ok(Measure { zeros: zeros.named(), ..wanted })
    }

    fn sum(&self, terms: &[Expr]) -> Result<Measure, DimensionError> {
        let (mut sum, mut example) = (Measure::any(), None);
        for term in terms {
            let next = self.measure(term)?;
            let dimension = common((example.unwrap_or(term), &sum), (term, &next))?;
            example = example.or(dimension.is_some().then_some(term));
            sum = Measure { dimension, zeros: sum.zeros.plus(next.zeros) };
        }
        Ok(sum)
    }

    /// A value that is one of these, as that of `cases` is.
    fn one_of<'e>(&self, whole: &'e Expr, values: impl Iterator<Item = &'e Expr>) -> Result<Measure, DimensionError> {
        let mut so_far = (whole, Measure::any());
        for value in values {
            let example = if so_far.1.dimension.is_some() { so_far.0 } else { value };
            so_far = (example, join(so_far, (value, self.measure(value)?))?);
        }
        Ok(so_far.1)
    }

    fn apply(&self, whole: &Expr, function: Function, arguments: &[Expr]) -> Result<Measure, DimensionError> {
        let first = &arguments[0];
        match function.record().units {
            Units::Pure => self.pure(first, Some(function)),
            Units::Root => self.power(whole, first, &Rational::HALF.into()),
            Units::Sign => self.measure(first)?.absolute(first).map(|_| Measure::number()),
            Units::OneOf => self.one_of(whole, arguments.iter()),
            Units::Magnitude => {
                let inner = self.measure(first)?.absolute(first)?;
                let is_negated = inner.dimension().is_some_and(|dimension| inner.zeros.settled(dimension).is_none());
                Ok(if is_negated { Measure { zeros: Zeros::any(), ..inner } } else { inner })
            }
        }
    }

    /// Each factor comes with whether it divides.
    fn product<'e>(
        &self,
        whole: &Expr,
        factors: impl Iterator<Item = (&'e Expr, bool)>,
    ) -> Result<Measure, DimensionError> {
        let (mut dimension, mut parts) = (Some(Dimension::default()), Vec::new());
        for (factor, divides) in factors {
            let part = self.measure(factor)?;
            let next = dimension.as_ref().zip(part.dimension()).map(|(a, b)| if divides { a / b } else { a * b });
            dimension = next.map(Dimension::bounded).transpose().map_err(|limit| DimensionError::past(whole, limit))?;
            parts.push((factor, divides, part));
        }
        let Some(dimension) = dimension else { return Ok(Measure::any()) };

        // One factor carries the count and the others weigh it: a written point first, then any other temperature.
        let rank = |part: &Measure| (part.zeros.literal().is_some(), !part.zeros.is_none(), part.is_temperature());
        let above = parts.iter().enumerate().filter(|(_, (_, divides, _))| !divides);
        let carrier = above.max_by_key(|(_, (_, _, part))| rank(part)).map(|(index, _)| index);
        let Some((_, _, carrier)) = carrier.map(|index| parts.remove(index)) else { return Ok(Measure::number()) };
        for (_, _, part) in parts.iter().filter(|(_, _, part)| part.zeros.literal().is_some()) {
            part.zeros.meet(&Zeros::none()).ok_or_else(|| DimensionError::scaled(whole, part.zeros.literal()))?;
        }
        let weigh = |value: &dyn Fn(&Expr) -> Option<Rational>| {
            parts.iter().try_fold(Rational::ONE, |product, (factor, divides, _)| {
                let value = value(factor).filter(|value| !value.is_zero() && product.digits() < 200)?;
                Some(if *divides { product / value } else { product * value })
            })
        };
        let zeros = match rank(&carrier) {
            (true, ..) => carrier.zeros.times(weigh(&|factor| weight(factor, self.0))),
            (_, false, false) => Zeros::plain(&dimension),
            // A multiple of a difference may well be an absolute temperature, as in `(T_h - T_c)/eta`.
            (_, false, true) if weigh(&Expr::as_rational).is_none() => Zeros::none(),
            _ => carrier.zeros.times(weigh(&Expr::as_rational)),
        };
        Ok(Measure { dimension: Some(dimension), zeros })
    }

    fn power(&self, whole: &Expr, base: &Expr, exponent: &Expr) -> Result<Measure, DimensionError> {
        let inner = self.measure(base)?.absolute(base)?;
        self.pure(exponent, None)?;
        if inner.dimension().is_some_and(Dimension::is_none) {
            return Ok(Measure::number());
        }
        let power = exponent.as_rational().or_else(|| self.0.constant(exponent));
        match (inner.dimension(), power) {
            (_, Some(power)) if power.is_one() => Ok(inner),
            (None, Some(power)) if !power.is_zero() => Ok(inner),
            (None, _) => Ok(Measure::number()),
            (Some(dimension), None) => Err(DimensionError::SymbolicPower {
                base: base.clone(),
                exponent: exponent.clone(),
                unit: shown(base, dimension),
            }),
            (Some(_), Some(power)) if (-&power).is_one() && inner.is_point() && inner.zeros.literal().is_some() => {
                Err(DimensionError::scaled(whole, inner.zeros.literal()))
            }
            (Some(dimension), Some(power)) => {
                dimension.pow(&power).map(Measure::plain).map_err(|limit| DimensionError::past(whole, limit))
            }
        }
    }

    /// Checks the argument of a function, or an exponent.
    fn pure(&self, value: &Expr, function: Option<Function>) -> Result<Measure, DimensionError> {
        let found = self.measure(value)?;
        match found.dimension().filter(|dimension| !dimension.is_none()) {
            Some(dimension) => {
                Err(DimensionError::NotPure { value: value.clone(), unit: shown(value, dimension), function })
            }
            None => found.absolute(value).map(|_| Measure::number()),
        }
    }

    /// A derivative (`power` < 0), a change between two limits (0) or an integral (1).
    fn calculus(&self, whole: &Expr, of: &Expr, variable: &Symbol, power: i64) -> Result<Measure, DimensionError> {
        let inner = Walk(&Rebound::new(self.0, [(variable, None)])).measure(of)?.absolute(of)?;
        let Some(dimension) = inner.dimension() else { return Ok(inner) };
        let dimension = variable.dimension.pow(&power.into()).and_then(|factor| (dimension * &factor).bounded());
        let dimension = dimension.map_err(|limit| DimensionError::past(whole, limit))?;
        let zeros = match power {
            1 if !inner.zeros.is_none() => Zeros::any(),
            _ if inner.is_temperature() => Zeros::none(),
            _ => Zeros::plain(&dimension),
        };
        Ok(Measure { dimension: Some(dimension), zeros })
    }
}

impl Unit {
    /// The pure number that measures a value in it, as a quotient of quantities: `(T - 0 [degC])/1 [K]`.
    pub fn measuring(&self, value: &Expr) -> Expr {
        let quantity = |number: i64, unit: Unit| Expr::from(Kind::Quantity(number.into(), unit));
        let Some(rise) = self.as_rise() else { return value.clone() / quantity(1, self.clone()) };
        let step = if self.scale() == 1.into() { Unit::usual(&self.dimension()) } else { rise };
        (value.clone() - quantity(0, self.clone())) / quantity(1, step)
    }

    /// An exact expression in numbers and `pi`.
    pub fn scale(&self) -> Expr {
        // What is too long to multiply out here stays a power, for the algebra to refuse by its own limits.
        let longest = Limit::NumberSize.most() / 50;
        let (mut number, mut factors) = (Rational::ONE, Vec::new());
        let power = |base: Expr, exponent: Rational| if exponent.is_one() { base } else { base.pow(exponent) };
        for (ratio, pi, exponent) in self.sizes() {
            let whole = exponent.to_i64().filter(|n| n.unsigned_abs() < 16 && number.digits() < longest);
            match whole.and_then(|whole| ratio.pow(whole).ok()) {
                Some(factor) => number = number * factor,
                None if ratio.is_one() => {}
                None => factors.push(power(ratio.into(), exponent.clone())),
            }
            if pi != 0 {
                factors.push(power(Kind::Pi.into(), exponent * Rational::from(i64::from(pi))));
            }
        }
        Expr::product((!number.is_one()).then(|| number.into()).into_iter().chain(factors).collect())
    }
}
