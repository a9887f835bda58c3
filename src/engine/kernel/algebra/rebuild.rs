//! Building a value again under the present facts: substitution, and the rewrites that pay only in a proof.

use rustc_hash::FxHashMap;

use super::{Algebra, Atom, Base, End, Factor, Failure, Result, Value, try_map};
use crate::base::{Arrange, Signs};

/// What to do with an atom.
pub enum Change {
    Keep,
    /// Build it again from its rebuilt parts.
    Enter,
    Replace(Value),
}

struct Rebuilder<'a> {
    algebra: &'a Algebra,
    change: &'a dyn Fn(&Atom) -> Result<Change>,
    done: FxHashMap<Atom, Value>,
}

impl Algebra {
    pub fn rebuild(&self, value: &Value, change: &dyn Fn(&Atom) -> Result<Change>) -> Result<Value> {
        Rebuilder { algebra: self, change, done: FxHashMap::default() }.value(value)
    }

    /// The replacement must obey the facts under which `value` was simplified.
    pub fn substitute(&self, value: &Value, variable: &Atom, by: &Value) -> Result<Value> {
        self.substitute_all(value, &[(variable.clone(), by.clone())])
    }

    /// Replaces variables, or any other atoms, all at once.
    pub fn substitute_all(&self, value: &Value, replacements: &[(Atom, Value)]) -> Result<Value> {
        let holds = |outer: &Atom, inner: &Atom| match inner.as_symbol() {
            Some(_) => outer.depends_on(inner),
            None => Value::from(outer).atoms_where(|atom| atom >= inner).contains(inner),
        };
        self.rebuild(value, &|atom| match replacements.iter().find(|(old, _)| old == atom) {
            Some((_, new)) => Ok(Change::Replace(new.clone())),
            None => Ok(if replacements.iter().any(|(old, _)| holds(atom, old)) { Change::Enter } else { Change::Keep }),
        })
    }

    /// Simplifies again, after new facts have been added.
    pub fn refresh(&self, value: &Value) -> Result<Value> {
        self.rebuild(value, &|atom| match atom.base() {
            Base::Name(..) => Ok(Change::Keep),
            _ if atom.is_constant() && !matches!(atom.base(), Base::Cases { .. }) => Ok(Change::Keep),
            _ if self.sign_of_atom(atom) == Signs::ZERO => Ok(Change::Replace(Value::ZERO)),
            _ => Ok(Change::Enter),
        })
    }

    /// Replaces every name by its value.
    pub fn unfold(&self, value: &Value) -> Result<Value> {
        self.unfold_where(value, &|_| true)
    }

    /// Replaces the names that can be reached through atoms which `open` accepts.
    pub fn unfold_where(&self, value: &Value, open: &dyn Fn(&Atom) -> bool) -> Result<Value> {
        self.rebuild(value, &|atom| Ok(if atom.has_names() && open(atom) { Change::Enter } else { Change::Keep }))
    }

    /// A factor with another value in place of its atom.
    pub fn raise(&self, value: &Value, like: &Factor) -> Result<Value> {
        if like.is_whole()
            && let Some(whole) = like.exponent.to_i64()
        {
            return value.powi(whole);
        }
        let sign = if like.odd { self.signum(value) } else { Value::ONE };
        let magnitude = || self.magnitude_power(value, &like.exponent);
        Ok(if like.exponent.is_zero() { sign } else { self.settle(sign * magnitude()?) })
    }

    /// The same kind of atom over new parts, in the order of `Base::parts`.
    pub fn construct(&self, atom: &Atom, mut parts: Vec<Value>) -> Result<Value> {
        match atom.base() {
            Base::Prime(_) | Base::Pi | Base::Symbol(_) | Base::Root(_) => Ok(atom.into()),
            Base::Name(..) => Ok(parts.remove(0)),
            Base::Unknown { function, orders, .. } => Ok(self.unknown(function, orders.clone(), parts)),
            Base::Sum(_) => self.sum(parts),
            Base::Exp(_) => self.exp(&parts[0]),
            Base::Ln(_) => self.ln(&parts[0]),
            Base::Apply(function, _) => self.apply_to(*function, &parts[0]),
            Base::Parity { .. } => self.parity(&parts[0], &parts[1]),
            Base::Cases { signs, .. } => Ok(self.cases(&parts[0], *signs, parts[1].clone(), parts[2].clone())),
            Base::Integral { over, lower, upper, printed, .. } => {
                let of = parts.remove(0);
                let mut rebuilt = |end: &End| end.finite().map_or(end.clone(), |_| End::Finite(parts.remove(0)));
                self.integral(&of, over, &rebuilt(lower), &rebuilt(upper), &printed.0)
            }
        }
    }

    /// Sums whose coefficients hold surds can be proportional without sharing a factor. Finds such a ratio.
    pub fn cancel_surds(&self, value: Value) -> Result<Value> {
        let is_surd = |atom: &Atom| matches!(atom.base(), Base::Prime(_));
        let has_surds = |atom: &Atom| atom.as_sum().unwrap_or_default().iter().flat_map(Value::atoms).any(is_surd);
        let (sums, rest) = value.split(|own| own.is_whole() && !own.atom.is_constant() && has_surds(&own.atom));
        let [a, b] = sums.factors.as_slice() else { return Ok(value) };
        let groups = |sum: &Atom| self.group(sum.as_sum().unwrap_or_default(), |part| !part.atom.is_constant());
        let (of_a, of_b) = (groups(&a.atom)?, groups(&b.atom)?);
        let (Some((_, lead_a)), Some((_, lead_b))) = (of_a.first(), of_b.first()) else { return Ok(value) };
        let is_proportional = || self.equal(&(a.atom.value() * lead_b), &(b.atom.value() * lead_a));
        let cancels = a.exponent == -&b.exponent && of_a.len() == of_b.len() && self.is_nonzero(lead_b);
        if cancels && is_proportional() { Ok(rest * self.raise(&lead_a.over(lead_b)?, a)?) } else { Ok(value) }
    }

    /// An undecided test on which the form of the value turns, with the signs of one side.
    pub fn fork(&self, value: &Value) -> Option<(Value, Signs)> {
        let mut forks: Vec<(Value, Signs)> = Vec::new();
        for atom in value.all_atoms() {
            match atom.base() {
                Base::Cases { test, signs, .. } => forks.push((test.clone(), *signs)),
                Base::Parity { base, .. } => forks.extend(base.atoms().map(|atom| (atom.into(), Signs::NOT_NEGATIVE))),
                _ => {}
            }
        }
        // A test that holds a `cases` of its own, as in `min(a, b, c)`, is simpler once that has been split.
        forks.arrange_by_key(|(test, _)| test.has(|atom| matches!(atom.base(), Base::Cases { .. })));
        let mut signed = value.all_factors(|factor| factor.is_signed() && !factor.atom.is_parity());
        signed.arrange();
        forks.extend(signed.iter().map(|factor| (factor.atom.value(), Signs::NOT_NEGATIVE)));
        let free = value.variables();
        forks.into_iter().find(|(test, side)| {
            let known = self.sign(test);
            known.meets(*side) && known.meets(!*side) && test.variables().iter().all(|variable| free.contains(variable))
        })
    }

    /// The value under a supposition about `test`, or nothing if that leaves no point where it is defined.
    pub(super) fn in_branch(&self, value: &Value, test: &Value) -> Result<Option<Value>> {
        if self.contradicts(test) {
            return Ok(None);
        }
        // A factor of a fact that has to be zero may fix a variable.
        let (mut value, facts) = (value.clone(), self.facts_about(test));
        let atoms = facts.iter().flat_map(|(fact, _)| fact.atoms());
        for zero in atoms.filter(|atom| self.sign_of_atom(atom) == Signs::ZERO).map(Atom::value) {
            for x in zero.variables() {
                if let Some((slope, intercept)) = self.linear(&zero, &x)?.filter(|(slope, _)| self.is_nonzero(slope)) {
                    value = self.substitute(&value, &x, &-intercept.over(&slope)?)?;
                    break;
                }
            }
        }
        self.refresh(&value).map(Some)
    }

    pub fn flattened_if_shorter(&self, value: &Value) -> Result<Value> {
        let flat = self.flattened(value)?;
        Ok(if flat.all_atoms().len() < value.all_atoms().len() { flat } else { value.clone() })
    }

    /// The same value with no products of sines and cosines left in any sum.
    pub fn flattened(&self, value: &Value) -> Result<Value> {
        let without_phase = |atom: &Atom| Ok(self.without_phase(atom)?.map_or(Change::Keep, Change::Replace));
        self.rebuild(value, &|atom| match atom.base() {
            Base::Sum(terms) => {
                let inner = try_map(terms, |term| self.flattened(term))?;
                let flat = self.linearise(&self.expand_all(inner)?, &|_| true)?;
                Ok(Change::Replace(self.sum(try_map(&flat, |term| self.rebuild(term, &without_phase))?)?))
            }
            Base::Name(..) if atom.is_deep() => Ok(Change::Keep),
            _ => Ok(Change::Enter),
        })
    }
}

impl Rebuilder<'_> {
    fn value(&mut self, value: &Value) -> Result<Value> {
        self.algebra.spend(1 + value.factors.len())?;
        let mut product = Value::from(value.coefficient.clone());
        for factor in &value.factors {
            let inner = self.atom(&factor.atom)?;
            let same = inner.as_atom() == Some(&factor.atom);
            product = product * if same { factor.clone().into() } else { self.algebra.raise(&inner, factor)? };
        }
        self.algebra.settle(product).within_limits()
    }

    fn atom(&mut self, atom: &Atom) -> Result<Value> {
        if let Some(done) = self.done.get(atom) {
            return Ok(done.clone());
        }
        let value = match (self.change)(atom)? {
            Change::Keep => return Ok(atom.into()),
            Change::Replace(value) => value,
            Change::Enter => match atom.base() {
                Base::Cases { test, signs, then, otherwise } => self.cases(test, *signs, then, otherwise)?,
                base => self.algebra.construct(atom, try_map(&base.parts(), |part| self.value(part))?)?,
            },
        };
        self.done.insert(atom.clone(), value.clone());
        Ok(value)
    }

    /// A branch that is not taken, or that has no value, must not make the other fail.
    fn cases(&mut self, test: &Value, signs: Signs, then: &Value, otherwise: &Value) -> Result<Value> {
        let test = self.value(test)?;
        let known = self.algebra.sign(&test);
        if known.within(signs) || !known.meets(signs) {
            return self.value(if known.within(signs) { then } else { otherwise });
        }
        match (self.value(then), self.value(otherwise)) {
            (Ok(only), Err(Failure::Undefined(_))) | (Err(Failure::Undefined(_)), Ok(only)) => Ok(only),
            (then, otherwise) => Ok(self.algebra.cases(&test, signs, then?, otherwise?)),
        }
    }
}
