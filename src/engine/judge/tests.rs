use super::*;
use crate::base::{Relation, Unit};
use crate::engine::testing::{World, n};
use crate::expr::Function::{Abs, Sqrt};
use crate::expr::{Breakdown, Invalid, Kind, Method, PremiseUse, Stated};

fn decide(
    world: &World,
    (left, right): (Expr, Expr),
    premises: &[Comparison],
) -> std::result::Result<Judgement, Nonsense> {
    world.cache.begin(1);
    let premises = &Vec::from_iter(premises.iter().map(|own| Stated::given(&world.context, own.clone())));
    Judge { premises, ..Judge::new(world.normalizer()) }.decide(&Comparison::equation(left, right))
}

fn evidence(world: &World, claim: (Expr, Expr), premises: &[Comparison]) -> Evidence {
    let Ok(Judgement::Proved(evidence)) = decide(world, claim, premises) else { panic!("not proved") };
    evidence
}

#[test]
fn a_proof_carries_its_conditions_and_its_method() {
    let world = World::new();
    let [x, ..] = world.names();
    let Evidence { premises, conditions, cases } = evidence(&world, (x().pow(2) / x(), x()), &[]);
    assert_eq!((premises, conditions), (vec![], vec![Comparison::new(x(), Relation::NotEqual, n(0))]));
    assert_eq!(cases.iter().map(|case| case.methods.clone()).collect::<Vec<_>>(), [[Method::NormalForm]]);
}

#[test]
fn premises_split_a_proof_into_cases() {
    let world = World::new();
    let [x, y, ..] = world.names();
    let premises = [
        Comparison::equation(x().pow(2), n(4)),
        Comparison::new(y(), Relation::Greater, n(0)),
        Comparison::equation(y(), y()),
    ];
    let Evidence { premises, cases, .. } = evidence(&world, (Abs.of(x() * y()), n(2) * y()), &premises);
    assert_eq!(premises, [PremiseUse::solved(), PremiseUse::Bound { moved_along: vec![] }, PremiseUse::Identity]);
    let mut fixed: Vec<String> = cases.iter().map(|case| format!("{:?}", case.fixed)).collect();
    fixed.sort();
    assert_eq!(fixed, ["[(x, -2)]", "[(x, 2)]"]);
}

#[test]
fn a_law_is_differentiated_only_where_that_is_needed() {
    let world = World::new();
    let [x, _, _, u] = world.names();
    let law = [Comparison::equation(world.by_x(u(), 1), x().pow(2))];
    let solved = |by: &[_]| [PremiseUse::Solved { differentiated_by: by.to_vec(), moved_along: vec![] }];
    assert_eq!(evidence(&world, (n(2) * world.by_x(u(), 1), n(2) * x().pow(2)), &law).premises, solved(&[]));
    assert_eq!(evidence(&world, (world.by_x(u(), 2), n(2) * x()), &law).premises, solved(&world.symbols[..1]));
}

#[test]
fn a_counterexample_obeys_the_assumptions() {
    let mut world = World::new();
    let [x, ..] = world.names();
    world.assume(x().pow(2), Relation::Greater, n(25));
    let Ok(Judgement::Refuted(Refutation::Point(found))) = decide(&world, (Sqrt.of(x().pow(2)), x()), &[]) else {
        panic!("not refuted")
    };
    assert!(matches!(&found.point[..], [(_, value)] if *value < Rational::from(-5)), "{:?}", found.point);
}

#[test]
fn units_refute_by_themselves() {
    let world = World::new();
    let one = |unit: &str| Expr::from(Kind::Quantity(n(1), Unit::new(&[(unit, Rational::ONE)]).unwrap()));
    assert!(matches!(decide(&world, (one("m"), one("s")), &[]), Ok(Judgement::Refuted(Refutation::Units(_)))));
}

#[test]
fn a_claim_about_nothing_is_never_proved() {
    let world = World::new();
    let [x, y, ..] = world.names();
    let nowhere = decide(&world, (n(0) / (x() - x()), n(0)), &[]);
    assert!(matches!(nowhere, Err(Nonsense::Failure(Failure::Undefined(Breakdown::DivisionByZero)))));
    let contradiction =
        decide(&world, (y(), n(3)), &[Comparison::equation(x(), n(1)), Comparison::equation(x(), n(2))]);
    assert!(matches!(contradiction, Err(Nonsense::Failure(Failure::Invalid(Invalid::ContradictoryPremises)))));
}

#[test]
fn assumptions_may_leave_no_point() {
    let mut world = World::new();
    let [x, y, ..] = world.names();
    world.assume(x(), Relation::Greater, y());
    assert!(matches!(domain::examine(world.normalizer(), &[&x()]), Domain::Inhabited));
    world.assume(y(), Relation::Greater, x() + n(1));
    world.cache.clear();
    assert!(matches!(domain::examine(world.normalizer(), &[&x()]), Domain::Empty(_)));
}
