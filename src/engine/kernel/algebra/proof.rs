//! Proving that a value has one of some signs. The answer is the method that did it, or what stopped the search.

use std::cell::Cell;
use std::ops::Deref;

use super::{Algebra, Failure, Result, Value};
use crate::base::{Limit, Signs};
use crate::expr::Method;

/// No proof was found. The limit is the first that cut a method short; with none, no method applied.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stopped(pub Option<Limit>);

/// One search for a proof. `zero.rs` and `monotone.rs` hold its methods.
pub(super) struct Prover<'a> {
    cx: &'a Algebra,
    /// Inner searches finish first, so this ends up as the outermost method.
    pub method: Cell<Method>,
    stopped_by: Cell<Option<Limit>>,
}

impl Deref for Prover<'_> {
    type Target = Algebra;

    fn deref(&self) -> &Algebra {
        self.cx
    }
}

impl Algebra {
    fn prover(&self) -> Prover<'_> {
        Prover { cx: self, method: Method::NormalForm.into(), stopped_by: None.into() }
    }

    /// Shows that the value has one of these signs wherever it is defined and the facts hold.
    pub fn prove(&self, value: &Value, signs: Signs) -> std::result::Result<Method, Stopped> {
        if signs != Signs::ZERO && self.sign_until(value, signs).within(signs) {
            return Ok(Method::Signs);
        }
        let prover = self.prover();
        let may_vanish = signs == Signs::ZERO || signs.meets(Signs::ZERO) && !self.is_nonzero(value);
        if may_vanish && prover.is_zero(value) || signs != Signs::ZERO && prover.signs(value, signs).within(signs) {
            return Ok(prover.method.get());
        }
        Err(Stopped(if self.fuel.is_empty() { Some(Limit::Work) } else { prover.stopped_by.get() }))
    }

    /// Whether the value is shown to be zero wherever it is defined. `false` shows nothing.
    pub fn vanishes(&self, value: &Value) -> bool {
        self.prover().is_zero(value)
    }

    pub fn equal(&self, a: &Value, b: &Value) -> bool {
        self.sub(a, b).is_ok_and(|difference| self.vanishes(&difference))
    }

    /// Like `sign`, but tries everything until the signs are within `enough`.
    pub fn sign_thoroughly(&self, value: &Value, enough: Signs) -> Signs {
        self.prover().signs(value, enough)
    }

    /// Whether every method together shows the value to have one of these signs.
    pub fn has_signs(&self, value: &Value, signs: Signs) -> bool {
        self.sign_thoroughly(value, signs).within(signs)
    }
}

impl Prover<'_> {
    pub fn stop_at(&self, limit: Limit) {
        self.stopped_by.set(self.stopped_by.get().or(Some(limit)));
    }

    /// Runs a method on a share of the fuel. One that fails shows nothing.
    pub fn share<T>(&self, parts: usize, method: impl FnOnce() -> Result<T>) -> Option<T> {
        let outcome = self.fuel.share(parts, method);
        if let Err(Failure::Limit(limit)) = outcome {
            self.stop_at(limit);
        }
        outcome.ok()
    }

    /// Notes the method if it has succeeded.
    pub fn by(&self, method: Method, succeeded: bool) -> bool {
        if succeeded {
            self.method.set(method);
        }
        succeeded
    }
}
