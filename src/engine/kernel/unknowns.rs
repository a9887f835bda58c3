//! Putting values in place of unknown functions, under integrals too.

use super::calculus::integrate;
use super::{Algebra, Atom, Base, Change, End, Guard, Guarded, Result, Value, try_map};
use crate::base::Signs;
use crate::expr::Symbol;

/// A derivative of an unknown function at some point.
#[derive(Clone, Copy)]
pub struct Jet<'a> {
    pub function: &'a Symbol,
    pub orders: &'a [u32],
    pub arguments: &'a [Value],
}

impl Atom {
    pub fn as_jet(&self) -> Option<Jet<'_>> {
        let Base::Unknown { function, orders, arguments } = self.base() else { return None };
        Some(Jet { function, orders, arguments })
    }
}

impl Jet<'_> {
    pub fn order(&self) -> u32 {
        self.orders.iter().sum()
    }
}

impl Value {
    /// The values of unknown functions in it, but for those that vary inside an integral.
    pub fn jets(&self) -> Vec<Atom> {
        let is_free = |atom: &Atom| atom.value().variables().iter().all(|variable| self.depends_on(variable));
        self.all_atoms().into_iter().filter(|atom| atom.as_jet().is_some() && is_free(atom)).collect()
    }

    pub fn integrates_unknown_function(&self) -> bool {
        self.has(|atom| matches!(atom.base(), Base::Integral { of, .. } if of.has_unknown_function()))
    }
}

impl Algebra {
    /// Replaces each jet for which `value_of` gives something. Inside an integral, it is asked with the variable
    /// assumed to lie in the range.
    pub fn replace_jets(&self, value: &Value, value_of: &dyn Fn(Jet) -> Result<Option<Value>>) -> Result<Value> {
        let again = |inner: &Value| self.replace_jets(inner, value_of);
        self.rebuild(value, &|atom| match atom.base() {
            _ if !atom.value().has_unknown_function() => Ok(Change::Keep),
            Base::Unknown { function, orders, arguments } => {
                let arguments = try_map(arguments, again)?;
                let found = value_of(Jet { function, orders, arguments: &arguments })?;
                Ok(Change::Replace(found.unwrap_or_else(|| self.unknown(function, orders.clone(), arguments))))
            }
            Base::Integral { of, over, lower, upper, printed } => {
                let x = self.variable(&printed.0.fresh_copy());
                let end = |end: &End| end.finite().map_or(Ok(end.clone()), |at| again(at).map(End::Finite));
                let (open, a, b) = (self.substitute(of, over, &x.value())?, end(lower)?, end(upper)?);
                let inner = self.between(&x, lower, upper, Signs::POSITIVE, || again(&open))??;
                let is_same = inner == open && (&a, &b) == (lower, upper);
                Ok(if is_same { Change::Keep } else { Change::Replace(self.definite(&inner, &x, &a, &b)?) })
            }
            _ => Ok(Change::Enter),
        })
    }

    /// An integral, worked out if that needs no condition.
    pub fn definite(&self, of: &Value, over: &Atom, lower: &End, upper: &End) -> Result<Value> {
        let whole =
            |cx: &Guard| integrate(cx, Guarded { value: of.clone(), conditions: Vec::new() }, over, lower, upper);
        match self.fuel.share(4, || self.guarded(whole)) {
            Ok(found) if found.conditions.is_empty() => Ok(found.value.value),
            _ => {
                self.integral(of, over, lower, upper, &over.as_symbol().cloned().unwrap_or_else(|| Symbol::named("x")))
            }
        }
    }

    /// The derivative of these orders, one for each variable.
    pub fn mixed_derivative(&self, value: &Value, variables: &[&Atom], orders: &[u32]) -> Result<Value> {
        let mut each = variables.iter().zip(orders).flat_map(|(by, order)| (0..*order).map(move |_| by));
        each.try_fold(value.clone(), |value, by| self.derivative(&value, by))
    }
}
