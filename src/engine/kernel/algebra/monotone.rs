//! The costlier ways to a sign: splitting into cases, slopes, and enclosures over a box.

use super::{Algebra, Atom, Base, Certainty, End, Result, Value, proof::Prover, try_map};
use crate::base::{Limit, Rational, Signs};
use crate::engine::numeric::{self, Range};
use crate::expr::{Method, NoDefinitions};

impl Prover<'_> {
    pub fn signs(&self, value: &Value, enough: Signs) -> Signs {
        self.share(3, || self.search_sign(value, enough, Limit::SignDepth.most() as u8)).unwrap_or(Signs::ANY)
            & self.sign(value)
    }

    fn search_sign(&self, value: &Value, enough: Signs, depth: u8) -> Result<Signs> {
        let done = |signs: Signs| signs.is_settled() || signs.within(enough);
        let mut signs = self.sign_until(value, enough);
        if done(signs) {
            return Ok(signs);
        }
        if depth == 0 {
            self.stop_at(Limit::SignDepth);
            return Ok(signs);
        }
        if value.is_constant() {
            let exact = numeric::compare(&value.to_expr(), &0.into(), &Vec::new(), &NoDefinitions);
            self.method.set(Method::Enclosure);
            return Ok(signs & exact.map_or(Signs::ANY, Signs::from));
        }
        if let Some((test, side)) = self.fork(value) {
            let search = |value: Value| self.search_sign(&value, enough, depth - 1);
            let inside = || self.in_branch(value, &test)?.map_or(Ok(Signs::NONE), search);
            signs = signs & (self.supposing(&test, side, inside)? | self.supposing(&test, !side, inside)?);
            self.method.set(Method::Cases);
            return Ok(signs);
        }
        self.scoped(|| {
            let is_mixed = |atom: &Atom| atom.as_sum().is_some_and(|sum| self.takes_both_signs(sum, Certainty::Likely));
            let is_compound = |atom: &Atom| atom.as_symbol().is_none() && !atom.is_deep();
            let is_open = |atom: &&Atom| !self.sign_of_atom(atom).is_strict() && is_compound(atom) && !is_mixed(atom);
            for atom in value.atoms().filter(is_open) {
                let (method, found) = match self.on_box(atom)? {
                    Signs::ANY => (Method::Slope, self.by_slope(atom, depth)?),
                    strict => (Method::Enclosure, strict),
                };
                self.method.set(method);
                self.assume(&atom.into(), found);
                signs = signs & self.sign_until(value, enough);
                if done(signs) {
                    break;
                }
            }
            Ok(signs)
        })
    }

    fn on_box(&self, atom: &Atom) -> Result<Signs> {
        let value = Value::from(atom);
        let variables = value.variables();
        if value.has_unknown_function() {
            return Ok(Signs::ANY);
        }
        if let Err(limit) = Limit::BoxSymbols.allow(variables.len()) {
            self.stop_at(limit);
            return Ok(Signs::ANY);
        }
        self.spend(10_000)?;
        let ranges = Vec::from_iter(try_map(&variables, |variable| self.range_of(variable))?.into_iter().flatten());
        Ok(numeric::sign_on(&value.to_expr(), &ranges).map_or(Signs::ANY, Signs::from))
    }

    /// The mean value theorem, from a bound of one variable, or from zero on either side of it.
    fn by_slope(&self, atom: &Atom, depth: u8) -> Result<Signs> {
        let value = Value::from(atom);
        let mut signs = Signs::ANY;
        for variable in value.variables().iter().take(3) {
            let from = |start: &Value, gap| self.risen_from(&value, variable, start, gap, depth).unwrap_or(Signs::ANY);
            let either_side = |start: &Value| -> Result<Signs> {
                let past = self.sub(&variable.into(), start)?;
                let sides = [Signs::NOT_NEGATIVE, Signs::NOT_POSITIVE].map(|side| side & self.sign(&past));
                let sides = sides.into_iter().filter(|side| side.meets(Signs::NOT_ZERO));
                let found = sides.map(|side| self.supposing(&past, side, || from(start, side)));
                Ok(found.reduce(|a, b| a | b).unwrap_or(Signs::ANY))
            };
            let mut starts: Vec<Value> = self.ends_of(variable)?.into_iter().map(|(bound, _)| bound).collect();
            starts.extend(Vec::from_iter([Value::ZERO, Value::ONE].into_iter().filter(|own| !starts.contains(own))));
            let level = self.derivative(&value, variable).and_then(|slope| self.roots(&slope, variable));
            starts.extend(level.into_iter().flat_map(|roots| roots.candidates).map(|root| root.value).take(2));
            for start in &starts {
                signs = signs & either_side(start)?;
                if signs.is_one_sided() {
                    return Ok(signs);
                }
            }
        }
        Ok(signs)
    }

    /// The signs of `f(x) = f(start) + (x - start) f'(t)`, where `x - start` has the signs `gap`.
    fn risen_from(&self, value: &Value, variable: &Atom, start: &Value, gap: Signs, depth: u8) -> Result<Signs> {
        // Facts about the variable need not hold between it and the start, so `t` is a variable of its own.
        let t = self.fresh_copy(variable);
        let moved = self.substitute(value, variable, &t.value())?;
        let at_start = self.sign(&self.substitute(value, variable, start)?);
        let jumps = |atom: &Atom| matches!(atom.base(), Base::Cases { .. } | Base::Parity { .. });
        if !at_start.is_one_sided() || moved.has(jumps) || !moved.all_factors(|f| f.exponent.is_zero()).is_empty() {
            return Ok(Signs::ANY);
        }
        let (from, to) = (End::Finite(start.clone()), End::Finite(variable.into()));
        let slope = self.between(&t, &from, &to, Signs::POSITIVE, || {
            let smooth = self.critical(&moved, &t)?.iter().all(|edge| self.sign_of_atom(edge).is_strict());
            let search = || self.search_sign(&self.derivative(&moved, &t)?, Signs::NONE, depth - 1);
            if smooth { search() } else { Ok(Signs::ANY) }
        })??;
        // The slope of an analytic function of one variable that is not constant is zero at single points only.
        let is_entire = || self.critical(&moved, &t).is_ok_and(|all| all.is_empty()) && moved.variables().len() == 1;
        let samples = || [1, 2].map(|x| self.substitute(value, variable, &x.into()));
        let varies = || samples().iter().flatten().any(|there| there.is_constant() && self.is_nonzero(there));
        let is_strict = slope.meets(Signs::NOT_ZERO) && at_start == Signs::ZERO && is_entire() && varies();
        let slope = if is_strict { slope & Signs::NOT_ZERO } else { slope };
        Ok(if slope.is_one_sided() && slope != Signs::NONE { at_start + gap * slope } else { Signs::ANY })
    }
}

impl Algebra {
    /// The tightest rational bounds that the facts give for a variable.
    pub fn range_of(&self, variable: &Atom) -> Result<Option<Range>> {
        let Some(symbol) = variable.as_symbol() else { return Ok(None) };
        let mut range = Range { symbol: symbol.clone(), lower: None, upper: None };
        for (bound, gap) in self.ends_of(variable)?.into_iter().filter(|(bound, _)| bound.is_constant()) {
            let enclosure = numeric::enclose(&bound.to_expr(), &Vec::new(), &NoDefinitions, 20);
            let Ok((below, above)) = enclosure else { continue };
            if gap.within(Signs::NOT_NEGATIVE) {
                range.lower = range.lower.max(Some(below));
            } else {
                range.upper = Some(range.upper.map_or(above.clone(), |upper: Rational| upper.min(above)));
            }
        }
        Ok(Some(range))
    }

    /// The bounds on a variable, zero among them: each with the signs of the variable less the bound.
    pub fn ends_of(&self, variable: &Atom) -> Result<Vec<(Value, Signs)>> {
        let mut ends = self.bounds(variable, 1)?;
        ends.push((Value::ZERO, self.sign_of_atom(variable)));
        ends.retain(|(bound, gap)| gap.is_one_sided() && !bound.depends_on(variable));
        Ok(ends)
    }
}
