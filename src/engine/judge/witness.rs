//! Points of the domain: one to show that there is any, or one at which a claim fails.

use super::goal::Goal;
use super::laws::Laws;
use super::premises::{Case, distinct_jets};
use super::proof::defining;
use super::rules::Purpose;
use super::{Judge, Normalized};
use crate::base::{Arrange, Relation, Signs};
use crate::engine::kernel::{Algebra, Assignment, Atom, Bindings, Condition, Fact, Normalizer, Result, ToExpr, Value};
use crate::engine::numeric::{self, Point};
use crate::expr::{Comparison, Expr, Function, Kind, NoDefinitions, Symbol};

/// Where a claim fails. With the definitions in force, `point` gives each expression here a value.
#[derive(Clone)]
pub struct Counterexample {
    pub point: Point,
    /// What the premises fix: each name or function value, with its value.
    pub fixed: Vec<(Expr, Expr)>,
    /// A formula for each unknown function, which obeys the premises and the bounds everywhere.
    pub stand_ins: Vec<(Symbol, Expr)>,
    /// Where no such formulas were found, those that agree at the point with functions that do.
    pub(super) taylor_polynomials: Vec<(Symbol, Expr)>,
    pub sides: [Expr; 2],
}

impl Counterexample {
    fn at(point: Point, sides: [Expr; 2]) -> Counterexample {
        let (fixed, stand_ins, taylor_polynomials) = Default::default();
        Counterexample { point, fixed, stand_ins, taylor_polynomials, sides }
    }

    /// A closed formula for each symbol and each unknown function. A symbol that is left out may have any value.
    pub fn definitions(&self) -> Vec<(Symbol, Expr)> {
        let numbers = self.point.iter().map(|(name, value)| (name.clone(), value.clone().into()));
        let named = |(name, value): &(Expr, Expr)| match name.kind() {
            Kind::Name(name) if name.parameters.is_empty() => Some((name.clone(), value.clone())),
            _ => None,
        };
        let functions = self.stand_ins.iter().chain(&self.taylor_polynomials).cloned();
        numbers.chain(self.fixed.iter().filter_map(named)).chain(functions).collect()
    }

    /// Whether the formulas satisfy the premises and bounds everywhere, and not only at the point.
    pub fn is_whole(&self) -> bool {
        self.taylor_polynomials.is_empty()
    }
}

/// A point of a case, before its functions have been shown to exist.
pub(super) struct Found<'c> {
    pub case: &'c Case,
    pub example: Counterexample,
}

fn numbers(cx: &Algebra, point: &Point) -> Assignment {
    point.iter().map(|(name, value)| (cx.variable(name), value.clone().into())).collect()
}

impl Found<'_> {
    /// A value with the numbers put in, but for the variables along which the laws hold.
    pub fn close(&self, laws: &Laws, value: &Value) -> Result<Value> {
        let mut numbers = numbers(laws.cx, &self.example.point);
        numbers.retain(|(variable, _)| laws.name(variable).is_none());
        laws.cx.substitute_all(&laws.cx.substitute_all(value, &self.case.values)?, &numbers)
    }
}

/// Whether each unknown function is taken at one point only, so that its derivatives there are free numbers.
pub(super) fn is_local<'v>(values: impl Iterator<Item = &'v Value>) -> bool {
    let values = Vec::from_iter(values);
    let atoms = distinct_jets(values.iter().copied());
    let jets = || atoms.iter().filter_map(Atom::as_jet);
    !values.iter().any(|value| value.integrates_unknown_function())
        && jets().all(|one| jets().all(|other| one.function != other.function || one.arguments == other.arguments))
}

/// Whether some point is shown to obey the assumptions that bear on the expressions.
pub(super) fn has_point(normalizer: Normalizer, exprs: &[&Expr]) -> bool {
    let link = Comparison::equation(Expr::sum(exprs.iter().copied().cloned().collect()), 0.into());
    Judge::new(normalizer).has_point(&link, &Case::default())
}

impl Judge<'_> {
    pub(super) fn is_inhabited(&self, link: &Comparison, case: &Case) -> bool {
        let defined = |side: &Expr| Comparison::new(side.clone().apply(Function::Atan), Relation::Less, 2.into());
        self.has_point(link, case)
            || self.written_point(link, &case.conditions, link.sides().map(defined).to_vec()).is_some()
    }

    fn has_point(&self, link: &Comparison, case: &Case) -> bool {
        let mut case = Case { goals: Vec::new(), values: Vec::new(), ..case.clone() };
        if self.premises.is_empty() {
            self.add_facts(self.exprs(link), &mut case);
        }
        let cx = self.cx();
        if is_local(case.everything()) {
            let jets = distinct_jets(case.everything());
            let numbers: Assignment = jets.into_iter().map(|jet| (jet, (&cx.fresh("f")).into())).collect();
            return case.substituted(cx, &numbers).is_ok_and(|case| self.point_of(&case, None).is_some());
        }
        let zeros = case.conditions.extract_if(.., |condition| condition.signs == Signs::ZERO);
        (case.equations, case.jets) = (zeros.map(|condition| condition.value).collect(), Vec::new());
        let sides = self.exprs(link).into_iter().cloned().collect();
        let (link, judge) = (Comparison::equation(Expr::sum(sides), 0.into()), Judge::new(self.normalizer));
        let posed = Normalized::default();
        let example = |laws: &Laws| judge.example(&case, &judge.rules(laws, &posed, Purpose::Witness)?);
        judge.with_laws(&link, &posed, example).is_ok_and(|found| found.is_some())
    }

    pub(super) fn witness(&self, link: &Comparison, posed: &Normalized) -> Option<Counterexample> {
        let found = self.any_witness(link, posed)?;
        let fails_throughout = |goal: &Goal| self.cx().prove(&goal.value, !goal.signs).is_ok();
        let is_exempt = matches!(link.relation, Relation::Equal | Relation::Approximately);
        (is_exempt || self.keeps_bounds(link, &found) || posed.goals.iter().any(fails_throughout)).then_some(found)
    }

    /// A function with a formula may obey its bound at the point of a witness and nowhere else. An inequality that
    /// is not about that point, as `g(0) > 0` is not, may then still follow from the bound.
    fn keeps_bounds(&self, link: &Comparison, found: &Counterexample) -> bool {
        let (normalizer, context) = (self.normalizer, self.normalizer.context);
        let obeys = |fact: &Fact| {
            let Kind::Name(function) = fact.written.left.kind() else { return true };
            let is_call = |node: &Expr| matches!(node.kind(), Kind::Call(name, _) if name == function);
            let is_elsewhere = |name: &Symbol| {
                link.sides().iter().any(|side| side.any(is_call))
                    || !link.sides().iter().any(|side| context.mentions(side, name))
            };
            if context.definition(function).is_none() || !function.parameters.iter().any(is_elsewhere) {
                return true;
            }
            self.cx().scoped(|| {
                let mut at = Bindings::default();
                for (name, value) in found.point.iter().filter(|(name, _)| !function.parameters.contains(name)) {
                    at = at.with(name, value.clone().into());
                }
                for name in &function.parameters {
                    at = at.with(name, (&normalizer.fresh_copy(name)).into());
                }
                for limit in function.parameters.iter().flat_map(|name| normalizer.limits_of(name)) {
                    let gap = normalizer.difference(limit, &at);
                    gap.iter().for_each(|gap| self.cx().assume(&gap.value, limit.relation.into()));
                }
                normalizer.difference(&fact.written, &at).is_ok_and(|gap| self.cx().has_signs(&gap.value, fact.signs))
            })
        };
        let shares_constant = |fact: &&Fact| {
            let names = context.reach(fact.written.sides());
            let is_constant = |name: &&Symbol| context.definition(name).is_none() && !context.is_coordinate(name);
            names.iter().filter(is_constant).any(|name| link.sides().iter().any(|side| context.mentions(side, name)))
        };
        normalizer.facts_on(self.exprs(link)).iter().flatten().filter(shares_constant).all(obeys)
    }

    fn any_witness(&self, link: &Comparison, posed: &Normalized) -> Option<Counterexample> {
        if self.is_plain(link) {
            return self.written_witness(link, &posed.conditions);
        }
        let whole = self.whole_case(link, posed);

        let search = |laws: &Laws| {
            let rules = self.rules(laws, posed, Purpose::Witness)?;
            let example = self.example(&whole, &rules).ok().flatten();
            if example.is_some() || laws.is_loose { Ok(example) } else { self.germ(link, &whole, &rules) }
        };
        if whole.everything().any(Value::has_unknown_function) || self.premises.iter().any(|own| !own.along.is_empty())
        {
            return self.with_laws(link, posed, search).ok()?;
        }
        let cases =
            if posed.premises.is_empty() { vec![whole] } else { self.split(&whole, whole.clone(), &[]).ok()? };
        cases.iter().flat_map(|case| self.points_of(case)).next().map(|found| found.example)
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
        Some(Counterexample::at(point, link.sides().map(Expr::clone)))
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

    /// For each goal of a case, a point at which it fails. With no goal, any point.
    pub(super) fn points_of<'c>(&'c self, case: &'c Case) -> impl Iterator<Item = Found<'c>> {
        let goals = case.goals.iter().map(Some).chain(case.goals.is_empty().then_some(None));
        goals.filter_map(move |goal| Some(Found { case, example: self.point_of(case, goal)? }))
    }

    fn point_of(&self, case: &Case, failing: Option<&Goal>) -> Option<Counterexample> {
        let (cx, mut to_expr) = (self.cx(), ToExpr::default());
        let conditions = case.conditions.iter().map(|condition| (&condition.value, condition.signs));
        let failure = failing.map(|Goal { value, signs, .. }| (value, !*signs));
        // Spelling a value out makes sure that its every symbol gets a number.
        let values = case.values.iter().map(|(_, value)| value).chain(&case.asked);
        let shown = failing.into_iter().flat_map(|goal| &goal.sides).chain(values).map(|value| (value, Signs::ANY));
        let facts = case.facts.iter().map(|(value, signs)| (value, *signs));
        let mut wanted = Vec::new();
        for (value, signs) in facts.chain(conditions).chain(shown).chain(failure) {
            match value.as_number() {
                Some(_) if cx.sign(value).within(signs) => {}
                Some(_) => return None,
                None => wanted.push(to_expr.comparison(value, signs)),
            }
        }
        let mut point = (!case.loose).then(|| numeric::find_point(&wanted, &NoDefinitions))??;
        point.arrange_by_key(|(symbol, _)| self.normalizer.context.rank(symbol));
        let sides = failing.map_or([0.into(), 0.into()], |goal| goal.sides.each_ref().map(|side| to_expr.value(side)));
        let numbers = point.iter().map(|(name, value)| (cx.variable(name), value.clone().into()));
        let (mut closed, mut example) = (ToExpr::with(numbers), Counterexample::at(point.clone(), sides));
        for (variable, value) in &case.values {
            let name = variable.as_symbol().filter(|name| self.normalizer.context.is_declared(name));
            example.fixed.extend(name.map(|name| (name.into(), closed.value(value))));
        }
        Some(example)
    }
}
