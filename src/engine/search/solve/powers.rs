//! `for all`: one equation for each power of a variable, and what keeps those powers independent.

use super::{Solver, try_map};
use crate::engine::kernel::{Atom, Base, Factor, Result, Value};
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
            self.rule_out_identities(powers, variable)?;
        }
        Ok(compared)
    }

    /// The normal form knows the identities of powers, exponentials and waves, but not all that tie two other
    /// functions together. Dividing by one power and differentiating removes it, and any that depends on it.
    fn rule_out_identities(&self, mut powers: Vec<Value>, x: &Atom) -> Result<()> {
        let cx = self.cx;
        let is_special = |factor: &Factor| {
            let is_opaque = matches!(factor.atom.base(), Base::Apply(..) | Base::Cases { .. } | Base::Integral { .. });
            factor.is_signed() || is_opaque && factor.atom.angle().is_none()
        };
        let special = powers.iter().flat_map(|power| power.factors()).filter(|factor| is_special(factor));
        let special = Vec::from_iter(special.map(|factor| &factor.atom));
        if special.iter().all(|atom| *atom == special[0]) {
            return Ok(());
        }
        while let Some(last) = powers.pop() {
            if cx.vanishes(&last) {
                return Err(Unsupported::DependentPowers.into());
            }
            powers = try_map(&powers, |power| cx.derivative(&power.over(&last)?, x))?;
        }
        Ok(())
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
        let growth = cx.derivative(&rest, x)?.over(&rest)?.split_on(x).1;
        if !waves.factors().is_empty() && cx.is_nonzero(&growth) {
            return Ok(Vec::new());
        }
        let kinds = Vec::from_iter(waves.atoms().filter_map(|atom| match atom.base() {
            Base::Apply(function, _) => Some(*function),
            _ => None,
        }));
        let mut found = match &self.frequencies(&waves, x)?[..] {
            [] => vec![growth],
            [one, other] if kinds.first() == kinds.last() => vec![cx.sub(one, other)?, cx.add(one, other)?],
            _ => Vec::new(),
        };
        if let [one, other] = ratio.factors() {
            found.extend(self.shift(&one.atom, &other.atom)?.filter(|shift| !shift.depends_on(x)));
        }
        found.retain(|value| !value.is_zero());
        Ok(found)
    }

    /// What is zero where two functions that differ by a shift, as `sin(x + p)` and `sin(x)` do, are alike.
    fn shift(&self, a: &Atom, b: &Atom) -> Result<Option<Value>> {
        let cx = self.cx;
        Ok(match (a.base(), b.base()) {
            (Base::Ln(a), Base::Ln(b)) => Some(cx.sub(&a.value(), &b.value())?),
            (Base::Apply(f, u), Base::Apply(g, v)) if a.angle().and(b.angle()).is_some() => {
                Some(if f == g { cx.sin(&cx.sub(u, v)?)? } else { cx.cos(&cx.sub(u, v)?)? })
            }
            (Base::Apply(f, u), Base::Apply(g, v)) if f == g => Some(cx.sub(u, v)?),
            _ => None,
        })
    }
}
