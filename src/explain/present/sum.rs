//! Sums: the ways to scale them, and the order and grouping of their terms.

use super::Formatter;
use super::product::{Draft, Part, Position};
use crate::base::{Rational, Signs};
use crate::engine::kernel::{Atom, Base, Factor, Result, Value};
use crate::expr::{Expr, Function, Kind, negated, unsigned};

/// A sum that is a factor of a product, multiplied out.
struct Bracket {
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
        let has_exponentials = |bracket: &Bracket| bracket.terms.iter().flat_map(Value::atoms).any(Atom::is_exp);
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
            if form == Exponentials::Hyperbolic
                && way.rest.atoms().any(Atom::is_exp)
                && !way.rest.atoms().any(|atom| atom.angle().is_some())
            {
                continue;
            }
            let Some((bracket, scale)) = last else {
                ways.push(way);
                continue;
            };
            let outside = way.rest.over(&bracket.worth)?;
            let mut scales = vec![scale];
            if bracket.terms.len() <= 6 {
                if way.pieces.is_empty() && outside.factors().iter().all(|factor| factor.atom.as_sum().is_none()) {
                    scales.push(outside.recip()?);
                }
                // Dividing by a term starts the sum with a number, which pays where it cancels a divisor.
                let cancels = |factor: &Factor| factor.atom.is_exp() || outside.exponent_of(&factor.atom).is_negative();
                let fixed = |term: &Value| {
                    term.factors().iter().all(|factor| cancels(factor) || !self.is_variable(&factor.atom))
                };
                scales.extend(
                    bracket
                        .terms
                        .iter()
                        .filter(|term| term.factors().iter().any(cancels) && fixed(term))
                        .take(4)
                        .map(Value::monic),
                );
            }
            scales.dedup();
            for scale in scales {
                ways.push(way.clone());
                ways.last_mut().map_or(Ok(()), |way| self.take_scaled(way, bracket, &scale))?;
            }
        }
        Ok(ways)
    }

    /// The sums among the factors. Those that multiply out to something shorter are joined again.
    fn brackets(&self, value: &Value) -> Result<Vec<Bracket>> {
        let mut brackets: Vec<Bracket> = Vec::new();
        for Factor { atom, exponent, .. } in value.factors() {
            let (Some(terms), Some(power)) = (atom.as_sum(), exponent.to_i64()) else { continue };
            let mut bracket = Bracket { worth: atom.into(), terms: terms.to_vec(), power };
            let mut index = 0;
            while let Some(other) = brackets.get(index) {
                let worth = &other.worth * &bracket.worth;
                let terms = if other.power == power { self.cx.expand(&worth)? } else { Vec::new() };
                index += 1;
                if terms.len() == 2 {
                    brackets.remove(index - 1);
                    (bracket, index) = (Bracket { worth, terms, power }, 0);
                }
            }
            brackets.push(bracket);
        }
        Ok(brackets)
    }

    /// The exponential to divide by so that those in the sum decay.
    fn exponential_scale(&self, bracket: &Bracket) -> Result<Value> {
        let mut largest = Value::ONE;
        for term in &bracket.terms {
            let exponential = term.split(|factor| factor.atom.is_exp()).0;
            if !exponential.is_constant()
                && self.cx.sign(&self.cx.ln(&exponential.over(&largest)?)?).within(Signs::NOT_NEGATIVE)
            {
                largest = exponential;
            }
        }
        Ok(largest)
    }

    fn take_scaled(&self, draft: &mut Draft, bracket: &Bracket, scale: &Value) -> Result<()> {
        let mut scale = scale.clone();
        let signs = self.cx.sign(&bracket.worth.over(&scale)?);
        let scaled = |scale: &Value| {
            bracket.terms.iter().map(|term| Ok(self.cx.settle(term.over(scale)?))).collect::<Result<Vec<_>>>()
        };
        let spread = draft.pieces.is_empty() && draft.rest.over(&bracket.worth)? * &scale == Value::ONE;
        let mut terms = self.arranged(scaled(&scale)?)?;
        if !spread
            && (signs.within(Signs::NOT_POSITIVE)
                || !signs.is_one_sided() && terms.first().is_some_and(|term| unsigned(term.clone()).0))
        {
            (scale, terms) = (-scale, terms.into_iter().map(negated).collect());
        }
        if let Some(positive) = terms.iter().position(|term| !unsigned(term.clone()).0) {
            terms[..=positive].rotate_right(1);
        }
        let written = Expr::sum(terms);
        let varies = bracket.worth.has(|atom| self.is_variable(atom));
        let (negative, written) = unsigned(written);
        let place = match written.kind() {
            Kind::Sum(_) if signs.is_strict() && !varies => Position::Group(usize::MAX),
            Kind::Sum(_) if signs.is_one_sided() => Position::Bracket,
            Kind::Sum(_) => Position::OpenBracket,
            _ => Position::Function,
        };
        draft.take(written, &bracket.worth.over(&if negative { -scale } else { scale })?, bracket.power, place)
    }

    /// Exponentials that lie evenly about a centre are hyperbolic functions.
    fn take_hyperbolic(&self, draft: &mut Draft, bracket: &Bracket) -> Result<bool> {
        let cx = self.cx;
        let groups = cx.group(&bracket.terms, |factor| factor.atom.is_exp())?;
        if groups.len() < 2 || groups.len() > 6 {
            return Ok(false);
        }
        let centre = cx.magnitude_power(
            &Value::product(groups.iter().map(|(power, _)| power)),
            &Rational::new(1, groups.len() as i64),
        )?;
        let mut terms: Vec<Draft> = Vec::new();
        for (power, rising) in &groups {
            let argument = cx.ln(&power.over(&centre)?)?;
            let mirror = (&centre * &centre).over(power)?;
            let Some((_, falling)) = groups.iter().find(|(other, _)| *other == mirror) else { return Ok(false) };
            let signs = cx.sign(&argument);
            if argument.is_zero() {
                terms.push(rising.clone().into());
            } else if if signs.is_one_sided() {
                signs.within(Signs::NOT_NEGATIVE)
            } else {
                argument.coefficient().is_positive()
            } {
                for (function, rest) in
                    [(Function::Cosh, cx.add(rising, falling)?), (Function::Sinh, cx.sub(rising, falling)?)]
                {
                    let pieces =
                        vec![Part { base: self.write(&argument).apply(function), power: 1, place: Position::Function }];
                    terms.extend((!rest.is_zero()).then_some(Draft { pieces, rest }));
                }
            }
        }
        let content = terms.iter().fold(Rational::ZERO, |content, term| content.gcd(term.rest.coefficient()));
        let content = if terms.len() == 1 { terms[0].rest.clone() } else { content.into() };
        let written = terms
            .into_iter()
            .map(|term| self.draft(Draft { rest: term.rest.over(&content)?, ..term }))
            .collect::<Result<Vec<_>>>()?;
        let place = if written.len() == 1 { Position::Function } else { Position::Bracket };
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
        let is_kernel = |factor: &Factor| {
            let plain = matches!(
                factor.atom.base(),
                Base::Symbol(_) | Base::Name(..) | Base::Prime(_) | Base::Pi | Base::Sum(_) | Base::Root(_)
            );
            !plain || self.is_variable(&factor.atom)
        };
        let mut drafts: Vec<(Value, Draft)> = Vec::new();
        let mut logs: Vec<(Value, Value)> = Vec::new();
        let mut groups = cx.group(&terms, is_kernel)?;
        if matches!(groups.as_slice(), [(kernel, _)] if !kernel.is_one()) {
            groups = terms.iter().map(|term| (term.monic(), term.coefficient().clone().into())).collect();
        }
        for (kernel, times) in groups {
            let (log, others) =
                kernel.split(|factor| matches!(factor.atom.base(), Base::Ln(_)) && factor.exponent.is_one());
            if kernel.is_one() {
                drafts.extend(
                    terms
                        .iter()
                        .filter(|term| !term.factors().iter().any(is_kernel))
                        .map(|term| (term.clone(), term.clone().into())),
                );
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
            let pieces =
                vec![Part { base: self.magnitude(&argument).apply(Function::Ln), power: 1, place: Position::Function }];
            drafts.push((&times * sum, Draft { pieces, rest: times.scaled(&unit) }));
        }
        drafts.sort_by_cached_key(|(key, _)| {
            let latest = key.atoms().map(|atom| self.place(atom)).filter(|place| *place > Position::Bracket).max();
            let degree = |varying: bool| {
                key.factors()
                    .iter()
                    .filter(|f| self.is_variable(&f.atom) == varying && !f.atom.is_constant())
                    .fold(Rational::ZERO, |sum, f| sum + f.exponent.abs())
            };
            (latest, degree(true), degree(false), key.atoms().map(|atom| self.place(atom)).collect::<Vec<_>>())
        });
        let written = drafts.into_iter().map(|(_, draft)| self.draft(draft)).collect::<Result<Vec<_>>>()?;
        Ok(written
            .into_iter()
            .flat_map(|term| if let Kind::Sum(inner) = term.kind() { inner.clone() } else { vec![term] })
            .collect())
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
                    let pieces =
                        vec![Part { base: self.write(argument).apply(function), power: 1, place: Position::Function }];
                    return self.draft(Draft { pieces, rest }).map(Some);
                }
            }
        }
        Ok(None)
    }

    /// Finds the author's groups inside a longer sum: `8h + 3c Ts - 3c Tw` is `8h + 3c (Ts - Tw)`.
    fn with_groups(&self, mut terms: Vec<Value>) -> Result<Vec<Value>> {
        let cx = self.cx;
        for group in self.style.groups.iter().flat_map(|(_, worth)| worth.atoms()) {
            let Some(summands) = group.as_sum().filter(|summands| summands.len() < terms.len() && summands.len() <= 3)
            else {
                continue;
            };
            let mut index = 0;
            while let Some(term) = terms.get(index) {
                let times = term.over(&summands[0])?;
                let members: Vec<Value> = summands.iter().map(|summand| summand * &times).collect();
                index += 1;
                if members.iter().all(|member| terms.contains(member))
                    && times
                        .factors()
                        .iter()
                        .all(|f| summands[0].factor_of(&f.atom).is_none() || f.exponent.is_positive())
                {
                    terms.retain(|term| !members.contains(term));
                    terms.push(times * Value::from(group));
                    (terms, index) = (cx.collect(terms)?, 0);
                }
            }
        }
        Ok(terms)
    }
}
