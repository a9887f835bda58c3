//! Algebraic equations: the one root that the assumptions allow.

use super::{Branch, Posed, Solved, Solver, decompose};
use crate::base::Signs;
use crate::engine::kernel::{Atom, Base, Fact, Failure, Need, Result, ToExpr, Value};
use crate::engine::numeric;
use crate::explain::cost;
use crate::expr::{Comparison, Expr, Kind, NoDefinitions, Rule};
use crate::report::Step;

/// The branch that is the solution, and the assumptions that ruled others out.
pub(super) struct Chosen {
    pub branch: Branch,
    pub by: Vec<Comparison>,
    /// Some other root failed the equations as they were first written.
    pub had_extraneous: bool,
}

impl Solver<'_> {
    pub(super) fn algebraic(&self, posed: &Posed) -> Result<Solved> {
        let cx = self.cx;
        let mut stand_ins: Vec<(Atom, Value)> = Vec::new();
        let mut unknowns = Vec::new();
        for unknown in &self.problem.unknowns {
            let value = self.normalizer.value(&unknown.into(), &posed.at)?;
            let atom =
                value.as_atom().ok_or_else(|| Failure::Invalid(format!("`{}` has a value already", unknown.name)))?;
            unknowns.push(if unknown.parameters.is_empty() {
                atom.clone()
            } else {
                self.stand_in(atom, unknown.into(), &mut stand_ins)
            });
        }
        let plain = |value: &Value| cx.substitute_all(value, &stand_ins);
        let mut equations =
            posed.sides.iter().map(|(left, right)| plain(&cx.sub(left, right)?)).collect::<Result<Vec<_>>>()?;
        if let Some(atom) = equations
            .iter()
            .flat_map(Value::all_atoms)
            .find(|atom| matches!(atom.base(), Base::Unknown { .. }) && self.order_of(atom).is_some())
        {
            return Err(Failure::beyond(format!(
                "an equation that holds its unknown at another point, as `{atom:?}`, is outside what `solve` can do"
            )));
        }
        self.note_algebraic_start(posed, &mut equations, &plain, &unknowns)?;
        for (name, variable) in posed.coordinates.iter().filter(|(name, _)| self.problem.for_all.contains(name)) {
            equations = self.by_powers(&equations, variable, &unknowns)?;
            self.note(|formatter| {
                (
                    Rule::ComparePowers.about([Expr::from(name)]),
                    equations.iter().map(|value| formatter.comparison(value, Signs::ZERO)).collect(),
                )
            });
        }
        let mut domain = Vec::new();
        for condition in posed.conditions.iter().filter(|condition| condition.need == Need::Defined) {
            domain.push((plain(&self.open(&condition.value)?)?, condition.signs));
        }
        let Chosen { branch, by, had_extraneous } = self.choose(&equations, &unknowns, &domain, &stand_ins)?;
        for (rule, left, values) in &branch.trail {
            let last = branch.values.last().is_some_and(|(unknown, value)| {
                left.as_atom() == Some(unknown) && values == std::slice::from_ref(value)
            });
            self.note(|formatter| {
                let reason = match rule {
                    _ if last && had_extraneous && by.is_empty() => Rule::DropExtraneous.into(),
                    Rule::SolveFor if !last => Rule::Eliminate.about([formatter.write(left)]),
                    Rule::SolveFor | Rule::Isolate => rule.about([formatter.write(left)]),
                    Rule::ChooseRoot => rule.about(by.clone()),
                    _ => (*rule).into(),
                };
                (
                    reason,
                    values
                        .iter()
                        .map(|value| Comparison::equation(formatter.write(left), formatter.write(value)))
                        .collect(),
                )
            });
        }
        let mut valid_where = self.narrowing(&branch)?;
        for condition in
            posed.conditions.iter().filter(|condition| condition.need != Need::Witness && condition.signs != Signs::ANY)
        {
            let value = plain(&self.open(&condition.value)?)?;
            if condition.need == Need::Generic {
                self.rule_out_special_roots(&value, &unknowns, posed)?;
            }
            let there = cx.substitute_all(&value, &branch.values)?;
            let holds = cx.scoped(|| {
                valid_where.iter().for_each(|(value, signs)| cx.assume(value, *signs));
                cx.sign_thoroughly(&there, condition.signs).within(condition.signs)
            });
            valid_where.extend((!holds).then_some((there, condition.signs)));
        }
        Ok(Solved {
            values: unknowns.iter().filter_map(|unknown| branch.value_of(unknown)).collect(),
            valid_where,
            ..Solved::default()
        })
    }

    /// Where `special` is zero the equations take another form, which may have a root of its own.
    fn rule_out_special_roots(&self, special: &Value, unknowns: &[Atom], posed: &Posed) -> Result<()> {
        let cx = self.cx;
        for (unknown, name) in
            unknowns.iter().zip(&self.problem.unknowns).filter(|(unknown, _)| special.depends_on(unknown))
        {
            let excluded = |root: &Value| {
                let at = posed.at.with(name, root.clone());
                self.problem.equations.iter().any(|equation| {
                    match self.normalizer.noted(|| self.normalizer.difference(equation, &at)) {
                        Ok(gap) => cx.is_nonzero(&gap.value),
                        Err(failure) => matches!(failure, Failure::Undefined(_)),
                    }
                })
            };
            if !cx.is_nonzero(special)
                && !cx
                    .roots(special, unknown)
                    .is_ok_and(|roots| roots.candidates.iter().all(|root| excluded(&root.value)))
            {
                let [zero, other] = [Signs::ZERO, Signs::NOT_ZERO]
                    .map(|signs| self.describing(|formatter| formatter.comparison(special, signs)));
                return Err(Failure::Invalid(format!(
                    "there may be a further root where `{zero}`; rule that out with `assume {other}`"
                )));
            }
        }
        Ok(())
    }

    /// A variable in place of a function value, with the same facts.
    pub(super) fn stand_in(&self, atom: &Atom, written: Expr, stand_ins: &mut Vec<(Atom, Value)>) -> Atom {
        let variable = self.cx.fresh(&written.to_string());
        self.cx.carry_facts(atom, &(&variable).into());
        self.formatter.inspect(|formatter| formatter.alias(&variable, written));
        stand_ins.push((atom.clone(), (&variable).into()));
        variable
    }

    /// Shows the equations worked out, with their names written out too where the answer is shorter for it.
    fn note_algebraic_start(
        &self,
        posed: &Posed,
        equations: &mut Vec<Value>,
        plain: &dyn Fn(&Value) -> Result<Value>,
        unknowns: &[Atom],
    ) -> Result<()> {
        let Some(formatter) = self.formatter else { return Ok(()) };
        let length = |equations: &[Value]| {
            let branches = decompose(self.normalizer, equations, unknowns, &[]).ok()?;
            let written: Vec<Expr> = branches.first()?.values.iter().map(|(_, value)| formatter.write(value)).collect();
            Some((Expr::sum(written.clone()).names().len(), written.iter().map(cost).sum::<usize>()))
        };
        type Form<'f> = &'f dyn Fn(&Value) -> Result<Value>;
        let forms: [Form; 3] =
            [&|value| Ok(value.clone()), &|value| self.normalizer.partly_written_out(value), &|value| {
                self.normalizer.written_out(value)
            }];
        let mut systems = forms
            .iter()
            .map(|form| Ok((form, equations.iter().map(form).collect::<Result<Vec<_>>>()?)))
            .collect::<Result<Vec<_>>>()?;
        systems.dedup_by(|later, earlier| later.1 == earlier.1);
        let best = match systems.len() {
            1 => systems.pop(),
            _ if !self.problem.for_all.is_empty() => systems.pop(),
            _ => systems.into_iter().min_by_key(|(_, system)| length(system).unwrap_or((usize::MAX, 0))),
        };
        let Some((form, out)) = best else { return Ok(()) };
        let side = |value: &Value| Ok::<_, Failure>(formatter.write(&plain(&form(value)?)?));
        let mut sides = Vec::new();
        for ((left, right), written) in posed.sides.iter().zip(&self.problem.equations) {
            let stays = |expr: &Expr, tidy: &Expr| {
                !expr.has_calculus() && expr.names().iter().all(|name| tidy.names().contains(name))
            };
            let [left, right] = [(&written.left, side(left)?), (&written.right, side(right)?)].map(|(own, tidy)| {
                if stays(own, &tidy) && own.names().len() == tidy.names().len() { own.clone() } else { tidy }
            });
            sides.push(Comparison::equation(left, right));
        }
        // A line that is too tangled to read is only announced.
        let is_unwieldy = |node: &Expr| match node.kind() {
            Kind::Number(number) => number.digits() > 4,
            Kind::Power(_, exponent) => exponent.as_rational().is_some_and(|power| power.denominator() > 8.into()),
            _ => false,
        };
        let is_tangled = |side: &Expr| cost(side) > 160 || side.nodes().iter().any(is_unwieldy);
        let (reason, readable) = (
            Rule::WorkOut.about(self.written_out(&sides)),
            !sides
                .iter()
                .flat_map(Comparison::sides)
                .any(|side| is_tangled(side) && !self.problem.exprs().contains(&side)),
        );
        if readable {
            self.note(|_| (reason, sides));
        } else {
            self.steps.borrow_mut().push(Step { reason, equations: Vec::new() });
        }
        *equations = out;
        Ok(())
    }

    /// The coefficient of each power of a variable, in equations cleared of denominators.
    pub(super) fn by_powers(&self, equations: &[Value], variable: &Atom, unknowns: &[Atom]) -> Result<Vec<Value>> {
        let cx = self.cx;
        let mut coefficients = Vec::new();
        for equation in equations {
            let cleared = cx.unfold_where(equation, &|atom| atom.depends_on(variable))?.numerator();
            let terms = cx.linearise(&cx.expand_in(&cleared, variable)?, &|atom| atom.depends_on(variable))?;
            for (power, times) in cx.group(&terms, |factor| factor.atom.depends_on(variable))? {
                if unknowns.iter().any(|unknown| power.depends_on(unknown)) {
                    return Err(Failure::beyond(
                        "`for all` compares coefficients, but an unknown stands in an exponent or an argument",
                    ));
                }
                coefficients.push(times);
            }
        }
        Ok(coefficients)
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
        let (mut allowed, mut barred, mut by) = (Vec::<Branch>::new(), Vec::new(), Vec::new());
        let mut had_extraneous = false;
        for branch in decompose(self.normalizer, equations, unknowns, domain)? {
            let fails = |value: &Value, signs: Signs| match cx.substitute_all(value, &branch.values) {
                Ok(there) => !cx.sign_until(&there, signs).meets(signs),
                Err(failure) => matches!(failure, Failure::Undefined(_)),
            };
            let broken = |fact: &&Fact| {
                self.open(&fact.guarded.value)
                    .and_then(|value| cx.substitute_all(&value, stand_ins))
                    .is_ok_and(|value| fails(&value, fact.signs))
            };
            let (broken, extraneous) = cx.scoped(|| {
                branch.only_if.iter().for_each(|(value, signs)| cx.assume(value, *signs));
                let extraneous = domain.iter().any(|(value, signs)| fails(value, *signs))
                    || equations.iter().any(|equation| fails(equation, Signs::ZERO));
                (facts.iter().find(broken), extraneous)
            });
            if let Some(fact) = broken {
                barred.push(format!("{} breaks `{}`", self.describe(&branch, unknowns), fact.written));
                by.extend((!by.contains(&fact.written)).then(|| fact.written.clone()));
            } else if extraneous {
                had_extraneous = true;
                barred.push(format!("{} does not satisfy the equation", self.describe(&branch, unknowns)));
            } else if !allowed
                .iter()
                .any(|known| unknowns.iter().all(|unknown| known.value_of(unknown) == branch.value_of(unknown)))
            {
                allowed.push(branch);
            }
        }
        let fits_constants = !self.problem.conditions.is_empty();
        let open = |value: &Value| unknowns.iter().any(|unknown| value.depends_on(unknown));
        for branch in &allowed {
            if branch.unsolved.iter().any(open) {
                return Err(Failure::beyond(
                    "this is a nonlinear equation with no solution in closed form; a numerical root needs a value for every other symbol, and bounds that leave one root",
                ));
            }
            if let Some(left) = branch.unsolved.first().filter(|_| allowed.len() == 1) {
                return Err(Failure::Invalid(format!(
                    "these {} contradict each other unless `{}`",
                    if fits_constants { "conditions" } else { "equations" },
                    self.describing(|formatter| formatter.comparison(left, Signs::ZERO))
                )));
            }
            if let Some(free) = unknowns.iter().find(|unknown| branch.value_of(unknown).is_none()) {
                return Err(Failure::Invalid(match fits_constants {
                    true => "too few conditions: these leave a constant of integration open".into(),
                    false => format!(
                        "these equations do not fix `{free:?}`: there are too few, or one follows from the others"
                    ),
                }));
            }
        }
        let branch = match <[Branch; 1]>::try_from(allowed) {
            Ok([only]) => only,
            Err(none) if none.is_empty() && fits_constants => {
                return Err(Failure::Invalid("these conditions contradict each other".into()));
            }
            Err(none) if none.is_empty() && barred.is_empty() => {
                return Err(Failure::Invalid("there is no real solution that the assumptions allow".into()));
            }
            Err(none) if none.is_empty() => {
                return Err(Failure::Invalid(format!("no root is left: {}", barred.join("; "))));
            }
            Err(several) => {
                let roots: Vec<String> = several.iter().map(|branch| self.describe(branch, unknowns)).collect();
                return Err(Failure::Invalid(format!(
                    "several roots are left, and an `assume` has to choose: {}",
                    roots.join("; ")
                )));
            }
        };
        let holds =
            |equation: &Value| cx.substitute_all(equation, &branch.values).is_ok_and(|residual| cx.vanishes(&residual));
        let verified = cx.scoped(|| {
            branch.only_if.iter().for_each(|(value, signs)| cx.assume(value, *signs));
            equations.iter().all(holds)
        });
        if !verified {
            return Err(Failure::beyond(format!(
                "the root {} could not be confirmed by putting it back",
                self.describe(&branch, unknowns)
            )));
        }
        Ok(Chosen { branch, by, had_extraneous })
    }

    /// What a branch needs beyond the assumptions. A divisor that hides other solutions is an error.
    pub(super) fn narrowing(&self, branch: &Branch) -> Result<Vec<(Value, Signs)>> {
        let cx = self.cx;
        let mut needed: Vec<(Value, Signs)> = branch
            .only_if
            .iter()
            .filter(|(value, signs)| !cx.sign_thoroughly(value, *signs).within(*signs))
            .cloned()
            .collect();
        let determinant = Value::product(&branch.divisors).numerator();
        for atom in determinant.atoms().filter(|atom| !cx.is_nonzero(&(*atom).into())) {
            let divisor = Value::from(atom);
            let shows = |value: &Value| {
                !value.all_factors(|factor| factor.atom == *atom && factor.exponent.is_negative()).is_empty()
            };
            if cx.sign_thoroughly(&divisor, Signs::NOT_ZERO).within(Signs::NOT_ZERO) {
                continue;
            }
            if !branch.values.iter().any(|(_, value)| shows(value)) && self.may_vanish(&divisor) {
                let (zero, other) = self.describing(|formatter| {
                    (formatter.comparison(&divisor, Signs::ZERO), formatter.comparison(&divisor, Signs::NOT_ZERO))
                });
                return Err(Failure::Invalid(format!(
                    "there are further solutions where `{zero}`; rule that out with `assume {other}`"
                )));
            }
            needed.push((divisor, Signs::NOT_ZERO));
        }
        Ok(needed)
    }

    fn may_vanish(&self, value: &Value) -> bool {
        let mut to_expr = ToExpr::default();
        let facts = self.normalizer.facts_on(self.problem.exprs()).into_iter().flatten();
        let facts = facts.filter(|fact| {
            !fact.guarded.value.all_atoms().iter().any(|atom| matches!(atom.base(), Base::Unknown { .. }))
        });
        let wanted: Vec<Comparison> = facts.map(|fact| to_expr.comparison(&fact.guarded.value, fact.signs)).collect();
        let unknown = value.all_atoms().iter().any(|atom| matches!(atom.base(), Base::Unknown { .. }));
        let mut reaches = |side: Signs| {
            numeric::find_point(&[wanted.clone(), vec![to_expr.comparison(value, side)]].concat(), &NoDefinitions)
                .is_some()
        };
        unknown || reaches(Signs::NOT_NEGATIVE) && reaches(Signs::NOT_POSITIVE)
    }

    /// Writes something for a message, whether or not steps are being recorded.
    pub(super) fn describing<T>(&self, write: impl FnOnce(&crate::explain::Formatter) -> T) -> T {
        write(&self.normalizer.formatter(&self.problem.exprs(), &[]))
    }

    fn describe(&self, branch: &Branch, unknowns: &[Atom]) -> String {
        let one = |unknown: &Atom| {
            let value = branch.value_of(unknown)?;
            let rounded = value
                .atoms()
                .any(|atom| matches!(atom.base(), Base::Root(_)))
                .then(|| crate::explain::Format::default().number(&self.normalizer, &value))
                .flatten();
            Some(rounded.map_or_else(
                || format!("`{unknown:?} = {}`", self.describing(|formatter| formatter.write(&value))),
                |(number, _)| format!("`{unknown:?} ≈ {number}`"),
            ))
        };
        unknowns.iter().filter_map(one).collect::<Vec<_>>().join(", ")
    }
}

impl Branch {
    pub fn value_of(&self, unknown: &Atom) -> Option<Value> {
        self.values.iter().find(|(known, _)| known == unknown).map(|(_, value)| value.clone())
    }
}
