//! Putting the solution of a problem, which the context has as definitions, back into its equations and conditions.

use super::{CrossCheck, Opinion, Plan, Values};
use crate::base::Relation;
use crate::expr::{Boundary, Comparison, Context, Definitions, Expr, Kind, Problem, Stated};

pub fn solution(context: &Context, problem: &Problem) -> Opinion {
    let solved = problem.unknowns.iter().filter_map(|name| context.definition(name)?.solution.as_ref());
    let range = solved.take(1).flat_map(|own| &own.holds_where).filter(|own| own.relation != Relation::Equal);
    let is_new = |limit: &&Comparison| context.assumptions().iter().all(|own| own.comparison != **limit);
    let range = Vec::from_iter(range.filter(is_new).map(|limit| Stated::given(context, limit.clone())));
    // An unknown that is no function stands for its value, whatever the formula for that is made of.
    let constants = problem.unknowns.iter().filter(|name| name.parameters.is_empty());
    let point = Vec::from_iter(constants.filter_map(|name| Some((name.clone(), context.body(name)?.clone()))));
    let put_in = |side: &Expr| match point.is_empty() || side.is_infinite() {
        true => side.clone(),
        false => Kind::At { of: side.clone(), point: point.clone() }.into(),
    };
    let put_back = |written: &[Comparison]| {
        let claim = Vec::from_iter(written.iter().map(|own| own.map(put_in)));
        let plan = Plan { values: Values::Generic, ..Plan::for_run(&claim) };
        CrossCheck::new(context, &claim, &range, Vec::new()).proof(plan)
    };
    let (mut equations, mut is_finite) = (problem.equations.clone(), true);
    for condition in &problem.conditions {
        match condition {
            Boundary::Equation(equation) => equations.push(equation.clone()),
            Boundary::Finite(value) => match put_back(&finiteness(value)) {
                Opinion::Contradicted(_) => return Opinion::Contradicted(format!("`{value}` is not finite")),
                opinion => is_finite &= opinion == Opinion::Confirmed,
            },
        }
    }
    match put_back(&equations) {
        Opinion::Confirmed if !is_finite => Opinion::Unsure,
        opinion => opinion,
    }
}

/// Floats see a limit grow without bound. Enclosures cannot, but they see that of `1/(1 + f^2)` to be zero.
fn finiteness(value: &Expr) -> [Comparison; 3] {
    let tamed = |of: Expr| Expr::from(1) / (Expr::from(1) + of.pow(2));
    let tamed = match value.kind() {
        Kind::At { of, point } => Kind::At { of: tamed(of.clone()), point: point.clone() }.into(),
        Kind::Call(name, at) => {
            let point = name.parameters.iter().cloned().zip(at.iter().cloned()).collect();
            Kind::At { of: tamed(name.into()), point }.into()
        }
        _ => tamed(value.clone()),
    };
    let infinity = Expr::from(Kind::Infinity);
    [[-infinity.clone(), value.clone()], [value.clone(), infinity], [0.into(), tamed]]
        .map(|[less, more]| Comparison::new(less, Relation::Less, more))
}
