//! Sums: the ways to scale them, and the order and grouping of their terms.

use super::product::{Draft, Station};
use super::{Formatter, is_sum, terms_of};
use crate::base::{Arrange, Rational, Signs};
use crate::engine::kernel::{Atom, Base, Factor, Result, Value};
use crate::explain::forms::has_minus;
use crate::expr::{Expr, Function, Kind, negated, unsigned};

/// The longest sum that is rescaled or made hyperbolic, and how many of its terms are tried as a divisor.
const MOST_TERMS: usize = 6;
const MOST_DIVISORS: usize = 4;

/// A sum that is a factor of a product, multiplied out.
struct SumFactor {
    worth: Value,
    terms: Vec<Value>,
    power: i64,
}

#[derive(Clone, Copy, PartialEq)]
enum Exponentials {
    Decaying,
    Rising,
    Hyperbolic,
}

impl Formatter<'_> {
    /// Drafts with every sum written, each scaled in another way. The plainest comes first.
    pub(super) fn ways_with_sums(&self, draft: Draft) -> Result<Vec<Draft>> {
        let brackets = self.brackets(&draft.rest)?;
        let has_exponentials = |bracket: &SumFactor| bracket.terms.iter().flat_map(Value::atoms).any(Atom::is_exp);
        let mut ways = Vec::new();
        let forms = [Exponentials::Decaying, Exponentials::Rising, Exponentials::Hyperbolic];
        for form in forms.into_iter().take(if brackets.iter().any(has_exponentials) { 3 } else { 1 }) {
            let mut way = draft.clone();
            let mut last = None;
            for bracket in &brackets {
                let scale = if form == Exponentials::Rising { Value::ONE } else { self.exponential_scale(bracket)? };
                if form == Exponentials::Hyperbolic && self.take_hyperbolic(&mut way, bracket)? {
                } else if bracket.power == 1 && last.is_none() {
                    last = Some((bracket, scale));
                } else {
                    self.take_scaled(&mut way, bracket, &scale)?;
                }
            }
            let lacks_angle = !way.rest.atoms().any(|atom| atom.angle().is_some());
            if form == Exponentials::Hyperbolic && way.rest.atoms().any(Atom::is_exp) && lacks_angle {
                continue;
            }
            let Some((bracket, scale)) = last else {
                ways.push(way);
                continue;
            };
            let outside = way.rest.over(&bracket.worth)?;
            let mut scales = vec![scale];
            if bracket.terms.len() <= MOST_TERMS {
                if way.pieces.is_empty() && !outside.factors().iter().any(is_sum) {
                    scales.push(outside.recip()?);
                }
                // Dividing by a term starts the sum with a number, which pays where it cancels a divisor.
                let cancels = |factor: &Factor| factor.atom.is_exp() || outside.exponent_of(&factor.atom).is_negative();
                let fixed = |term: &&Value| term.factors().iter().all(|f| cancels(f) || !self.is_variable(&f.atom));
                let divisors = bracket.terms.iter().filter(|term| term.factors().iter().any(cancels)).filter(fixed);
                scales.extend(divisors.take(MOST_DIVISORS).map(Value::monic));
            }
            scales.dedup();
            for scale in scales {
                self.take_scaled(ways.push_mut(way.clone()), bracket, &scale)?;
            }
        }
        Ok(ways)
    }

    /// The sums among the factors. Those that multiply out to something shorter are joined again.
    fn brackets(&self, value: &Value) -> Result<Vec<SumFactor>> {
        let mut brackets: Vec<SumFactor> = Vec::new();
        for Factor { atom, exponent, .. } in value.factors() {
            let (Some(terms), Some(power)) = (atom.as_sum(), exponent.to_i64()) else { continue };
            let mut bracket = SumFactor { worth: atom.into(), terms: terms.to_vec(), power };
            let mut index = 0;
            while let Some(other) = brackets.get(index) {
                let worth = &other.worth * &bracket.worth;
                let terms = if other.power == power { self.cx.expand(&worth)? } else { Vec::new() };
                index += 1;
                if terms.len() == 2 {
                    brackets.remove(index - 1);
                    (bracket, index) = (SumFactor { worth, terms, power }, 0);
                }
            }
            brackets.push(bracket);
        }
        Ok(brackets)
    }

    /// The exponential to divide by so that those in the sum decay.
    fn exponential_scale(&self, bracket: &SumFactor) -> Result<Value> {
        let (cx, mut largest) = (self.cx, Value::ONE);
        for term in &bracket.terms {
            let own = term.split(|factor| factor.atom.is_exp()).0;
            if !own.is_constant() && cx.sign(&cx.ln(&own.over(&largest)?)?).within(Signs::NOT_NEGATIVE) {
                largest = own;
            }
        }
        Ok(largest)
    }

    fn take_scaled(&self, draft: &mut Draft, bracket: &SumFactor, scale: &Value) -> Result<()> {
        let mut scale = scale.clone();
        let signs = self.cx.sign(&bracket.worth.over(&scale)?);
        let spread = draft.pieces.is_empty() && draft.rest.over(&bracket.worth)? * &scale == Value::ONE;
        let scaled = bracket.terms.iter().map(|term| Ok(self.cx.settle(term.over(&scale)?)));
        let mut terms = self.arranged(scaled.collect::<Result<_>>()?)?;
        let looks_negative = !signs.is_one_sided() && terms.first().is_some_and(has_minus);
        if !spread && (signs.within(Signs::NOT_POSITIVE) || looks_negative) {
            (scale, terms) = (-scale, terms.into_iter().map(negated).collect());
        }
        if let Some(positive) = terms.iter().position(|term| !has_minus(term)) {
            terms[..=positive].rotate_right(1);
        }
        let varies = bracket.worth.has(|atom| self.is_variable(atom));
        let (negative, written) = unsigned(Expr::sum(terms));
        let place = match written.kind() {
            Kind::Sum(_) if signs.is_strict() && !varies => Station::Group(usize::MAX),
            Kind::Sum(_) if signs.is_one_sided() => Station::Bracket,
            Kind::Sum(_) => Station::OpenBracket,
            _ => Station::Function,
        };
        draft.take(written, &bracket.worth.over(&if negative { -scale } else { scale })?, bracket.power, place)
    }

    /// Exponentials that lie evenly about a centre are hyperbolic functions: `e^(3x) + e^x` is `2 e^(2x) cosh x`.
    fn take_hyperbolic(&self, draft: &mut Draft, bracket: &SumFactor) -> Result<bool> {
        let cx = self.cx;
        let groups = cx.group(&bracket.terms, |factor| factor.atom.is_exp())?;
        if !(2..=MOST_TERMS).contains(&groups.len()) {
            return Ok(false);
        }
        let product = Value::product(groups.iter().map(|(power, _)| power));
        let centre = cx.magnitude_power(&product, &Rational::new(1, groups.len() as i64))?;
        let mut terms: Vec<Draft> = Vec::new();
        for (power, rising) in &groups {
            let argument = cx.ln(&power.over(&centre)?)?;
            let mirror = (&centre * &centre).over(power)?;
            let Some((_, falling)) = groups.iter().find(|(other, _)| *other == mirror) else { return Ok(false) };
            let (signs, looks_positive) = (cx.sign(&argument), argument.coefficient().is_positive());
            let is_upper = if signs.is_one_sided() { signs.within(Signs::NOT_NEGATIVE) } else { looks_positive };
            if argument.is_zero() {
                terms.push(rising.clone().into());
            } else if is_upper {
                let (even, odd) = (cx.add(rising, falling)?, cx.sub(rising, falling)?);
                for (function, rest) in [(Function::Cosh, even), (Function::Sinh, odd)] {
                    terms.push(Draft::function(self.write(&argument).apply(function), rest));
                    terms.pop_if(|term| term.rest.is_zero());
                }
            }
        }
        let content = terms.iter().fold(Rational::ZERO, |content, term| content.gcd(term.rest.coefficient()));
        let content = if terms.len() == 1 { terms[0].rest.clone() } else { content.into() };
        let write = |term: Draft| self.draft(Draft { rest: term.rest.over(&content)?, ..term });
        let written = terms.into_iter().map(write).collect::<Result<Vec<_>>>()?;
        let place = if written.len() == 1 { Station::Function } else { Station::Bracket };
        draft.take(Expr::sum(written), &bracket.worth.over(&(centre * content))?, bracket.power, place)?;
        Ok(true)
    }

    /// The terms written out in rising powers of what varies, like terms and logarithms gathered.
    fn arranged(&self, terms: Vec<Value>) -> Result<Vec<Expr>> {
        let cx = self.cx;
        if let Some(complement) = self.complement(&terms)? {
            return Ok(vec![complement]);
        }
        let terms = self.with_groups(terms)?;
        let is_kernel = |factor: &Factor| match factor.atom.base() {
            Base::Symbol(_) | Base::Name(..) | Base::Prime(_) | Base::Pi | Base::Sum(_) | Base::Root(_) => {
                self.is_variable(&factor.atom)
            }
            _ => true,
        };
        let mut drafts: Vec<(Value, Draft)> = Vec::new();
        let mut logs: Vec<(Value, Value)> = Vec::new();
        let mut groups = cx.group(&terms, is_kernel)?;
        if matches!(groups.as_slice(), [(kernel, _)] if !kernel.is_one()) {
            groups = terms.iter().map(|term| (term.monic(), term.coefficient().clone().into())).collect();
        }
        for (kernel, times) in groups {
            let (log, others) = kernel.split(|f| matches!(f.atom.base(), Base::Ln(_)) && f.exponent.is_one());
            if kernel.is_one() {
                let constants = terms.iter().filter(|term| !term.factors().iter().any(is_kernel));
                drafts.extend(constants.map(|term| (term.clone(), term.clone().into())));
            } else if log.factors().len() == 1 {
                let times = times * others;
                // Under one logarithm the ratio becomes a power, which has to be small to be read.
                let joins = |shared: &Value| {
                    shared.factors() == times.factors() && (times.coefficient() / shared.coefficient()).digits() <= 2
                };
                match logs.iter_mut().find(|(shared, _)| joins(shared)) {
                    Some((shared, sum)) => *sum = cx.add(sum, &(log * times.over(shared)?))?,
                    None => logs.push((times, log)),
                }
            } else {
                drafts.push((kernel.clone(), (kernel * times).into()));
            }
        }
        for (times, sum) in logs {
            let unit = cx.expand(&sum)?.iter().fold(Rational::ZERO, |unit, term| unit.gcd(term.coefficient()));
            let signs = cx.sign(&sum);
            let flip = sum.as_atom().is_none()
                && (signs.within(Signs::NOT_POSITIVE) || !signs.is_one_sided() && times.coefficient().is_negative());
            let unit = if flip { -unit } else { unit };
            let argument = cx.exp(&sum.scaled(&unit.recip()))?.without_bars();
            let log = self.magnitude(&argument).apply(Function::Ln);
            drafts.push((&times * sum, Draft::function(log, times.scaled(&unit))));
        }
        drafts.arrange_by_key(|(key, _)| {
            let latest = key.atoms().map(|atom| self.place(atom)).filter(|place| *place > Station::Bracket).max();
            let degree = |varying: bool| {
                let own =
                    key.factors().iter().filter(|f| self.is_variable(&f.atom) == varying && !f.atom.is_constant());
                own.fold(Rational::ZERO, |sum, factor| sum + factor.exponent.abs())
            };
            (latest, degree(true), degree(false), key.atoms().map(|atom| self.place(atom)).collect::<Vec<_>>())
        });
        let written = drafts.into_iter().map(|(_, draft)| self.draft(draft)).collect::<Result<Vec<_>>>()?;
        Ok(written.into_iter().flat_map(terms_of).collect())
    }

    /// `1 - erf` is `erfc`, and `pi/2 - asin` is `acos`.
    fn complement(&self, terms: &[Value]) -> Result<Option<Expr>> {
        let [a, b] = terms else { return Ok(None) };
        for (constant, other) in [(a, b), (b, a)] {
            for atom in other.atoms() {
                let (whole, function, argument) = match atom.base() {
                    Base::Apply(Function::Erf, x) => (Value::ONE, Function::Erfc, x),
                    Base::Apply(Function::Asin, x) => (self.cx.pi().scaled(&Rational::HALF), Function::Acos, x),
                    _ => continue,
                };
                let rest = constant.over(&whole)?;
                if -other == &rest * Value::from(atom) {
                    return self.draft(Draft::function(self.write(argument).apply(function), rest)).map(Some);
                }
            }
        }
        Ok(None)
    }

    /// Finds the author's groups inside a longer sum: `8h + 3c Ts - 3c Tw` is `8h + 3c (Ts - Tw)`.
    fn with_groups(&self, mut terms: Vec<Value>) -> Result<Vec<Value>> {
        for group in self.style.groups.iter().flat_map(|(_, worth)| worth.atoms()) {
            let Some(summands) = group.as_sum().filter(|own| own.len() < terms.len().min(4)) else { continue };
            let divides =
                |factor: &Factor| summands[0].factor_of(&factor.atom).is_none() || factor.exponent.is_positive();
            let mut index = 0;
            while let Some(term) = terms.get(index) {
                let times = term.over(&summands[0])?;
                let members: Vec<Value> = summands.iter().map(|summand| summand * &times).collect();
                index += 1;
                if members.iter().all(|member| terms.contains(member)) && times.factors().iter().all(divides) {
                    terms.retain(|term| !members.contains(term));
                    terms.push(times * Value::from(group));
                    (terms, index) = (self.cx.collect(terms)?, 0);
                }
            }
        }
        Ok(terms)
    }
}
