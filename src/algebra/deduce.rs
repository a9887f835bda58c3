//! The sign of a value, from the facts. Every rule only narrows the set of signs that are possible.

use super::{Algebra, Atom, Base, End, Factor, Result, Signs, Special, Speller, Value};
use crate::numeric;
use crate::written::{NoDefinitions, Rational};

/// How many rules may be chained.
const DEPTH: u8 = 4;

/// The most work that the search for one sign may take.
const ALLOWANCE: usize = 8_000;

impl Algebra {
    /// The signs it may have, where it is defined and the facts hold.
    pub fn sign(&self, value: &Value) -> Signs {
        self.sign_until(value, Signs::NONE)
    }

    /// Stops searching once the signs are within `enough`.
    pub fn sign_until(&self, value: &Value, enough: Signs) -> Signs {
        let (mut signs, deepest) = (Signs::ANY, self.depth_left.get().unwrap_or(DEPTH));
        let had_allowance = self.work_left() > 4 * ALLOWANCE;
        self.with_at_most(ALLOWANCE.min(self.work_left() / 2), || {
            for depth in 0..=deepest {
                signs = signs & self.sign_within(value, depth);
                if signs.is_settled() || signs.within(enough) {
                    return;
                }
            }
            // A search that ran out of its whole allowance would do so again.
            for atom in value.atoms().filter(|_| had_allowance) {
                self.facts
                    .borrow_mut()
                    .found
                    .entry(atom.clone())
                    .and_modify(|(_, searched)| *searched = deepest.max(*searched));
            }
        });
        signs
    }

    pub(super) fn sign_of_atom(&self, atom: &Atom) -> Signs {
        if atom.is_always_positive() { Signs::POSITIVE } else { self.sign(&atom.into()) }
    }

    /// Whether the value has one of these signs with no search at all.
    pub fn is_plainly(&self, value: &Value, signs: Signs) -> bool {
        value.atoms().all(Atom::is_always_positive) && self.sign_within(value, 0).within(signs)
    }

    pub fn is_nonzero(&self, value: &Value) -> bool {
        self.sign_until(value, Signs::NOT_ZERO).within(Signs::NOT_ZERO)
    }

    /// Whether the facts that concern the value are shown to contradict each other.
    pub fn contradicts(&self, about: &Value) -> bool {
        self.facts_about(about).iter().any(|(value, signs)| {
            let deduced = |atom: &Atom| self.with_at_most(ALLOWANCE, || self.deduce(atom, DEPTH - 1, Signs::ANY));
            !self.sign(value).meets(*signs) || value.atoms().any(|atom| !deduced(atom).meets(self.sign_of_atom(atom)))
        })
    }

    pub(super) fn sign_within(&self, value: &Value, depth: u8) -> Signs {
        let of_factors = |value: &Value| {
            let start = Signs::from(value.coefficient.cmp(&Rational::ZERO));
            value
                .factors
                .iter()
                .fold(start, |signs, factor| signs * raised(self.atom_within(&factor.atom, depth), factor))
        };
        let mut signs = of_factors(value);
        if value.factors.len() > 1 && !signs.is_settled() {
            // A fact about a product says nothing of its factors, but settles a value that holds them all.
            for (fact, known) in self.facts_about(value).into_iter().filter(|(fact, _)| fact.factors.len() > 1) {
                let holds = |factor: &Factor| {
                    value.factor_of(&factor.atom).is_some_and(|own| own.odd == factor.odd && !own.exponent.is_zero())
                };
                let (shared, others) = fact.split(|factor| holds(factor) && !factor.exponent.is_zero());
                let others = of_factors(&others);
                if shared.factors.len() > 1 && (others.is_strict() || !known.meets(Signs::ZERO)) {
                    let rest = value.split(|factor| shared.factor_of(&factor.atom).is_some()).1;
                    signs = signs & (known * (others & Signs::NOT_ZERO) * of_factors(&rest));
                }
            }
        }
        signs
    }

    fn atom_within(&self, atom: &Atom, depth: u8) -> Signs {
        if atom.is_always_positive() {
            return Signs::POSITIVE;
        }
        let mut signs = Signs::ANY;
        {
            let facts = self.facts.borrow();
            match facts.found.get(atom) {
                Some((found, searched)) if *searched >= depth || found.is_settled() => return *found,
                Some((found, _)) => signs = *found,
                None => {
                    signs = facts
                        .suppositions
                        .iter()
                        .filter_map(|open| open.found_below.get(atom))
                        .fold(signs, |a, b| a & b.0)
                }
            }
        }
        if self.spend(4).is_err() && (depth > 0 || atom.height() > 2) {
            return signs;
        }
        // Entered before the search, this ends any circle of rules that comes back to the atom.
        let remember = |signs: Signs, depth: u8| self.facts.borrow_mut().found.insert(atom.clone(), (signs, depth));
        remember(signs, depth);
        if !signs.is_settled() {
            signs = signs & self.stated(atom, depth);
            remember(signs, depth);
        }
        if !signs.is_settled() {
            signs = self.deduce(atom, depth, signs);
        }
        remember(signs, if self.is_exhausted() { 0 } else { depth });
        if signs == Signs::POSITIVE && self.supposition() == 0 {
            atom.mark_always_positive();
        }
        signs
    }

    /// What the facts in which the atom is a factor leave possible.
    fn stated(&self, atom: &Atom, depth: u8) -> Signs {
        let mut signs = Signs::ANY;
        for (fact, known) in self.facts_about(&atom.into()) {
            if let Some(own) = fact.factor_of(atom) {
                let rest = fact.split(|factor| factor.atom == *atom).1;
                let start = Signs::from(rest.coefficient.cmp(&Rational::ZERO));
                let of = |factor: &Factor| raised(self.atom_within(&factor.atom, depth.saturating_sub(1)), factor);
                let rest = rest.factors.iter().fold(start, |signs, factor| signs * of(factor));
                let possible = |sign: &Signs| match *sign {
                    Signs::ZERO if own.exponent.is_zero() => true,
                    sign => (raised(sign, own) * rest).meets(known),
                };
                signs = signs.each().filter(possible).fold(Signs::NONE, |all, sign| all | sign);
            }
        }
        signs
    }

    /// Narrows `signs` by what the atom is.
    fn deduce(&self, atom: &Atom, depth: u8, mut signs: Signs) -> Signs {
        let outer = self.depth_left.replace(Some(depth.saturating_sub(1)));
        signs = self.by_rules(atom, depth, signs & self.by_definition(atom, depth).unwrap_or(Signs::ANY));
        self.depth_left.set(outer);
        signs
    }

    fn by_rules(&self, atom: &Atom, depth: u8, mut signs: Signs) -> Signs {
        if !signs.is_settled() && atom.is_constant() {
            signs = signs
                & atom.constant_signs(|| {
                    let spelled = Speller::default().value(&atom.into());
                    let affordable = self.spend(200 + spelled.nodes().len()).is_ok() || !atom.is_deep();
                    affordable.then(|| numeric::rough_sign(&spelled)).flatten().map_or(Signs::ANY, Signs::from)
                });
        }
        let alone = [Value::from(atom)];
        let terms = atom.as_sum().unwrap_or(&alone);
        // The bounds of a wave say nothing of its sign.
        if depth == 0
            || signs.is_settled()
            || atom.is_deep()
            || atom.angle().is_some() && self.is_unconstrained(atom)
            || self.takes_both_signs(terms, false)
        {
            return signs;
        }
        type Rule = fn(&Algebra, &[Value], u8) -> Result<Signs>;
        let rules: [Rule; 4] =
            [Algebra::by_bounds, Algebra::by_discriminant, Algebra::by_comparing, Algebra::by_unfolding];
        for rule in rules {
            if !signs.is_settled() && !self.is_exhausted() {
                signs = signs & rule(self, terms, depth - 1).unwrap_or(Signs::ANY);
            }
        }
        signs
    }

    /// Whether something that is free to grow and shrink lets terms of either sign win. It only saves a search.
    /// Unless asked for `surely`, it trusts that a coefficient which does not look like zero is not.
    pub(super) fn takes_both_signs(&self, terms: &[Value], surely: bool) -> bool {
        let atoms = atoms_of(terms);
        let is_free = |free: &&&Atom| match free.base() {
            Base::Symbol(_) => {
                atoms.iter().all(|other| other == *free || !other.depends_on(free)) && self.is_unconstrained(free)
            }
            Base::Unknown { .. } => self.is_unconstrained(free),
            _ => false,
        };
        atoms.iter().rev().filter(is_free).take(4).any(|free| {
            let powers = || terms.iter().map(|term| term.exponent_of(free));
            let signs_at = |power: Option<Rational>| {
                let group = terms.iter().filter(|term| Some(term.exponent_of(free)) == power);
                let coefficient = self.sum(group.map(|term| term.split(|factor| factor.atom == **free).1));
                coefficient.map_or(Signs::ANY, |coefficient| self.sign_within(&coefficient, 0))
            };
            let is_odd = powers().max().is_some_and(|top| top.is_odd())
                && terms.iter().filter_map(|term| term.factor_of(free)).all(Factor::is_whole);
            if is_odd && self.atom_within(free, 0) == Signs::ANY {
                return !surely || signs_at(powers().max()).is_strict();
            }
            signs_at(powers().max()) * signs_at(powers().min()) == Signs::NEGATIVE
        })
    }

    fn by_definition(&self, atom: &Atom, depth: u8) -> Result<Signs> {
        let sign = |value: &Value| self.sign_within(value, depth);
        // The sign of a wave that is positive from `start` half turns on, if its angle stays within one arch.
        let arch = |x: &Value, start: Rational| -> Result<Signs> {
            let past = |turns: i64| {
                Ok::<_, super::Failure>(sign(&self.sub(x, &self.pi().scaled(&(&start + Rational::from(turns))))?))
            };
            let first = past(0)?;
            let (from, to, side) = match first {
                _ if first.within(Signs::NOT_POSITIVE) => (past(-1)?, first, Signs::NEGATIVE),
                _ if !first.within(Signs::NOT_NEGATIVE) => return Ok(Signs::ANY),
                _ => match past(1)? {
                    second if second.within(Signs::NOT_NEGATIVE) => (second, past(2)?, Signs::NEGATIVE),
                    second => (first, second, Signs::POSITIVE),
                },
            };
            let gaps = from | -to;
            Ok(if gaps.within(Signs::NOT_NEGATIVE) { side | gaps & Signs::ZERO } else { Signs::ANY })
        };
        Ok(match atom.base() {
            Base::Prime(_) | Base::Pi | Base::Exp(_) => Signs::POSITIVE,
            Base::Symbol(_) | Base::Unknown { .. } | Base::Root(_) => Signs::ANY,
            Base::Parity { .. } => Signs::NOT_ZERO,
            Base::Name(_, x) | Base::Apply(Special::Asin | Special::Atan | Special::Erf, x) => sign(x),
            Base::Sum(terms) => terms.iter().fold(Signs::ZERO, |signs, term| signs + sign(term)),
            Base::Ln(inner) => sign(&self.sub(&self.abs(&inner.into()), &Value::ONE)?),
            Base::Apply(Special::Gamma, x) if sign(x).within(Signs::NOT_NEGATIVE) => Signs::POSITIVE,
            Base::Apply(Special::Gamma, _) => Signs::NOT_ZERO,
            Base::Apply(..) if atom.is_constant() => Signs::ANY,
            Base::Apply(Special::Sin, x) => arch(x, Rational::ZERO)?,
            Base::Apply(Special::Cos, x) => arch(x, -Rational::HALF)?,
            Base::Cases { then, otherwise, .. } if depth == 0 => sign(then) | sign(otherwise),
            Base::Integral { .. } if depth == 0 => Signs::ANY,
            Base::Cases { test, signs, then, otherwise } => {
                let branch =
                    |signs: Signs, value: &Value| self.supposing(test, signs, || self.sign_within(value, depth - 1));
                branch(*signs, then) | branch(!*signs, otherwise)
            }
            Base::Integral { of, over, lower, upper, .. } => {
                self.sign_of_integral(of, over, lower, upper, depth - 1)?
            }
        })
    }

    fn sign_of_integral(&self, of: &Value, over: &Atom, lower: &End, upper: &End, depth: u8) -> Result<Signs> {
        let inside = self.between(over, lower, upper, Signs::POSITIVE, || self.sign_within(of, depth))?;
        let inside = if inside.is_one_sided() && inside != Signs::NONE { inside } else { Signs::ANY };
        Ok(inside * self.order(lower, upper)?)
    }

    /// The bounds on an atom: each a value, with the signs of the atom less that value.
    pub(super) fn bounds(&self, atom: &Atom, depth: u8) -> Result<Vec<(Value, Signs)>> {
        let mut bounds = Vec::new();
        let mut both_sides = |bound: Value, gap: Signs| bounds.extend([(-&bound, gap), (bound, -gap)]);
        match atom.base() {
            Base::Apply(Special::Sin | Special::Cos, _) => both_sides(Value::ONE, Signs::NOT_NEGATIVE),
            Base::Apply(Special::Erf, _) => both_sides(Value::ONE, Signs::POSITIVE),
            Base::Apply(Special::Asin, _) => both_sides(self.pi().scaled(&Rational::HALF), Signs::NOT_NEGATIVE),
            Base::Apply(Special::Atan, _) => both_sides(self.pi().scaled(&Rational::HALF), Signs::POSITIVE),
            Base::Exp(argument) => bounds.push((Value::ONE, self.sign_within(argument, depth))),
            _ => {}
        }
        for (fact, _) in self.facts_about(&atom.into()) {
            for sum in fact.atoms() {
                let Some(terms) = sum.as_sum().filter(|terms| terms.iter().any(|term| term.factor_of(atom).is_some()))
                else {
                    continue;
                };
                if let Some([intercept, slope]) = self.polynomial_of(terms, atom)?.as_deref() {
                    let rising = self.sign_within(slope, depth);
                    if rising.is_strict() {
                        bounds.push((-intercept.over(slope)?, self.atom_within(sum, depth) * rising));
                    }
                }
            }
        }
        bounds.retain(|(_, gap)| gap.is_one_sided());
        Ok(bounds)
    }

    /// With a bound `b` on an atom `v`: `p(v) = p(b) + (v - b) q`.
    fn by_bounds(&self, terms: &[Value], depth: u8) -> Result<Signs> {
        let mut signs = Signs::ANY;
        for atom in atoms_of(terms).into_iter().rev().filter(|atom| !atom.is_constant()) {
            let mut bounds = self.bounds(atom, depth)?;
            let Some(polynomial) = (!bounds.is_empty()).then(|| self.polynomial_of(terms, atom)).transpose()?.flatten()
            else {
                continue;
            };
            bounds.truncate(8);
            for (bound, gap) in bounds {
                let (quotient, remainder) = self.long_division(&polynomial, &[-bound, Value::ONE])?;
                let slope = gap * self.sign_within(&self.evaluate(&quotient, &atom.into())?, depth);
                if slope.is_one_sided() {
                    signs = signs
                        & (slope + remainder.first().map_or(Signs::ZERO, |at_bound| self.sign_within(at_bound, depth)));
                }
                if signs.is_settled() {
                    return Ok(signs);
                }
            }
        }
        Ok(signs)
    }

    /// A quadratic with no real root has the sign of its leading coefficient.
    fn by_discriminant(&self, terms: &[Value], depth: u8) -> Result<Signs> {
        let two = Rational::from(2);
        for atom in atoms_of(terms).into_iter().filter(|atom| terms.iter().any(|term| term.exponent_of(atom) == two)) {
            if let Some([c, b, a]) = self.polynomial_of(terms, atom)?.as_deref() {
                let lead = self.sign_within(a, depth);
                if lead.is_strict() {
                    let room = -self.sign_within(&self.discriminant(a, b, c)?, depth);
                    if room.within(Signs::NOT_NEGATIVE) {
                        return Ok(lead * (room | Signs::POSITIVE));
                    }
                }
            }
        }
        Ok(Signs::ANY)
    }

    /// Where two parts pull opposite ways, compares their powers, logarithms or exponentials.
    fn by_comparing(&self, terms: &[Value], depth: u8) -> Result<Signs> {
        if terms.len() > 1
            && let Some(product) = self.exponentiated(terms)?
        {
            return Ok(self.sign_within(&self.sub(&product, &Value::ONE)?, depth));
        }
        // High powers of long sums cost far more than they ever show.
        let is_affordable =
            |(.., power): &(Value, Value, Option<i64>)| terms.len() == 2 || power.is_none_or(|power| power <= 3);
        for (a, b, power) in self.opposed_parts(terms, &|_| true)?.into_iter().filter(is_affordable) {
            let (first, second) = (self.sign_within(&a, depth), self.sign_within(&b, depth));
            if (first + second).is_one_sided() {
                return Ok(first + second);
            }
            let larger = match power {
                Some(power) => self.sub(&self.abs(&a).powi(power)?, &self.abs(&b).powi(power)?)?,
                None if first.is_strict() && second.is_strict() => self.ln(&a.over(&b)?)?,
                None => continue,
            };
            // The part of larger magnitude decides.
            let outcome = |larger: Signs| match larger {
                Signs::POSITIVE => first & Signs::NOT_ZERO,
                Signs::NEGATIVE => second & Signs::NOT_ZERO,
                _ => Signs::ZERO | (first & second),
            };
            let signs = self.sign_within(&larger, depth).each().fold(Signs::NONE, |all, larger| all | outcome(larger));
            if signs != Signs::ANY {
                return Ok(signs);
            }
        }
        Ok(Signs::ANY)
    }

    /// Ways to write terms as `a + b`, so that a power of both loses a root or an absolute value, or
    /// (with no power) so that their logarithms lose the exponentials.
    pub fn opposed_parts(
        &self,
        terms: &[Value],
        select: &dyn Fn(&Atom) -> bool,
    ) -> Result<Vec<(Value, Value, Option<i64>)>> {
        let mut ways = Vec::new();
        let rough = |atom: &&Atom| {
            select(atom)
                && !atom.is_exp()
                && terms.iter().filter_map(|term| term.factor_of(atom)).any(|f| !f.is_whole())
        };
        for atom in atoms_of(terms).into_iter().rev().filter(rough).take(3) {
            let kind = |term: &Value| {
                term.factor_of(atom).map_or((Rational::ZERO, false), |f| {
                    (&f.exponent - f.exponent.floor(), f.odd != f.exponent.floor().is_odd())
                })
            };
            let (a, b): (Vec<Value>, Vec<Value>) =
                terms.iter().cloned().partition(|term| kind(term) == kind(&terms[0]));
            if let Some(first) = b.first().map(kind).filter(|first| b.iter().all(|term| kind(term) == *first)) {
                let power =
                    first.0.gcd(&kind(&terms[0]).0).gcd(&Rational::ONE).recip().to_i64().map(|power| power.max(2));
                if power.is_some_and(|power| power <= 12 || terms.len() == 2 && power <= 200) {
                    ways.push((self.sum(a)?, self.sum(b)?, power));
                }
            }
        }
        if terms.iter().flat_map(Value::atoms).any(Atom::is_exp)
            && let [(a, times_a), (b, times_b)] =
                self.group(terms, |factor| factor.atom.is_exp() && select(&factor.atom))?.as_slice()
        {
            ways.push((a * times_a, b * times_b, None));
        }
        Ok(ways)
    }

    /// The exponential of terms that are all whole multiples of logarithms.
    pub fn exponentiated(&self, terms: &[Value]) -> Result<Option<Value>> {
        let is_log = |term: &Value| matches!(term.monic().as_atom().map(Atom::base), Some(Base::Ln(_)));
        let content = terms.iter().fold(Rational::ZERO, |content, term| content.gcd(&term.coefficient));
        if !terms.iter().all(is_log) {
            return Ok(None);
        }
        let powers = terms.iter().map(|term| self.exp(&term.scaled(&content.recip()))).collect::<Result<Vec<_>>>()?;
        Ok(Some(Value::product(&powers)))
    }

    fn by_unfolding(&self, terms: &[Value], depth: u8) -> Result<Signs> {
        if terms.len() < 2
            || !terms.iter().any(Value::has_names)
            || terms.iter().flat_map(Value::atoms).any(Atom::is_deep)
        {
            return Ok(Signs::ANY);
        }
        let unfolded = terms.iter().map(|term| self.unfold(term)).collect::<Result<Vec<_>>>()?;
        Ok(self.sign_within(&self.sum(unfolded)?, depth + 1))
    }
}

/// The signs of a factor whose atom has `signs`.
fn raised(signs: Signs, factor: &Factor) -> Signs {
    let signs = match factor.exponent.cmp(&Rational::ZERO) {
        std::cmp::Ordering::Greater => signs,
        std::cmp::Ordering::Equal if signs == Signs::ZERO => Signs::POSITIVE,
        _ => signs & Signs::NOT_ZERO,
    };
    if factor.odd { signs } else { signs.abs() }
}

/// The distinct atoms that are factors of the terms, oldest first.
pub(super) fn atoms_of(terms: &[Value]) -> Vec<&Atom> {
    let mut atoms: Vec<&Atom> = terms.iter().flat_map(Value::atoms).collect();
    atoms.sort();
    atoms.dedup();
    atoms
}
