use super::{Move, solve};
use crate::base::{Relation, Signs};
use crate::engine::kernel::{Failure, Technique, Unsolved};
use crate::engine::testing::{World, n};
use crate::expr::Function::{Atan, Cos, Exp, Ln, Sin};
use crate::expr::{Boundary, Comparison, EquationClass, Expr, Invalid, Problem, Symbol, Unsupported};

fn problem(unknown: &Symbol, (left, right): (Expr, Expr), conditions: Vec<(Expr, Expr)>) -> Problem {
    let conditions = conditions.into_iter().map(|(left, right)| Boundary::Equation(Comparison::equation(left, right)));
    let (unknowns, equations) = (vec![unknown.clone()], vec![Comparison::equation(left, right)]);
    Problem { unknowns, equations, conditions: conditions.collect(), for_all: Vec::new() }
}

#[test]
fn an_antiderivative_comes_with_its_technique() {
    let world = World::new();
    let ([x, ..], cx) = (world.names(), &world.cache.cx);
    let find = |integrand: Expr| cx.antiderivative(&world.value(integrand), &cx.variable(&world.symbols[0])).unwrap();
    let arctangent = find(n(1) / (n(1) + x().pow(2))).unwrap();
    assert_eq!(arctangent.value(cx).unwrap(), world.value(Atan.of(x())));
    assert!(matches!(find(x() * Cos.of(x())).unwrap().method, Technique::Parts { .. }));
    assert!(matches!(find(n(1) / (x().pow(2) - n(1))).unwrap().method, Technique::Pieces(..)));
    assert!(find(Exp.of(x()) / Ln.of(x())).is_none());
}

#[test]
fn a_bound_chooses_the_root() {
    let mut world = World::new();
    let [x, ..] = world.names();
    let square = problem(&world.symbols[0], (x().pow(2), n(4)), Vec::new());
    let several = solve(world.normalizer(), &square, &[], None).err();
    assert!(matches!(several, Some(Failure::Unsolved(Unsolved::SeveralRoots(roots))) if roots.len() == 2));
    world.assume(x(), Relation::Less, n(0));
    world.cache.clear();
    assert_eq!(solve(world.normalizer(), &square, &[], None).unwrap().values, [(-2).into()]);
}

#[test]
fn a_divisor_narrows_the_solution() {
    let world = World::new();
    let [x, _, a, _] = world.names();
    let answer =
        solve(world.normalizer(), &problem(&world.symbols[0], (a() * x(), n(1)), Vec::new()), &[], None).unwrap();
    assert_eq!(answer.values, [world.value(n(1) / a())]);
    assert_eq!(answer.valid_where, [(world.value(a()), Signs::NOT_ZERO)]);
}

#[test]
fn a_differential_equation_leaves_a_record_of_its_moves() {
    let world = World::new();
    let [x, _, _, u] = world.names();
    let conditions = vec![(world.at_x(u(), n(0)), n(0)), (world.at_x(world.by_x(u(), 1), n(0)), n(1))];
    let oscillator = problem(&world.symbols[3], (world.by_x(u(), 2), -u()), conditions);
    let answer = solve(world.normalizer(), &oscillator, &[], None).unwrap();
    assert_eq!(answer.values, [world.value(Sin.of(x()))]);
    let moves: Vec<&Move> =
        answer.moves.iter().map(|(made, _)| made).filter(|made| !matches!(made, Move::StandIn(..))).collect();
    assert!(matches!(
        moves[..],
        [Move::Reach { .. }, Move::Characteristic { .. }, Move::Reach { .. }, Move::Conditions { .. }]
    ));
}

#[test]
fn what_cannot_be_solved_says_why() {
    let world = World::new();
    let [_, _, _, u] = world.names();
    let refusal = |equation, conditions| {
        solve(world.normalizer(), &problem(&world.symbols[3], equation, conditions), &[], None).err()
    };
    let at = |point: i64| (world.at_x(u(), n(point)), n(1));
    assert_eq!(
        refusal((world.by_x(u(), 2), u()), vec![at(0)]),
        Some(Invalid::TooFewConditions { order: 2, count: 1 }.into())
    );
    let class = EquationClass::Nonlinear { order: 2 };
    assert_eq!(
        refusal((world.by_x(u(), 2), Sin.of(u())), vec![at(0), at(1)]),
        Some(Unsupported::Equation { class }.into())
    );
}
