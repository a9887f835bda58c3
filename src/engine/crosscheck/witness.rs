//! Evaluating a witness afresh: it has to keep the written premises and assumptions, and break the written claim.

use super::draw::Style;
use super::family::{FINE, Family, Outright, ROUGH, seem};
use super::stand_in::exactly;
use super::truth::Seems;
use super::{CrossCheck, Opinion, Random};
use crate::engine::numeric::Ball;
use crate::expr::{Comparison, Context, Definitions, Expr, Kind, Stated, Symbol};

/// The other values at which a whole example is tried along a variable: as steps from its own, and as shares of that.
const STEPS: [(f64, f64); 4] = [(0.40625, 1.0), (-0.71875, -1.0), (0.0, 0.59375), (2.28125, 1.5)];

impl<'a> CrossCheck<'a> {
    /// `formulas` are those of the witness. With `is_whole` they keep the laws and bounds everywhere.
    pub fn witness(
        context: &'a Context,
        (claim, premises): (&'a [Comparison], &'a [Stated]),
        formulas: Vec<(Symbol, Expr)>,
        is_whole: bool,
    ) -> Opinion {
        // The formula for a symbol stands for its value, which calculus does not follow.
        let is_number = |(name, body): &&(Symbol, Expr)| name.parameters.is_empty() && body.names().is_empty();
        let numbers = Vec::from_iter(formulas.iter().filter(is_number).cloned());
        let frozen = |(name, body): (Symbol, Expr)| match name.parameters.is_empty() && !body.names().is_empty() {
            true => (name, Kind::At { of: body, point: numbers.clone() }.into()),
            false => (name, body),
        };
        let check = CrossCheck::new(context, claim, premises, formulas.into_iter().map(frozen).collect());
        let is_left_out = |name: &Symbol| check.given.body(name).is_none();
        if !premises.is_empty() && check.functions().any(is_left_out) {
            return Opinion::Unsure;
        }
        let family = Family::new(&check, None, Outright::Keep);
        let (mut random, mut opinion) = (Random(0), Opinion::Unsure);
        for style in [Style::Positive, Style::Signed, Style::Round] {
            let example = family.draw(style, &mut random).unwrap_or_else(|| vec![1.0; family.free.len()]);
            opinion = family.try_witness(&example, is_whole);
            if opinion != Opinion::Unsure || family.free.is_empty() {
                break;
            }
        }
        opinion
    }
}

impl Family<'_> {
    fn try_witness(&self, example: &[f64], is_whole: bool) -> Opinion {
        let (check, place) = (self.check, || self.place(example));
        let mut is_confirmed = true;
        let stated = Vec::from_iter(check.conditions().map(|(own, _)| own).chain(check.claim));
        let seen = self.read(example, ROUGH, |reading| Vec::from_iter(stated.iter().map(|own| seem([*own], reading))));
        let (of_conditions, of_claim) = seen.split_at(stated.len() - check.claim.len());
        for (condition, _) in stated.iter().zip(of_conditions).filter(|(_, seems)| **seems != Seems::True) {
            match self.look_closely(condition, example) {
                (Seems::True, _) => {}
                (Seems::False | Seems::Undefined, true) => {
                    return Opinion::Contradicted(format!("`{condition}` does not hold{}", place()));
                }
                _ => is_confirmed = false,
            }
        }
        if Seems::all(of_claim.iter().copied()) != Seems::False {
            let close = Vec::from_iter(check.claim.iter().map(|part| self.look_closely(part, example)));
            if close.iter().all(|own| *own == (Seems::True, true)) {
                return Opinion::Contradicted(format!("the claim holds{}", place()));
            }
            if close.contains(&(Seems::Undefined, true)) {
                return Opinion::Contradicted(format!("the claim is undefined{}", place()));
            }
            is_confirmed &= Seems::all(close.iter().map(|(seems, _)| *seems)) == Seems::False;
        }
        match if is_whole { self.try_elsewhere(example) } else { Opinion::Confirmed } {
            Opinion::Confirmed if !is_confirmed => Opinion::Unsure,
            opinion => opinion,
        }
    }

    /// What enclosures make of a comparison, and whether that is certain and owes nothing to a number that was drawn.
    fn look_closely(&self, comparison: &Comparison, example: &[f64]) -> (Seems, bool) {
        let (seems, sides) = self.weigh(comparison, &self.point(example));
        // Calculus may have a value by continuity where the numerics find none.
        let has_calculus = |node: &Expr| node.is_calculus() || matches!(node.kind(), Kind::Call(..));
        let is_certain = match seems {
            Seems::Undefined => !self.check.context.any_node(&comparison.sides(), has_calculus),
            Seems::Unclear => return (self.seems(std::slice::from_ref(comparison), example, 0.0, FINE), false),
            _ => sides.is_some(),
        };
        (seems, is_certain && self.is_given(comparison, None))
    }

    /// Whether the witness gives all that a comparison depends on, apart from one variable.
    fn is_given(&self, comparison: &Comparison, apart_from: Option<&Symbol>) -> bool {
        let (context, given) = (self.check.context, &self.check.given);
        self.places_in(comparison.sides()).into_iter().map(|place| &self.free[place]).all(|free| {
            let is_in = |(name, body): &(Symbol, Expr)| {
                !name.parameters.contains(&free.name) && context.mentions(body, &free.name)
            };
            let is_used =
                || comparison.sides().iter().any(|side| context.mentions(side, &free.name)) || given.iter().any(is_in);
            free.is_symbol() && (Some(&free.name) == apart_from || !is_used())
        })
    }

    /// The laws and the declared bounds of functions, at other points of the domain.
    fn try_elsewhere(&self, example: &[f64]) -> Opinion {
        let check = self.check;
        let (declared, domain): (Vec<_>, Vec<_>) =
            check.assumptions.iter().copied().partition(|own| own.is_bound && check.has_function(&own.comparison));
        let parameters =
            |bound: &Comparison| bound.left.names().first().map_or(Vec::new(), |own| own.parameters.clone());
        let declared = declared.iter().map(|own| (&own.comparison, parameters(&own.comparison)));
        // What was drawn from other laws holds only where those are defined.
        let laws = check
            .premises
            .iter()
            .filter(|own| own.grounds.is_empty())
            .map(|own| (&own.comparison, own.along.clone()))
            .chain(declared);
        let mut opinion = Opinion::Confirmed;
        for (law, along) in laws {
            for (variable, (step, share)) in along.iter().flat_map(|variable| STEPS.map(|step| (variable, step))) {
                let Ok(here) = self.read(example, ROUGH, |reading| reading.value(&variable.into())) else { continue };
                let there = here.value * share + step;
                // The bounds of a variable that has a value bear on no claim, but they still say where a law holds.
                let own = check.context.assumptions_on(variable).filter(|own| own.comparison.left == variable.into());
                let domain = Vec::from_iter(domain.iter().copied().chain(own).map(|own| &own.comparison));
                let point = self.blurred(example, 0.0).chain([(variable.clone(), Ball::exact(there))]);
                let is_suspect = self.gauge(ROUGH).at(point, |reading| {
                    seem([law], reading) == Seems::False && seem(domain.iter().copied(), reading) == Seems::True
                });
                if !is_suspect {
                    continue;
                }
                let point = [self.point(example), vec![(variable.clone(), exactly(there))]].concat();
                match self.weigh(law, &point).0 {
                    Seems::True => {}
                    Seems::False
                        if self.is_given(law, Some(variable)) && domain.iter().all(|own| self.proves(own, &point)) =>
                    {
                        let place = self.place(example);
                        return Opinion::Contradicted(format!(
                            "`{law}` does not hold once {variable} is {there}{place}"
                        ));
                    }
                    _ => opinion = Opinion::Unsure,
                }
            }
        }
        opinion
    }
}
