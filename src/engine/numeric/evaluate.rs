//! The meaning of the written form, in any arithmetic.

use std::mem;

use rustc_hash::FxHashMap;

use super::integral::Integral;
use super::quadrature::Endpoint;
use super::roots::Univariate;
use super::scoped_memo::ScopedMemo;
use super::{Arithmetic, EvalError, Float, Interval, Jet, Jets, Real, Reals, Result, Undefined, Unsure, fail_if};
use crate::base::{Decimal, Limit, Rational, Signs};
use crate::expr::{Branch, Comparison, Definitions, Expr, Kind, Symbol};

/// Far more than a long chain of definitions needs, and within the stack.
const DEEPEST: usize = 40_000;

/// Where `f(a)` is undefined, `f` is tried within two to this power of `a`, to see whether a limit could exist.
const NEARBY: i64 = -200;

pub type Binding<A> = (Symbol, Jet<A>);

/// Values by address. Each entry keeps its node alive, so that the address is not used again.
type Memo<A> = FxHashMap<usize, (Expr, Result<Jet<A>>)>;

/// Follows an evaluation in floats, and knows from which side each limit is taken.
pub trait Guide<A: Arithmetic> {
    /// It takes the place of the limit by leading orders.
    fn limit(&self, on: &mut Evaluator<A>, of: (&Expr, &Symbol), to: Endpoint<Jet<A>>) -> Result<Jet<A>>;
    /// Hears of each definition that is looked up.
    fn meet(&self, on: &mut Evaluator<A>, name: &Symbol);
}

pub struct Evaluator<'a, A: Arithmetic = Reals> {
    pub jets: Jets<'a, A>,
    pub definitions: &'a dyn Definitions,
    /// A later value hides an earlier one, and any value hides a definition.
    pub bindings: Vec<Binding<A>>,
    pub guide: Option<&'a dyn Guide<A>>,
    /// It takes the place of `memo` and `constants`. With it, only `with` may change the bindings.
    pub scoped: Option<ScopedMemo<A>>,
    /// Valid for the present bindings only.
    memo: Memo<A>,
    constants: Memo<A>,
    depth: usize,
}

/// A short decimal needs no big integer. A long one costs fuel for each place.
fn decimal_value(decimal: &Decimal, reals: &Reals) -> Rational {
    if let (Ok(units @ -999_999_999_999..), place @ -18..=0) = (i64::try_from(&decimal.units), decimal.place) {
        return Rational::new(units, 10i64.pow(place.unsigned_abs()));
    }
    reals.spend(decimal.place.unsigned_abs() as usize);
    decimal.value()
}

/// Both values. Where one is undefined the whole is, however unsure the other.
fn both<T, U>(a: Result<T>, b: Result<U>) -> Result<(T, U)> {
    if matches!(b, Err(Undefined)) { Err(Undefined) } else { Ok((a?, b?)) }
}

impl<'a, A: Arithmetic> Evaluator<'a, A> {
    pub fn new(arithmetic: &'a A, definitions: &'a dyn Definitions) -> Self {
        let (bindings, guide, scoped, memo, constants) = Default::default();
        Evaluator { jets: Jets::new(arithmetic), definitions, bindings, guide, scoped, memo, constants, depth: 0 }
    }

    /// Runs with more bindings.
    pub fn with<T>(&mut self, bound: impl IntoIterator<Item = Binding<A>>, run: impl FnOnce(&mut Self) -> T) -> T {
        let (count, memo) = (self.bindings.len(), mem::take(&mut self.memo));
        self.bindings.extend(bound);
        if let Some(scoped) = &mut self.scoped {
            scoped.open(&self.bindings, count);
        }
        let result = run(self);
        if let Some(scoped) = &mut self.scoped {
            scoped.close(count);
        }
        self.bindings.truncate(count);
        self.memo = memo;
        result
    }

    pub fn value_at(&mut self, e: &Expr, variable: &Symbol, at: Jet<A>) -> Result<Jet<A>> {
        self.with([(variable.clone(), at)], |inner| inner.value(e))
    }

    /// The Taylor coefficients of `e` in `variable`, through `order`.
    pub fn expand(&mut self, e: &Expr, variable: &Symbol, about: Jet<A>, order: usize) -> Result<Vec<Jet<A>>> {
        Limit::DerivativeOrder.allow(order)?;
        let varied = self.jets.vary(about, order)?;
        let jet = self.value_at(e, variable, varied);
        self.jets.close(jet)
    }

    /// The value while no variable of a jet is open.
    pub fn number(&mut self, e: &Expr) -> Result<A::Number> {
        Ok(self.value(e)?.swap_remove(0))
    }

    pub fn value(&mut self, e: &Expr) -> Result<Jet<A>> {
        let reals = self.jets.arithmetic.reals();
        reals.spend(1);
        reals.proceed()?;
        let constant = match e.kind() {
            Kind::Number(number) => return Ok(self.jets.exact(number.clone())),
            Kind::Name(name) => return self.named(name),
            _ if self.scoped.is_some() => return self.remembered(e, |this| this.deeper(|inner| inner.compute(e))),
            kind => matches!(kind, Kind::Decimal(_) | Kind::Quantity(..) | Kind::Root { .. }),
        };
        if let Some((_, known)) = if constant { &self.constants } else { &self.memo }.get(&e.address()) {
            return known.clone();
        }
        let value = self.deeper(|inner| inner.compute(e));
        if constant { &mut self.constants } else { &mut self.memo }.insert(e.address(), (e.clone(), value.clone()));
        value
    }

    fn deeper(&mut self, run: impl FnOnce(&mut Self) -> Result<Jet<A>>) -> Result<Jet<A>> {
        self.depth += 1;
        let value = if self.depth > DEEPEST { Err(Limit::Work.into()) } else { run(self) };
        self.depth -= 1;
        value
    }

    fn place_of(&self, name: &Symbol) -> Option<usize> {
        self.jets.arithmetic.reals().spend(self.bindings.len() / 128);
        self.bindings.iter().rposition(|(bound, _)| bound == name)
    }

    pub fn bound(&self, name: &Symbol) -> Option<&Jet<A>> {
        self.place_of(name).map(|place| &self.bindings[place].1)
    }

    pub fn named(&mut self, name: &Symbol) -> Result<Jet<A>> {
        let place = self.place_of(name);
        if let Some(scoped) = &mut self.scoped {
            scoped.note(name, place);
        }
        if let Some(place) = place {
            return Ok(self.bindings[place].1.clone());
        }
        let body = self.definitions.body(name).ok_or(Unsure)?;
        if let Some(guide) = self.guide {
            guide.meet(self, name);
        }
        self.deeper(|inner| inner.value(body))
    }

    /// The sign of `e` if it is `inf` or `-inf`.
    pub fn infinite<'e>(&'e self, mut e: &'e Expr) -> Option<i64> {
        let mut sign = 1;
        loop {
            (e, sign) = match e.kind() {
                Kind::Infinity => return Some(sign),
                Kind::Negative(inner) => (inner, -sign),
                Kind::Name(name) if self.bound(name).is_none() => (self.definitions.body(name)?, sign),
                _ => return None,
            };
        }
    }

    /// Something with the sign of `left - right`, where one side may be infinite.
    pub fn difference(&mut self, left: &Expr, right: &Expr) -> Result<Jet<A>> {
        match (self.infinite(left), self.infinite(right)) {
            (Some(sign), None) => self.value(right).map(|_| self.jets.exact(sign)),
            (None, Some(sign)) => self.value(left).map(|_| self.jets.exact(-sign)),
            _ if left.address() == right.address() => self.value(left).map(|_| self.jets.exact(0)),
            _ => both(self.value(left), self.value(right)).map(|(left, right)| self.jets.sub(&left, &right)),
        }
    }

    fn compute(&mut self, e: &Expr) -> Result<Jet<A>> {
        match e.kind() {
            Kind::Negative(inner) => self.value(inner).map(|value| self.jets.times(&value, -1)),
            Kind::Sum(terms) => self.fold(terms, 0, |this, a, b| Ok(this.jets.add(&a, &b))),
            Kind::Product(factors) => self.fold(factors, 1, |this, a, b| this.jets.mul(&a, &b)),
            Kind::Quotient(above, below) => {
                let inverse = self.value(below).and_then(|below| self.jets.raise(&below, -1));
                both(self.value(above), inverse).and_then(|(above, inverse)| self.jets.mul(&above, &inverse))
            }
            Kind::Power(base, exponent) => both(self.value(base), self.value(exponent))
                .and_then(|(base, exponent)| self.jets.power(&base, &exponent)),
            Kind::Apply(function, arguments) => match function.record().enclosure {
                Some(routine) => self.value(&arguments[0]).and_then(|x| self.jets.apply(routine, &x)),
                None => self.by_formula(*function, arguments),
            },
            _ => self.compute_rarer(e),
        }
    }

    /// Apart from `compute`, to keep the frames of deep recursion small.
    #[inline(never)]
    fn compute_rarer(&mut self, e: &Expr) -> Result<Jet<A>> {
        let arithmetic = self.jets.arithmetic;
        match e.kind() {
            Kind::Decimal(decimal) => Ok(self.jets.exact(decimal_value(decimal, arithmetic.reals()))),
            Kind::Pi => Ok(vec![arithmetic.lift(Real::Pi(Rational::ONE))]),
            Kind::Quantity(number, unit) => self.value(&(number.clone() * unit.scale() + unit.offset().into())),
            Kind::Magnitude(of, unit) => self.value(&((of.clone() - unit.offset().into()) / unit.scale())),
            Kind::Struck(inner) => self.value(inner),
            Kind::Cases(branches) => self.cases(branches),
            Kind::Call(name, arguments) => {
                let point: Vec<_> = name.parameters.iter().cloned().zip(arguments.iter().cloned()).collect();
                self.at(&name.into(), &point)
            }
            Kind::At { of, point } => self.at(of, point),
            Kind::Between { of, over, lower, upper } => {
                let [lower, upper] = [lower, upper].map(|end| self.at(of, &[(over.clone(), end.clone())]));
                both(upper, lower).map(|(upper, lower)| self.jets.sub(&upper, &lower))
            }
            Kind::Derivative { of, by, order } => {
                let about = self.named(by)?;
                let coefficient = self.expand(of, by, about, *order as usize)?.swap_remove(*order as usize);
                Ok((1..=i64::from(*order)).fold(coefficient, |product, k| self.jets.times(&product, k)))
            }
            Kind::Series { of, variable, about, degree } => {
                let (x, about) = both(self.named(variable), self.value(about))?;
                let step = self.jets.sub(&x, &about);
                // Where `of` is undefined it may still have a limit, and a series.
                let coefficients = match (self.expand(of, variable, about.clone(), *degree as usize), self.guide) {
                    (Err(Undefined | Unsure), Some(guide)) => {
                        let varied = self.jets.vary(about, *degree as usize)?;
                        let limit = guide.limit(self, (of, variable), Endpoint::At(varied));
                        self.jets.close(limit)
                    }
                    (plain, _) => plain,
                };
                let coefficients = coefficients.map_err(EvalError::doubted)?;
                let horner = |sum, coefficient| Ok(self.jets.add(&self.jets.mul(&sum, &step)?, coefficient));
                coefficients.iter().rev().try_fold(self.jets.exact(0), horner)
            }
            Kind::Integral { of, over, lower, upper } => {
                let ends = [self.end(lower)?, self.end(upper)?];
                A::integral(self, Integral { node: e, of, over, ends })
            }
            Kind::Limit { of, variable, to } => {
                let smooth = self.value(to).and_then(|to| self.expand(of, variable, to, 1));
                smooth.map(|mut coefficients| coefficients.swap_remove(0)).or_else(|_| self.limit(of, variable, to))
            }
            Kind::Root { of, unknown, lower, upper } => {
                let evaluator = &mut Evaluator::new(arithmetic.reals(), self.definitions);
                Ok(vec![arithmetic.lift(Univariate { evaluator, of, unknown }.refine([lower, upper])?)])
            }
            _ => Err(Unsure),
        }
    }

    /// Combines the values from the left. With no operands it gives `identity`.
    pub fn fold(
        &mut self,
        operands: &[Expr],
        identity: i64,
        combine: impl Fn(&mut Self, Jet<A>, Jet<A>) -> Result<Jet<A>>,
    ) -> Result<Jet<A>> {
        let Some((first, rest)) = operands.split_first() else { return Ok(self.jets.exact(identity)) };
        let mut total = self.value(first);
        for operand in rest {
            total = both(total, self.value(operand)).and_then(|(total, next)| combine(self, total, next));
        }
        total
    }

    /// Substitution, or the limit where that is undefined.
    fn at(&mut self, of: &Expr, point: &[(Symbol, Expr)]) -> Result<Jet<A>> {
        // In `f(x, 0)`, `x` keeps its value and needs no binding, unless it has a definition that the 0 may change.
        let keeps_value = |name: &Symbol| point.len() == 1 || self.bound(name).is_some();
        let stays = |name, to: &Expr| matches!(to.kind(), Kind::Name(same) if same == name && keeps_value(name));
        let moved: Vec<_> = point.iter().filter(|(name, to)| !stays(name, to)).collect();
        if let [(variable, to)] = moved[..]
            && self.infinite(to).is_some()
        {
            return self.limit(of, variable, to);
        }
        let values = moved.iter().map(|(name, to)| Ok((name.clone(), self.value(to)?))).collect::<Result<Vec<_>>>()?;
        let plain = if moved.is_empty() { self.value(of) } else { self.with(values.clone(), |inner| inner.value(of)) };
        // Floats cannot tell a slope that is undefined from one that is only out of their reach.
        if !matches!((&plain, self.guide), (Err(Undefined), _) | (Err(Unsure), Some(_))) {
            return plain;
        }
        let arithmetic = self.jets.arithmetic;
        let blur = vec![arithmetic.lift(Real::Within(Interval::within(Float::two_to(NEARBY))))];
        let mut blurred = |to: &Expr| self.value(to).map(|to| self.jets.add(&to, &blur));
        let nearby = point.iter().map(|(name, to)| Ok((name.clone(), blurred(to)?))).collect::<Result<Vec<_>>>()?;
        if A::RIGOROUS && matches!(self.with(nearby, |inner| inner.value(of)), Err(Undefined)) {
            return plain;
        }
        match (point, &moved[..]) {
            ([(variable, to)], _) | (_, [(variable, to)]) => self.limit(of, variable, to),
            _ => Err(Unsure),
        }
    }

    /// Whether it holds, or `None` where it may hold in part of an enclosure only, as `x < 1` on [0, 2].
    fn holds(&mut self, test: &Comparison) -> Result<Option<bool>> {
        let difference = self.difference(&test.left, &test.right).map_err(EvalError::doubted)?;
        let signs = self.jets.arithmetic.signs(&difference[0]);
        fail_if(difference.len() > 1 && !signs.is_strict(), Unsure)?;
        let wanted = Signs::from(test.relation);
        Ok(if signs.within(wanted) || !signs.meets(wanted) { Some(signs.within(wanted)) } else { None })
    }

    fn cases(&mut self, branches: &[Branch]) -> Result<Jet<A>> {
        let (mut possible, mut last) = (Vec::new(), Err(Undefined));
        for Branch { value, when } in branches {
            let answers: Vec<_> = when.iter().map(|test| self.holds(test)).collect();
            if answers.contains(&Ok(Some(false))) {
                continue;
            }
            if !answers.into_iter().collect::<Result<Vec<_>>>()?.contains(&None) {
                last = self.value(value);
                break;
            }
            possible.push(self.value(value));
        }
        possible.into_iter().fold(last, |a, b| self.either(a, b))
    }

    /// The value where it is not known which of two applies. It may jump, so it has no derivatives.
    pub fn either(&self, a: Result<Jet<A>>, b: Result<Jet<A>>) -> Result<Jet<A>> {
        let constant = |mut jet: Jet<A>| if jet.len() == 1 { Ok(jet.swap_remove(0)) } else { Err(Unsure) };
        Ok(vec![self.jets.arithmetic.either(a.and_then(constant), b.and_then(constant))?])
    }
}
