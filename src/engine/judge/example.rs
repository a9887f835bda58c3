//! Whole examples: a formula for each unknown function, which obeys the laws and the bounds throughout the domain.

use super::Judge;
use super::laws::Laws;
use super::premises::Case;
use super::rules::Rules;
use super::witness::{Counterexample, Found};
use crate::base::Signs;
use crate::engine::kernel::{Algebra, Atom, Base, Factor, Jet, Result, ToExpr, Value, try_map};
use crate::expr::{Expr, Symbol};

/// Each function with its formula, in the variables of the laws.
type Formulas = Vec<(Symbol, Value)>;

const SHAPES: usize = 11;
/// The most coefficients that are left for the laws to fix.
const MOST_COEFFICIENTS: usize = 24;
/// The most work for the whole search. Each choice of formulas gets a quarter of what is left.
const SEARCH_WORK: usize = 100_000;

/// Simple functions of several shapes and signs. `size` tells apart those that stand in together.
fn simple(cx: &Algebra, shape: usize, variables: &[&Atom], size: i64) -> Result<Value> {
    let x = cx.sum((1..).zip(variables).map(|(times, own): (i64, _)| Value::from(*own).scaled(&times.into())))?;
    let (size, square) = (Value::from(size), &x * &x);
    match shape {
        0 => cx.add(&size, &square),
        1 => cx.add(&size, &x),
        2 => cx.add(&size, &cx.exp(&x)?),
        3 => cx.exp(&-x)?.over(&cx.add(&size, &Value::ONE)?),
        4 => cx.sub(&-size, &square),
        5 => size.over(&cx.add(&4.into(), &square)?),
        6 => cx.sub(&(square * x), &size),
        7 => cx.sub(&size, &x),
        8 => Ok(-(cx.exp(&x)? * size)),
        9 => cx.sub(&size, &cx.exp(&-x)?),
        _ => Ok(size * square),
    }
}

/// The terms of a formula whose coefficients the laws fix.
#[derive(Clone, Copy)]
enum Family {
    Polynomial {
        degree: u32,
    },
    Exponential,
    Wave,
    /// The solutions of Laplace's and Poisson's equations about an axis or a centre.
    Radial,
    /// The exponentials and sinusoids that the laws have in them.
    Forced,
}

const FAMILIES: [Family; 8] = {
    use Family::*;
    let [one, two, three, four] =
        [Polynomial { degree: 1 }, Polynomial { degree: 2 }, Polynomial { degree: 3 }, Polynomial { degree: 4 }];
    [one, two, Exponential, Wave, Forced, Radial, three, four]
};

impl Family {
    /// `rates` has a variable for each coordinate, shared by all functions.
    fn terms(self, laws: &Laws, variables: &[&Atom], rates: &[Atom]) -> Result<Vec<Value>> {
        let (cx, x) = (laws.cx, Value::from(variables[0]));
        let own = laws.coordinates.iter().zip(rates).filter(|((_, variable), _)| variables.contains(&variable));
        let phase = cx.sum(own.map(|((_, variable), rate)| Value::from(variable) * Value::from(rate)))?;
        let mut terms = vec![Value::ONE];
        match self {
            Family::Polynomial { degree } => {
                for _ in 0..degree {
                    let raised =
                        terms.iter().flat_map(|term| variables.iter().map(move |own| term * Value::from(*own)));
                    for term in Vec::from_iter(raised) {
                        terms.extend((!terms.contains(&term)).then_some(term));
                    }
                }
            }
            Family::Exponential => terms.push(cx.exp(&phase)?),
            Family::Wave => terms.extend([cx.cos(&phase)?, cx.sin(&phase)?]),
            Family::Radial if cx.sign(&x) == Signs::POSITIVE => terms.extend([cx.ln(&x)?, x.recip()?, &x * &x]),
            Family::Radial => {}
            Family::Forced => {
                let waves = |own: &Factor| own.atom.is_exp() || own.atom.angle().is_some();
                for factor in laws.equations.iter().flat_map(|(_, law)| law.all_factors(waves)) {
                    let new = match factor.atom.angle() {
                        Some(angle) => vec![cx.cos(angle)?, cx.sin(angle)?],
                        None => vec![factor.into()],
                    };
                    let fits = |term: &Value| laws.variables_in(term).iter().all(|own| variables.contains(&own));
                    let is_new =
                        |term: &Value| laws.varies(term) && !term.has_unknown_function() && !terms.contains(term);
                    terms.extend(Vec::from_iter(new.into_iter().filter(|term| fits(term) && is_new(term))));
                }
            }
        }
        Ok(terms)
    }
}

struct ExampleSearch<'s> {
    judge: &'s Judge<'s>,
    laws: &'s Laws<'s>,
    whole: &'s Case,
    /// The functions that the rules give in terms of the others.
    given: Formulas,
}

impl Judge<'_> {
    /// An example in which one of the goals fails, or any example if there is no goal.
    pub(super) fn example(&self, whole: &Case, rules: &Rules) -> Result<Option<Counterexample>> {
        let fuel = &self.cx().fuel;
        fuel.at_most(SEARCH_WORK.min(fuel.left() / 2), || self.search_examples(whole, rules))
    }

    fn search_examples(&self, whole: &Case, rules: &Rules) -> Result<Option<Counterexample>> {
        let (laws, cx) = (rules.laws, self.cx());
        // A smooth formula would satisfy each side of a jump, and not what joins them.
        if !laws.jumps.borrow().is_empty() {
            return Ok(None);
        }
        let bounds = laws.bounds.iter().map(|bound| &bound.value);
        let (mut given, mut open) = (Formulas::new(), Vec::new());
        for function in functions_in(whole.everything().chain(laws.equations.iter().map(|(_, law)| law)).chain(bounds))
        {
            let Some(variables) = laws.parameters(&function) else { return Ok(None) };
            let at = variables.into_iter().map(Value::from).collect();
            match rules.reduce(&cx.unknown(&function, vec![0; function.parameters.len()], at)) {
                Ok(value) if !functions_in([&value]).contains(&function) => given.push((function, value)),
                _ => open.push(function),
            }
        }
        let search = ExampleSearch { judge: self, laws, whole, given };
        let shapes = try_map((1..).zip(&open), |(size, function)| search.shapes(function, size))?;
        let pick =
            |index: usize, shape: usize| (open[index].clone(), shapes[index][shape % shapes[index].len()].clone());
        let is_ruled = |function: &Symbol| rules.constrain(function) || functions_in(rules.others()).contains(function);
        if !open.iter().any(|function| rules.constrain(function)) {
            // All the functions take one shape at first, and then shapes that lie `turn` apart.
            let count = shapes.iter().map(Vec::len).max().unwrap_or(1);
            let turns = (0..if open.len() > 1 { 3 } else { 1 }).flat_map(|turn| (0..count).map(move |own| (own, turn)));
            let mut choices = turns.map(|(own, turn)| (0..open.len()).map(|at| pick(at, own + turn * at)).collect());
            if let Some(found) = choices.find_map(|formulas| search.attempt(formulas, &[])) {
                return Ok(Some(found));
            }
        }
        let tied = functions_in(&whole.equations);
        for family in FAMILIES.into_iter().filter(|_| open.iter().any(|own| is_ruled(own) || tied.contains(own))) {
            let rates = Vec::from_iter(laws.coordinates.iter().map(|_| cx.fresh("k")));
            let (mut formulas, mut coefficients) = (Formulas::new(), Vec::new());
            for (index, function) in open.iter().enumerate() {
                let follows =
                    tied.contains(function) && (whole.goals.is_empty() || !matches!(family, Family::Polynomial { .. }));
                if !is_ruled(function) && !follows {
                    formulas.push(pick(index, 0));
                    continue;
                }
                let terms = family.terms(laws, &laws.parameters(function).unwrap_or_default(), &rates)?;
                let weighted = terms.into_iter().map(|term| term * Value::from(&*coefficients.push_mut(cx.fresh("c"))));
                formulas.push((function.clone(), cx.sum(weighted)?));
            }
            coefficients.reverse();
            if coefficients.len() <= MOST_COEFFICIENTS
                && let Some(found) = search.attempt(formulas, &coefficients)
            {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }
}

pub(super) fn functions_in<'v>(values: impl IntoIterator<Item = &'v Value>) -> Vec<Symbol> {
    let mut functions = Vec::new();
    for atom in values.into_iter().flat_map(Value::all_atoms) {
        if let Base::Unknown { function, .. } = atom.base()
            && !functions.contains(function)
        {
            functions.push(function.clone());
        }
    }
    functions
}

impl Laws<'_> {
    fn parameters(&self, function: &Symbol) -> Option<Vec<&Atom>> {
        function.parameters.iter().map(|name| self.variable(name)).collect()
    }

    fn with_formulas(&self, value: &Value, formulas: &Formulas) -> Result<Value> {
        self.cx.replace_jets(value, &|Jet { function, orders, arguments }| {
            let formula = formulas.iter().find(|(own, _)| own == function);
            let (Some((_, formula)), Some(variables)) = (formula, self.parameters(function)) else { return Ok(None) };
            let place = Vec::from_iter(variables.iter().copied().cloned().zip(arguments.iter().cloned()));
            self.cx.substitute_all(&self.cx.mixed_derivative(formula, &variables, orders)?, &place).map(Some)
        })
    }

    /// What has to be zero for a value to vanish along the variables: the coefficient of each of its terms.
    fn coefficients(&self, value: &Value) -> Result<Vec<Value>> {
        let (cx, varies) = (self.cx, |atom: &Atom| self.varies(&atom.into()));
        let terms = cx.expand_where(&cx.unfold_where(value, &varies)?.numerator(), &varies)?;
        let groups = cx.group(&cx.linearise(&terms, &varies)?, |factor| varies(&factor.atom))?;
        Ok(groups.into_iter().map(|(_, times)| times).collect())
    }
}

impl ExampleSearch<'_> {
    /// The simple formulas for a function, but for those that break a bound on it alone.
    fn shapes(&self, function: &Symbol, size: i64) -> Result<Vec<Value>> {
        let (laws, cx) = (self.laws, self.laws.cx);
        let variables = laws.parameters(function).unwrap_or_default();
        let all = try_map(0..SHAPES, |shape| simple(cx, shape, &variables, size))?;
        let is_own = |value: &Value| {
            functions_in([value]) == [function.clone()] && value.variables().len() == laws.variables_in(value).len()
        };
        let obeys = |formula: &&Value| {
            let formulas = vec![(function.clone(), (*formula).clone())];
            laws.bounds.iter().filter(|bound| is_own(&bound.value)).all(|bound| {
                let value = laws.with_formulas(&bound.value, &formulas);
                value.is_ok_and(|value| cx.sign_until(&value, bound.signs).within(bound.signs))
            })
        };
        let fitting = Vec::from_iter(all.iter().filter(obeys).cloned());
        Ok(if fitting.is_empty() { all } else { fitting })
    }

    fn attempt(&self, formulas: Formulas, coefficients: &[Atom]) -> Option<Counterexample> {
        self.laws.cx.fuel.share(4, || self.try_formulas(formulas, coefficients)).ok()?
    }

    fn try_formulas(&self, mut formulas: Formulas, coefficients: &[Atom]) -> Result<Option<Counterexample>> {
        let (laws, cx) = (self.laws, self.laws.cx);
        let given = try_map(&self.given, |(own, value)| Ok((own.clone(), laws.with_formulas(value, &formulas)?)))?;
        formulas.extend(given);
        let concrete = |value: &Value| laws.with_formulas(value, &formulas);
        let mut case = self.whole.map(&concrete)?;
        // A law holds at the present point if it holds everywhere, and solving it there would only narrow the choice.
        let mut identities = Vec::new();
        for (_, law) in laws.equations.iter().filter(|(_, law)| laws.varies(law)) {
            identities.extend(laws.coefficients(&concrete(law)?)?);
            let here = concrete(&cx.substitute_all(law, &laws.present)?)?;
            case.equations.retain(|equation| *equation != here);
        }
        case.equations.extend(identities);
        case.asked = formulas.iter().map(|(_, formula)| formula.clone()).collect();
        let mut cases = self.judge.split(self.whole, case.clone(), coefficients)?;
        // The bounds may leave a strict inequality no room to fail, but by equality.
        if let [goal] = &case.goals.clone()[..]
            && goal.signs.is_strict()
            && !laws.bounds.is_empty()
        {
            case.equations.push(goal.value.clone());
            cases.extend(self.judge.split(self.whole, case, coefficients).into_iter().flatten());
        }
        let whole = |found: Found| self.if_whole(found, &formulas).ok()?;
        let first = |case: &Case| self.judge.points_of(case).find_map(whole);
        Ok(cases
            .iter()
            .find_map(|case| self.sparse(case, coefficients).as_ref().and_then(first).or_else(|| first(case))))
    }

    /// The case with as many coefficients made zero as leave the claim open, which gives shorter formulas.
    fn sparse(&self, case: &Case, coefficients: &[Atom]) -> Option<Case> {
        let (cx, mut shorter) = (self.laws.cx, None::<Case>);
        for coefficient in coefficients.iter().filter(|own| case.values.iter().all(|(fixed, _)| fixed != *own)) {
            let zero = (coefficient.clone(), Value::ZERO);
            let Ok(mut without) = shorter.as_ref().unwrap_or(case).substituted(cx, std::slice::from_ref(&zero)) else {
                continue;
            };
            let conditions = without.conditions.iter().map(|own| (&own.value, own.signs));
            let mut wanted = conditions.chain(without.goals.iter().map(|goal| (&goal.value, !goal.signs)));
            if wanted.all(|(value, signs)| cx.sign(value).meets(signs)) {
                without.values.push(zero);
                shorter = Some(without);
            }
        }
        shorter
    }

    /// The example, if with its numbers put in the formulas are smooth and obey the bounds everywhere.
    fn if_whole(&self, found: Found, formulas: &Formulas) -> Result<Option<Counterexample>> {
        let (laws, cx) = (self.laws, self.laws.cx);
        let closed = |value: &Value| found.close(laws, &laws.with_formulas(value, formulas)?);
        let formulas = try_map(formulas, |(function, formula)| Ok((function.clone(), closed(formula)?)))?;
        cx.scoped(|| {
            for (limit, signs) in laws.domain.iter().filter(|(_, signs)| *signs != Signs::ANY) {
                // A formula need not be smooth on the edge of the domain, as a square root is not.
                cx.assume(&closed(limit)?, *signs & Signs::NOT_ZERO);
            }
            for (_, formula) in &formulas {
                let edges = try_map(laws.variables_in(formula), |variable| cx.critical(formula, &variable))?.concat();
                if formula.has_unknown_function()
                    || !edges.iter().all(|edge| cx.has_signs(&edge.into(), Signs::NOT_ZERO))
                {
                    return Ok(None);
                }
            }
            for bound in &laws.bounds {
                if !cx.has_signs(&closed(&bound.value)?, bound.signs) {
                    return Ok(None);
                }
            }
            let mut to_expr = ToExpr::with(laws.coordinates.iter().map(|(name, own)| (own.clone(), Expr::from(name))));
            let stand_ins = formulas.iter().map(|(function, formula)| (function.clone(), to_expr.value(formula)));
            Ok(Some(Counterexample { stand_ins: stand_ins.collect(), ..found.example.clone() }))
        })
    }
}
