//! Algebraic equations: the one root that the assumptions allow.

use super::{Answer, Move, Posed, Solver, try_map};
use crate::base::Signs;
use crate::engine::kernel::{
    Assignment, Atom, Base, Elimination, Fact, Factor, Failure, Need, Result, ToExpr, Unsolved, Value, decompose,
};
use crate::engine::numeric;
use crate::expr::{Comparison, Expr, Invalid, NoDefinitions, Unsupported};

/// The branch that is the solution, and the assumptions that ruled others out.
pub struct Chosen {
    pub branch: Elimination,
    pub by: Vec<Comparison>,
    /// Some other root failed the equations as they were first written.
    pub had_extraneous: bool,
}

/// Algebraic equations, as values that have to be zero.
pub struct System<'a> {
    pub equations: &'a [Value],
    pub unknowns: &'a [Atom],
    /// The two sides of each equation, before the stand-ins are put in.
    pub sides: &'a [(Value, Value)],
    /// Each unknown function, with the variable that stands in for it.
    pub stand_ins: &'a [(Atom, Value)],
}

impl Solver<'_> {
    pub(super) fn algebraic(&self, posed: &Posed) -> Result<Answer> {
        let cx = self.cx;
        let mut stand_ins: Vec<(Atom, Value)> = Vec::new();
        let mut unknowns = Vec::new();
        for unknown in &self.problem.unknowns {
            let value = self.normalizer.value(&unknown.into(), &posed.at)?.value;
            let atom = value.as_atom().ok_or_else(|| Invalid::HasValue { name: unknown.clone() })?;
            let is_function = !unknown.parameters.is_empty();
            unknowns.push(if is_function { self.stand_in(atom, unknown.into(), &mut stand_ins) } else { atom.clone() });
        }
        let plain = |value: &Value| cx.substitute_all(value, &stand_ins);
        let mut equations = try_map(&posed.sides, |(left, right)| plain(&cx.sub(left, right)?))?;
        let is_elsewhere = |atom: &Atom| matches!(atom.base(), Base::Unknown { .. }) && self.order_of(atom).is_some();
        if let Some(atom) = equations.iter().flat_map(Value::all_atoms).find(is_elsewhere) {
            return Err(Unsupported::OtherPoint { value: atom.to_expr() }.into());
        }
        if let Some(unfold) = self.unfold {
            let system =
                System { equations: &equations, unknowns: &unknowns, sides: &posed.sides, stand_ins: &stand_ins };
            equations = unfold(&system)?;
        }
        let mut distinctions = Vec::new();
        for (name, variable) in posed.coordinates.iter().filter(|(name, _)| self.problem.for_all.contains(name)) {
            let compared = self.by_powers(&equations, variable, &unknowns)?;
            equations = compared.coefficients;
            distinctions.extend(compared.distinctions);
            self.record(Move::ComparePowers(name.clone(), equations.clone()));
        }
        let needed = posed.conditions.iter().filter(|condition| condition.need == Need::Defined);
        let domain = try_map(needed, |condition| Ok((plain(&self.open(&condition.value)?)?, condition.signs)))?;
        let chosen = self.choose(&equations, &unknowns, &domain, &stand_ins)?;
        let branch = chosen.branch.clone();
        self.record(Move::Eliminate(chosen));
        let mut valid_where = self.narrowing(&branch)?;
        for distinction in
            distinctions.iter().flat_map(|own| own.numerator().atoms().map(Value::from).collect::<Vec<_>>())
        {
            if !self.given(&valid_where, || cx.has_signs(&distinction, Signs::NOT_ZERO)) {
                valid_where.push((distinction, Signs::NOT_ZERO));
            }
        }
        for condition in posed.conditions.iter().filter(|own| own.need != Need::Witness && own.signs != Signs::ANY) {
            let value = plain(&self.open(&condition.value)?)?;
            if condition.need == Need::Generic {
                self.rule_out_special_roots(&value, &unknowns, posed)?;
            }
            let there = cx.substitute_all(&value, &branch.values)?;
            // A pole of an identity in `y` takes nothing from the constants that it gives.
            let is_free_of = |variable: &Atom| branch.values.iter().all(|(_, own)| !own.depends_on(variable));
            let mut compared = posed.coordinates.iter().filter(|(name, _)| self.problem.for_all.contains(name));
            if condition.signs == Signs::NOT_ZERO && compared.any(|(_, own)| there.depends_on(own) && is_free_of(own)) {
                continue;
            }
            if !self.given(&valid_where, || cx.has_signs(&there, condition.signs)) {
                valid_where.push((there, condition.signs));
            }
        }
        let values = unknowns.iter().filter_map(|unknown| branch.value_of(unknown)).collect();
        Ok(Answer { values, valid_where, ..Answer::default() })
    }

    /// Runs `body` with these signs assumed.
    fn given<T>(&self, signs: &[(Value, Signs)], body: impl FnOnce() -> T) -> T {
        self.cx.scoped(|| {
            self.cx.assume_all(signs);
            body()
        })
    }

    /// Where `special` is zero the equations take another form, which may have a root of its own.
    fn rule_out_special_roots(&self, special: &Value, unknowns: &[Atom], posed: &Posed) -> Result<()> {
        let cx = self.cx;
        let named = unknowns.iter().zip(&self.problem.unknowns);
        for (unknown, name) in named.filter(|(unknown, _)| special.depends_on(unknown)) {
            let excluded = |root: &Value| {
                let at = posed.at.with(name, root.clone());
                self.problem.equations.iter().any(|equation| match self.normalizer.difference(equation, &at) {
                    Ok(gap) => cx.is_nonzero(&gap.value),
                    Err(failure) => matches!(failure, Failure::Undefined(_)),
                })
            };
            let roots = || cx.roots(special, unknown).map(|roots| roots.candidates);
            if !cx.is_nonzero(special) && !roots().is_ok_and(|roots| roots.iter().all(|root| excluded(&root.value))) {
                return Err(Unsolved::FurtherRoot(special.clone()).into());
            }
        }
        Ok(())
    }

    /// A variable in place of a function value, with the same facts.
    pub(super) fn stand_in(&self, atom: &Atom, written: Expr, stand_ins: &mut Vec<(Atom, Value)>) -> Atom {
        let variable = self.cx.fresh(&written.to_string());
        self.cx.carry_facts(atom, &(&variable).into());
        self.record(Move::StandIn(variable.clone(), written));
        stand_ins.push((atom.clone(), (&variable).into()));
        variable
    }

    /// The only solution inside `domain` that the assumptions allow; otherwise an error that lists the roots.
    pub(super) fn choose(
        &self,
        equations: &[Value],
        unknowns: &[Atom],
        domain: &[(Value, Signs)],
        stand_ins: &[(Atom, Value)],
    ) -> Result<Chosen> {
        let cx = self.cx;
        let named: Vec<Expr> = self.problem.unknowns.iter().map(Expr::from).collect();
        let facts: Vec<Fact> = self.normalizer.facts_on(&named).into_iter().flatten().collect();
        let (mut allowed, mut barred, mut by) = (Vec::<Elimination>::new(), Vec::new(), Vec::new());
        let mut had_extraneous = false;
        let root = |branch: &Elimination| -> Assignment {
            unknowns.iter().filter_map(|unknown| Some((unknown.clone(), branch.value_of(unknown)?))).collect()
        };
        for branch in decompose(self.normalizer, equations, unknowns, domain)? {
            let fails = |value: &Value, signs: Signs| match cx.substitute_all(value, &branch.values) {
                Ok(there) => !cx.sign_until(&there, signs).meets(signs),
                Err(failure) => matches!(failure, Failure::Undefined(_)),
            };
            let broken = |fact: &&Fact| {
                let value = self.open(&fact.guarded.value).and_then(|value| cx.substitute_all(&value, stand_ins));
                value.is_ok_and(|value| fails(&value, fact.signs))
            };
            let (broken, extraneous) = self.given(&branch.only_if, || {
                let extraneous = domain.iter().any(|(value, signs)| fails(value, *signs))
                    || equations.iter().any(|equation| fails(equation, Signs::ZERO));
                (facts.iter().find(broken), extraneous)
            });
            let is_same = |known: &Elimination| unknowns.iter().all(|x| known.value_of(x) == branch.value_of(x));
            if let Some(fact) = broken {
                barred.push((root(&branch), Some(fact.written.clone())));
                if !by.contains(&fact.written) {
                    by.push(fact.written.clone());
                }
            } else if extraneous {
                had_extraneous = true;
                barred.push((root(&branch), None));
            } else if !allowed.iter().any(is_same) {
                allowed.push(branch);
            }
        }
        let has_conditions = !self.problem.conditions.is_empty();
        let inconsistent =
            if has_conditions { Unsolved::InconsistentConditions } else { Unsolved::InconsistentEquations };
        let open = |value: &Value| unknowns.iter().any(|unknown| value.depends_on(unknown));
        for branch in &allowed {
            if branch.unsolved.iter().any(open) {
                return Err(Unsupported::Nonlinear.into());
            }
            match (branch.unsolved.first(), unknowns.iter().find(|unknown| branch.value_of(unknown).is_none())) {
                (Some(left), _) if allowed.len() == 1 => return Err(inconsistent(left.clone()).into()),
                (_, Some(_)) if has_conditions => return Err(Invalid::OpenConstant.into()),
                (_, Some(free)) => return Err(Invalid::Underdetermined { unknown: free.to_expr() }.into()),
                (_, None) => {}
            }
        }
        let branch = match allowed.len() {
            1 => allowed.remove(0),
            0 if has_conditions => return Err(Invalid::ContradictoryConditions.into()),
            0 if barred.is_empty() => return Err(Invalid::NoRealSolution.into()),
            0 => return Err(Unsolved::NoRootLeft(barred).into()),
            _ => return Err(Unsolved::SeveralRoots(allowed.iter().map(root).collect()).into()),
        };
        let holds = |equation: &Value| cx.substitute_all(equation, &branch.values).is_ok_and(|gap| cx.vanishes(&gap));
        if !self.given(&branch.only_if, || equations.iter().all(holds)) {
            return Err(Unsolved::RootNotVerified(root(&branch)).into());
        }
        Ok(Chosen { branch, by, had_extraneous })
    }

    /// What a branch needs beyond the assumptions. A divisor that hides other solutions is an error.
    pub(super) fn narrowing(&self, branch: &Elimination) -> Result<Vec<(Value, Signs)>> {
        let cx = self.cx;
        let mut needed = branch.only_if.clone();
        needed.retain(|(value, signs)| !cx.has_signs(value, *signs));
        let determinant = Value::product(&branch.divisors).numerator();
        for atom in determinant.atoms().filter(|atom| !cx.is_nonzero(&(*atom).into())) {
            let divisor = Value::from(atom);
            let is_below = |factor: &Factor| factor.atom == *atom && factor.exponent.is_negative();
            if cx.has_signs(&divisor, Signs::NOT_ZERO) {
                continue;
            }
            if branch.values.iter().all(|(_, value)| value.all_factors(is_below).is_empty())
                && self.may_vanish(&divisor)
            {
                return Err(Unsolved::FurtherSolutions(divisor).into());
            }
            needed.push((divisor, Signs::NOT_ZERO));
        }
        Ok(needed)
    }

    fn may_vanish(&self, value: &Value) -> bool {
        let mut to_expr = ToExpr::default();
        let facts = self.normalizer.facts_on(self.problem.exprs()).into_iter().flatten();
        let facts = facts.filter(|fact| !fact.guarded.value.has_unknown_function());
        let wanted: Vec<Comparison> = facts.map(|fact| to_expr.comparison(&fact.guarded.value, fact.signs)).collect();
        let unknown = value.has_unknown_function();
        let mut reaches = |side: Signs| {
            let wanted = [wanted.clone(), vec![to_expr.comparison(value, side)]].concat();
            numeric::find_point(&wanted, &NoDefinitions).is_some()
        };
        unknown || reaches(Signs::NOT_NEGATIVE) && reaches(Signs::NOT_POSITIVE)
    }
}
