//! `for all`: one equation for each power of a variable, and what keeps those powers independent.

use super::{Solver, try_map};
use crate::engine::kernel::{Atom, Result, Value};
use crate::expr::Unsupported;

/// Equations cleared of denominators, and taken apart by the powers of a variable.
#[derive(Default)]
pub(super) struct Compared {
    pub coefficients: Vec<Value>,
    /// Where one of these is zero, two powers are alike or one vanishes, so their coefficients need not be zero.
    pub distinctions: Vec<Value>,
}

impl Solver<'_> {
    pub(super) fn by_powers(&self, equations: &[Value], variable: &Atom, unknowns: &[Atom]) -> Result<Compared> {
        let (cx, mut compared) = (self.cx, Compared::default());
        for equation in equations {
            let cleared = cx.unfold_where(equation, &|atom| atom.depends_on(variable))?.numerator();
            let terms = cx.linearise(&cx.expand_in(&cleared, variable)?, &|atom| atom.depends_on(variable))?;
            let mut powers: Vec<Value> = Vec::new();
            for (power, times) in cx.group(&terms, |factor| factor.atom.depends_on(variable))? {
                if unknowns.iter().any(|unknown| power.depends_on(unknown)) {
                    return Err(Unsupported::UnknownInExponent.into());
                }
                compared.distinctions.extend(self.frequencies(&power, variable)?);
                for other in &powers {
                    compared.distinctions.extend(self.distinctions(&power, other, variable)?);
                }
                powers.push(power);
                compared.coefficients.push(times);
            }
        }
        Ok(compared)
    }

    fn frequencies(&self, power: &Value, x: &Atom) -> Result<Vec<Value>> {
        try_map(power.atoms().filter_map(Atom::angle), |angle| Ok(self.cx.derivative(angle, x)?.split_on(x).1))
    }

    /// What must not be zero if neither power is to be a multiple of the other.
    fn distinctions(&self, a: &Value, b: &Value, x: &Atom) -> Result<Vec<Value>> {
        let (cx, ratio) = (self.cx, a.over(b)?);
        if ratio.variables().iter().all(|variable| variable == x) && !ratio.has_names() {
            return Ok(Vec::new());
        }
        let (waves, rest) = ratio.split(|factor| factor.atom.angle().is_some());
        let mut found = match &self.frequencies(&waves, x)?[..] {
            [] => vec![cx.derivative(&rest, x)?.over(&rest)?.split_on(x).1],
            [one, other] if one != other => vec![cx.sub(one, other)?, cx.add(one, other)?],
            _ => Vec::new(),
        };
        found.retain(|value| !value.is_zero());
        Ok(found)
    }
}
