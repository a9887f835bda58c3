//! `solve`: the solution of a problem as definitions, and the range on which they may be used.

use super::domain::is_within_bounds;
use crate::base::{Arrange, Limit, Signs};
use crate::engine::kernel::{Normalizer, Result, Value};
use crate::engine::search::{self, Answer};
use crate::expr::{Comparison, Constants, Context, Expr, Invalid, Kind, Problem, Solution, Symbol};

pub struct Solutions {
    /// One for each unknown.
    pub bodies: Vec<Expr>,
    /// What has to be assumed for them to be the solution.
    pub valid_where: Vec<(Value, Signs)>,
    pub scope: Solution,
}

pub fn solve(normalizer: Normalizer, problem: &Problem) -> Result<Solutions> {
    for function in &problem.unknowns {
        if let Some(coordinate) = function.parameters.iter().find(|own| problem.unknowns.contains(own)) {
            return Err(Invalid::OwnCoordinate { function: function.clone(), coordinate: coordinate.clone() }.into());
        }
    }
    let mut held = constants_to_hold(normalizer.context, problem);
    let in_general = || normalizer.cx.fuel.share(3, || search::solve(normalizer, problem, &held, None));
    let answer = match (!held.is_empty()).then(in_general) {
        Some(Ok(answer)) if answer.valid_where.is_empty() => answer,
        _ => {
            held.clear();
            search::solve(normalizer, problem, &held, None)?
        }
    };
    let bodies: Vec<Expr> = answer.values.iter().map(|value| normalizer.to_expr(value)).collect();
    for (unknown, body) in problem.unknowns.iter().zip(&bodies) {
        if !body.is_within(10 * Limit::Terms.most()) {
            return Err(Limit::Terms.into());
        }
        if body.names().iter().any(|name| problem.unknowns.contains(name)) {
            return Err(Invalid::Circular { name: unknown.clone() }.into());
        }
    }
    let constants = constants_of(normalizer.context, problem, &bodies)?;
    let bounds = bounds_of(normalizer, problem, &bodies);
    Ok(Solutions {
        bodies,
        scope: Solution { constants, bounds, ..scope(normalizer, problem, &answer, &held) },
        valid_where: answer.valid_where,
    })
}

/// The defined constants of which only the sign need be used, so that the solution stays a formula in them.
fn constants_to_hold(context: &Context, problem: &Problem) -> Vec<Symbol> {
    let exprs = problem.exprs();
    let own = problem.unknowns.iter().flat_map(|unknown| unknown.parameters.iter().chain([unknown]));
    let varying: Vec<&Symbol> = own.chain(&problem.for_all).collect();
    let is_constant = |name: &Symbol| name.parameters.is_empty() && !context.is_coordinate(name);
    let mut held = context.reach_new(exprs.iter().copied(), &mut Default::default(), 0);
    held.retain(|name| {
        context.definition(name).is_some()
            && !varying.iter().any(|other| context.name_mentions(name, other))
            && context.reach([&name.into()]).iter().all(is_constant)
            && exprs.iter().any(|expr| context.mentions(expr, name))
    });
    if !held.is_empty() && context.any_node(&exprs, |node| matches!(node.kind(), Kind::Cases(_))) {
        held.clear();
    }
    held
}

/// The assumptions that a solution was found under, and the values that went into it.
fn scope(normalizer: Normalizer, problem: &Problem, solved: &Answer, held: &[Symbol]) -> Solution {
    let (context, exprs) = (normalizer.context, problem.exprs());
    let reached = context.reach_new(exprs.iter().copied(), &mut held.iter().cloned().collect(), usize::MAX);
    let is_parameter = |name: &Symbol| problem.unknowns.iter().any(|unknown| unknown.parameters.contains(name));
    let is_coordinate = |name: &Symbol| is_parameter(name) || problem.for_all.contains(name);
    let is_used = |name: &Symbol| exprs.iter().any(|expr| context.mentions(expr, name));
    let defined = reached.iter().filter(|name| name.parameters.is_empty() && context.definition(name).is_some());
    let frozen = defined.filter(|name| !is_coordinate(name) && is_used(name));
    let free = solved.holds_where.as_ref().map(|(name, _)| name);
    let matters = |name: &Symbol| is_coordinate(name) || is_used(name);
    let relevant = reached.iter().filter(|name| matters(name));
    let mut indices: Vec<usize> = relevant.flat_map(|name| context.constraining(name)).copied().collect();
    indices.arrange();
    indices.dedup();
    // A bound on an unknown only chooses among roots, unless it has settled a branch in the equation.
    let counts = |name: &Symbol| match problem.unknowns.contains(name) {
        true => context.branches_on(&exprs, name),
        false => name.parameters.is_empty() && Some(name) != free && (matters(name) || !context.is_coordinate(name)),
    };
    let is_limit = |comparison: &&Comparison| {
        let names = comparison.names();
        names.iter().all(counts) || names.iter().any(|name| problem.unknowns.contains(name) && counts(name))
    };
    let assumed = indices.into_iter().map(|index| &context.assumptions()[index].comparison);
    let mut holds_where: Vec<Comparison> = assumed.filter(is_limit).cloned().collect();
    let own = solved.holds_where.iter().flat_map(|(_, own)| own).chain(&solved.valid_where);
    let own = own.filter(|(_, signs)| *signs != Signs::NOT_ZERO);
    holds_where.extend(own.map(|(value, signs)| normalizer.comparison(value, *signs)));
    for name in held {
        let signs = search::held_sign(normalizer, name);
        holds_where.extend(signs.relation().map(|relation| Comparison::new(name.into(), relation, 0.into())));
    }
    let mut open = context.reach(exprs.iter().copied());
    open.retain(|name| context.definition(name).is_none() && !is_coordinate(name) && !problem.unknowns.contains(name));
    Solution { holds_where, frozen: frozen.cloned().collect(), problem: problem.clone(), open, ..Solution::default() }
}

fn bounds_of(normalizer: Normalizer, problem: &Problem, bodies: &[Expr]) -> Vec<Comparison> {
    let (context, exprs, mut bounds) = (normalizer.context, problem.exprs(), Vec::new());
    for (name, body) in problem.unknowns.iter().zip(bodies) {
        let own = context.assumptions_on(name).filter(|own| own.is_bound && own.comparison.left == name.into());
        let open = own.filter(|_| !is_within_bounds(normalizer, name, body));
        bounds.extend(open.map(|own| Comparison { left: body.clone(), ..own.comparison.clone() }));
    }
    for name in context.reach(exprs.iter().copied()) {
        let solution = context.definition(&name).and_then(|own| own.solution.as_ref());
        let is_bare = || context.any_node(&exprs, |node| *node == (&name).into());
        for bound in solution.filter(|own| !own.bounds.is_empty() && is_bare()).into_iter().flat_map(|own| &own.bounds)
        {
            bounds.extend((!bounds.contains(bound)).then(|| bound.clone()));
        }
    }
    bounds
}

/// What the problem takes as constant. If that is one of its unknowns, so is all that its value is made from.
fn constants_of(context: &Context, problem: &Problem, bodies: &[Expr]) -> Result<Constants> {
    let (exprs, mut constants) = (problem.exprs(), Constants::default());
    constants.follow_binders(context, &exprs);
    let is_along = |name: &&Symbol| {
        let is_by = |node: &Expr| match node.kind() {
            Kind::Derivative { of, by, .. } => by == *name && context.mentions(of, &problem.unknowns[0]),
            _ => false,
        };
        problem.for_all.contains(name) || !problem.conditions.is_empty() && context.any_node(&exprs, is_by)
    };
    problem.coordinates().filter(is_along).for_each(|name| constants.follow(context, exprs.iter().copied(), name));
    for (unknown, body) in problem.unknowns.iter().zip(bodies) {
        for variable in Vec::from_iter(constants.variables_of(unknown).cloned()) {
            if context.mentions(body, &variable) {
                return Err(Invalid::NotConstant { constant: unknown.clone(), variable }.into());
            }
            constants.follow(context, [body], &variable);
        }
    }
    // A value for a coordinate picks out points, such as those of a surface, and leaves the function as it is.
    constants.retain(|name| problem.coordinates().chain(&problem.unknowns).all(|own| own != name));
    Ok(constants)
}
