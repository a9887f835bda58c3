//! Points of the domain: one to show that there is any, or one at which a claim fails.

use super::goal::Goal;
use super::premises::{Case, Premises};
use super::proof::defining;
use super::{Judge, Normalized};
use crate::base::{Arrange, Relation, Signs};
use crate::engine::kernel::{Assignment, Atom, Base, Bindings, Change, Condition, Normalizer, Result, ToExpr, Value};
use crate::engine::numeric::{self, Point};
use crate::expr::{Comparison, Expr, Function, Kind, NoDefinitions, Symbol};

/// Where a claim fails. With the definitions in force, `point` gives each expression here a value.
#[derive(Clone)]
pub struct Counterexample {
    pub point: Point,
    /// What the premises fix: each name or function value, with a formula for it.
    pub fixed: Vec<(Expr, Expr)>,
    /// Formulas in place of unknown functions.
    pub stand_ins: Vec<(Symbol, Expr)>,
    pub sides: [Expr; 2],
}

impl Counterexample {
    /// A closed formula for each symbol and each unknown function. A symbol that is left out may have any value.
    pub fn definitions(&self) -> Vec<(Symbol, Expr)> {
        let numbers = self.point.iter().map(|(name, value)| (name.clone(), value.clone().into()));
        let named = |(name, value): &(Expr, Expr)| match name.kind() {
            Kind::Name(name) if name.parameters.is_empty() => Some((name.clone(), value.clone())),
            _ => None,
        };
        numbers.chain(self.fixed.iter().filter_map(named)).chain(self.stand_ins.iter().cloned()).collect()
    }

    /// Whether the formulas satisfy the premises and bounds everywhere. If not, they are Taylor polynomials of
    /// functions that do, and satisfy them at the point of the example.
    pub fn is_whole(&self) -> bool {
        false
    }
}

/// Whether each unknown function is taken at one point only, so that its derivatives there are free numbers.
pub(super) fn is_local(atoms: &[Atom]) -> bool {
    let call = |atom| match Atom::base(atom) {
        Base::Unknown { function, arguments, .. } => Some((function, arguments)),
        _ => None,
    };
    let calls: Vec<_> = atoms.iter().filter_map(call).collect();
    let under_integral = |atom: &Atom| matches!(atom.base(), Base::Integral { of, .. } if of.has_unknown_function());
    !atoms.iter().any(under_integral) && calls.iter().all(|(f, at)| calls.iter().all(|(g, own)| f != g || at == own))
}

fn functions_in<'v>(values: impl IntoIterator<Item = &'v Value>) -> Vec<Symbol> {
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

/// Simple functions of several shapes and signs. `size` tells apart those that stand in together.
fn stand_in(shape: usize, function: &Symbol, size: i64) -> Expr {
    let scaled = |times: i64, expr: Expr| if times == 1 { expr } else { Expr::from(times) * expr };
    let x = Expr::sum((1..).zip(&function.parameters).map(|(times, name)| scaled(times, name.into())).collect());
    let (size, square) = (Expr::from(size), x.clone().pow(2));
    match shape % SHAPES {
        0 => size + square,
        1 => size + x,
        2 => x.apply(Function::Exp) + size,
        3 => (-x).apply(Function::Exp) / (size + 1.into()),
        4 => -size - square,
        5 => size / (Expr::from(4) + square),
        6 => x.pow(3) - size,
        7 => size - x,
        _ => -(x.apply(Function::Exp) * size),
    }
}

const SHAPES: usize = 9;

/// Whether some point is shown to obey the assumptions that bear on the expressions.
pub(super) fn has_point(normalizer: Normalizer, exprs: &[&Expr]) -> bool {
    let link = Comparison::equation(Expr::sum(exprs.iter().copied().cloned().collect()), 0.into());
    let mut case = Case::default();
    let judge = Judge::new(normalizer);
    judge.add_facts(link.sides().to_vec(), &mut case);
    judge.search_in(case, None).is_some()
}

impl Judge<'_> {
    pub(super) fn is_inhabited(&self, link: &Comparison, case: &Case) -> bool {
        let defined = |side: &Expr| Comparison::new(side.clone().apply(Function::Atan), Relation::Less, 2.into());
        self.search(link, case, None).is_some()
            || self.written_point(link, &case.conditions, link.sides().map(defined).to_vec()).is_some()
    }

    pub(super) fn witness(&self, link: &Comparison, posed: &Normalized) -> Option<Counterexample> {
        if self.is_plain(link) {
            return self.written_witness(link, &posed.conditions);
        }
        let split = |how: Premises| self.cases(link, posed, how).ok();
        let cases = split(Premises::WithDerivatives)?.or_else(|| split(Premises::AsGiven)?)?.cases;
        cases.iter().find_map(|case| (0..case.goals.len()).find_map(|index| self.search(link, case, Some(index))))
    }

    /// Whether the numerics can evaluate the claim as it is written, with no help from the algebra.
    fn is_plain(&self, link: &Comparison) -> bool {
        let context = self.normalizer.context;
        let names = context.reach(link.sides());
        let hard = |node: &Expr| node.is_calculus() || matches!(node.kind(), Kind::Call(..) | Kind::Infinity);
        let facts = self.normalizer.facts_on(link.sides());
        self.premises.is_empty()
            && context.doubts.is_empty()
            && !context.has_unknown_function(&names)
            && !context.any_node(&link.sides(), hard)
            && facts.iter().all(|fact| fact.as_ref().is_ok_and(|fact| !fact.guarded.value.has_unknown_function()))
    }

    pub(super) fn written_witness(&self, link: &Comparison, conditions: &[Condition]) -> Option<Counterexample> {
        let fails = |exact: Comparison| Comparison { relation: exact.relation.negated(), ..exact };
        let point =
            self.exact(link).into_iter().find_map(|own| self.written_point(link, conditions, vec![fails(own)]))?;
        Some(Counterexample { point, fixed: Vec::new(), stand_ins: Vec::new(), sides: link.sides().map(Expr::clone) })
    }

    /// The conditions add nothing to what is written, but they steer the search into the domain.
    fn written_point(&self, link: &Comparison, conditions: &[Condition], wanted: Vec<Comparison>) -> Option<Point> {
        if !self.is_plain(link) {
            return None;
        }
        let mut to_expr = ToExpr::default();
        let facts = self.normalizer.facts_on(link.sides()).into_iter().flatten().map(|fact| fact.written);
        let steering = defining(conditions).filter(|condition| condition.signs != Signs::ANY);
        let mut all: Vec<Comparison> = facts.collect();
        if all.iter().flat_map(Comparison::sides).any(|side| side.has_calculus()) {
            return None;
        }
        all.extend(steering.map(|condition| to_expr.comparison(&condition.value, condition.signs)).chain(wanted));
        numeric::find_point(&all, self.normalizer.context)
    }

    /// A point of a case, at which one of its goals fails if `failing` names one.
    fn search(&self, link: &Comparison, case: &Case, failing: Option<usize>) -> Option<Counterexample> {
        let mut case = case.clone();
        if self.premises.is_empty() {
            self.add_facts(self.exprs(link), &mut case);
        }
        self.search_in(case, failing)
    }

    fn search_in(&self, mut case: Case, failing: Option<usize>) -> Option<Counterexample> {
        case.goals = failing.map(|index| case.goals[index].clone()).into_iter().collect();
        let sides = || case.goals.iter().flat_map(|goal| &goal.sides);
        let facts = || case.facts.iter().map(|(value, _)| value);
        let everything = || sides().chain(case.conditions.iter().map(|condition| &condition.value)).chain(facts());
        let functions = functions_in(everything());
        if case.loose {
            return None;
        }
        if functions.is_empty() {
            return self.point_of(&case, Vec::new());
        }
        let is_second_derivative =
            |atom: Atom| matches!(atom.base(), Base::Unknown { orders, .. } if orders.iter().sum::<u32>() > 1);
        let bounds_curvature = failing.is_some() && facts().flat_map(Value::all_atoms).any(is_second_derivative);
        let mut atoms: Vec<Atom> = everything().flat_map(Value::all_atoms).collect();
        let (cx, local) = (self.cx(), !bounds_curvature && is_local(&atoms));
        if local && failing.is_none() {
            atoms.retain(|atom| matches!(atom.base(), Base::Unknown { .. }));
            atoms.arrange();
            atoms.dedup();
            let numbers: Assignment = atoms.into_iter().map(|jet| (jet, (&cx.fresh("f")).into())).collect();
            return self.point_of(&case.substituted(cx, &numbers).ok()?, Vec::new());
        }
        // All the functions take one shape at first, and then shapes that lie `turn` apart.
        let turns = if functions.len() > 1 { 3 } else { 0 };
        let mixed = (0..SHAPES).flat_map(|shape| (1..=turns).map(move |turn| (shape, turn)));
        (0..SHAPES).map(|shape| (shape, 0)).chain(mixed).find_map(|(shape, turn)| {
            let formula = |(index, function): (usize, &Symbol)| {
                (function.clone(), stand_in(shape + turn * index, function, index as i64 + 1))
            };
            let stand_ins: Vec<(Symbol, Expr)> = functions.iter().enumerate().map(formula).collect();
            let concrete = cx.fuel.share(8, || case.map(&|value| self.with_stand_ins(value, &stand_ins))).ok()?;
            // A function that is used at several points has to obey its bounds at all of them.
            let mut bounds = case.facts.iter().zip(&concrete.facts).filter(|(before, after)| before != after);
            let obeys = local || bounds.all(|(_, (value, signs))| cx.sign_until(value, *signs).within(*signs));
            if obeys { self.point_of(&concrete, stand_ins) } else { None }
        })
    }

    fn with_stand_ins(&self, value: &Value, stand_ins: &[(Symbol, Expr)]) -> Result<Value> {
        let cx = self.cx();
        cx.rebuild(value, &|atom| {
            let Base::Unknown { function, orders, arguments } = atom.base() else { return Ok(Change::Enter) };
            let Some((_, formula)) = stand_ins.iter().find(|own| own.0 == *function) else { return Ok(Change::Enter) };
            let variables: Vec<Atom> = function.parameters.iter().map(|_| cx.fresh("x")).collect();
            let pairs = function.parameters.iter().zip(&variables);
            let at = pairs.fold(Bindings::default(), |at, (name, variable)| at.with(name, variable.into()));
            let mut value = self.normalizer.value(formula, &at)?.value;
            for (variable, order) in variables.iter().zip(orders) {
                value = (0..*order).try_fold(value, |value, _| cx.derivative(&value, variable))?;
            }
            let arguments =
                arguments.iter().map(|own| self.with_stand_ins(own, stand_ins)).collect::<Result<Vec<_>>>()?;
            cx.substitute_all(&value, &variables.into_iter().zip(arguments).collect::<Vec<_>>()).map(Change::Replace)
        })
    }

    fn point_of(&self, case: &Case, stand_ins: Vec<(Symbol, Expr)>) -> Option<Counterexample> {
        let mut to_expr = ToExpr::default();
        let conditions = case.conditions.iter().map(|condition| (&condition.value, condition.signs));
        let failures = case.goals.iter().map(|Goal { value, signs, .. }| (value, !*signs));
        // Spelling out the sides makes sure that their every symbol gets a value.
        let sides = case.goals.iter().flat_map(|goal| &goal.sides);
        let values = if case.goals.is_empty() { &[] } else { case.values.as_slice() };
        let shown = sides.chain(values.iter().map(|(_, value)| value)).map(|value| (value, Signs::ANY));
        let facts = case.facts.iter().map(|(value, signs)| (value, *signs));
        let mut wanted = Vec::new();
        for (value, signs) in facts.chain(conditions).chain(shown).chain(failures) {
            match value.as_number() {
                Some(_) if self.cx().sign(value).within(signs) => {}
                Some(_) => return None,
                None => wanted.push(to_expr.comparison(value, signs)),
            }
        }
        let mut point = numeric::find_point(&wanted, &NoDefinitions)?;

        let mut fixed: Vec<(Expr, Expr)> = Vec::new();
        for (variable, value) in &case.values {
            fixed.push((to_expr.value(&case.jet_of(variable).into()), to_expr.value(value)));
        }
        let is_fixed = |variable: &Value| case.values.iter().any(|(fixed, _)| variable.as_atom() == Some(fixed));
        for (jet, variable) in case.jets.iter().filter(|(_, variable)| !is_fixed(variable)) {
            fixed.push((to_expr.value(&jet.into()), to_expr.value(variable)));
        }
        point.arrange_by_key(|(symbol, _)| self.normalizer.context.rank(symbol));
        let sides = case.goals.first().map(|goal| goal.sides.each_ref().map(|side| to_expr.value(side)));
        let sides = sides.unwrap_or([0.into(), 0.into()]);
        Some(Counterexample { point, fixed, stand_ins, sides })
    }
}
