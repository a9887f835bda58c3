//! The branches of a premise that a descent from a drawn example would seldom reach, as `a = 0` is of `a*b = a*c`.

use super::family::Family;
use super::{CrossCheck, Opinion, Plan};
use crate::base::Relation;
use crate::expr::{Comparison, Expr, Function, Kind, Stated};

const MOST_BRANCHES: usize = 8;
/// The work in floats for each. Many a branch is empty, and nothing else ends the search for an example on it.
const BRANCH_WORK: usize = 4000;

impl Family<'_> {
    /// What goes wrong with the claim on some branch. A law may pass from one branch to another, so it has none.
    pub fn contradiction_on_a_branch(&self, plan: Plan) -> Option<Opinion> {
        let check = self.check;
        let equations = check.premises.iter().filter(|own| own.comparison.relation == Relation::Equal);
        let branches = equations.filter(|own| own.along.is_empty()).flat_map(|premise| {
            self.branches(&premise.comparison).into_iter().map(move |branch| {
                let mut stated = premise.clone();
                stated.comparison = branch;
                stated
            })
        });
        let mut opinions = branches.take(MOST_BRANCHES).map(|branch: Stated| {
            let premises = [check.premises, &[branch]].concat();
            let narrowed = CrossCheck::new(check.context, check.claim, &premises, check.given.clone());
            narrowed.float_fuel.at_most(BRANCH_WORK, || narrowed.at_examples(&narrowed.family(), plan))
        });
        opinions.find(|opinion| matches!(opinion, Opinion::Contradicted(_)))
    }

    /// A factor of every term vanishes, or what loses its sign in the equation is negative.
    fn branches(&self, equation: &Comparison) -> Vec<Comparison> {
        let sides = Vec::from_iter(equation.sides().into_iter().filter(|side| **side != 0.into()).cloned());
        let factors = common_factors(&sides).into_iter().filter(|factor| sides != [factor.clone()]);
        let signless = sides.iter().flat_map(Expr::nodes).filter_map(|node| match node.kind() {
            Kind::Power(base, power) if power.as_rational().is_some_and(|own| own.is_integer() && !own.is_odd()) => {
                Some(base.clone())
            }
            Kind::Apply(Function::Abs, arguments) => arguments.first().cloned(),
            _ => None,
        });
        let is_unsigned = |e: &Expr| self.free.iter().any(|free| free.range[0] >= 0.0 && *e == (&free.name).into());
        let negative = signless.filter(|own| !is_unsigned(own)).map(|own| (own, Relation::Less));
        let all = factors.map(|factor| (factor, Relation::Equal)).chain(negative);
        let open = all.filter(|(e, _)| !self.places_in([e]).is_empty());
        open.take(MOST_BRANCHES).map(|(e, relation)| Comparison::new(e, relation, 0.into())).collect()
    }
}

fn common_factors(terms: &[Expr]) -> Vec<Expr> {
    let shared = |some: Vec<Expr>, others: Vec<Expr>| some.into_iter().filter(|own| others.contains(own)).collect();
    terms.iter().map(factors).reduce(shared).unwrap_or_default()
}

/// Parts that take the whole with them when they vanish.
fn factors(e: &Expr) -> Vec<Expr> {
    match e.kind() {
        Kind::Negative(inner) | Kind::Quotient(inner, _) => factors(inner),
        Kind::Power(base, power) if power.as_rational().is_some_and(|own| own.is_positive()) => factors(base),
        Kind::Product(all) => all.iter().flat_map(factors).collect(),
        Kind::Sum(terms) => [common_factors(terms), vec![e.clone()]].concat(),
        _ => vec![e.clone()],
    }
}
