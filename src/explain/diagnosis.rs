//! Why a claim is not proved, and what would mend it.

use super::repair::{RepairSearch, likely_assumptions};
use super::wording::{of_diagnosis, of_repair};
use super::{Presenter, exact_decimal};
use crate::base::{Message, Rational, message};
use crate::engine::judge::{Counterexample, Domain, Judge, Judgement, Obstacle, Refutation};
use crate::engine::kernel::{Bindings, Cache, Condition, Normalizer};
use crate::engine::{judge, numeric};
use crate::expr::{Assumption, Comparison, Context, DimensionError, Expr, Kind, Symbol, measure, quantity};
use crate::report::{Correction, Diagnosis, Repair, Side, Witness};

/// What there is to say of a link that is not proved.
pub struct Diagnosed {
    pub message: Message,
    /// The node at fault, if one stands out.
    pub place: Option<Expr>,
    /// For a link that is refuted.
    pub diagnosis: Option<Diagnosis>,
}

/// The most assumptions that are tried as a repair.
const MOST_ASSUMPTIONS: usize = 12;

/// `cache` is the one that the link was judged with, and `declared` the symbols in scope. The context is left as it was.
pub fn diagnose(
    (context, cache, declared): (&mut Context, &Cache, &[Symbol]),
    (link, premises, within): (&Comparison, &[Comparison], Option<&Rational>),
    judgement: &Judgement,
) -> Option<Diagnosed> {
    // Repairs have a cache of their own, so that searching for them cannot touch a later verdict.
    let own = judge::new_cache();
    own.begin(4);
    let judge = Judge { normalizer: Normalizer::new(context, &own), premises, within };
    let (presenter, judged) = (Presenter::plain(context, &own), Presenter::plain(context, cache));
    let formatter = std::cell::LazyCell::new(|| presenter.formatter(&link.sides(), &[]));
    let undecided = |message: Message| Some(Diagnosed { message, place: None, diagnosis: None });
    let refutation = match judgement {
        Judgement::Proved(_) => return None,
        Judgement::Refuted(refutation) => refutation,
        Judgement::Undecided(Obstacle::Failure(failure)) => return undecided(judged.failure(failure, &link.sides())),
        Judgement::Undecided(Obstacle::NoPoint) => {
            return undecided(message!("no-point-found":
                "no point was found at which the assumptions hold and both sides are defined"));
        }
        Judgement::Undecided(Obstacle::Unproved(Condition { value, signs, otherwise, .. })) => {
            let needed = judged.formatter(&link.sides(), &[]).comparison(value, *signs);
            let otherwise = Message::from(*otherwise).text;
            return undecided(message!("holds-on-condition":
                "this holds where `{needed}`; elsewhere {otherwise}" => "add `assume {needed}`"));
        }
        Judgement::Undecided(Obstacle::NoProof(limit)) => {
            let likely = likely_assumptions(judge, link, &formatter);
            drop(formatter);
            let hint = match helpful(context, link, premises, within, likely) {
                Some(assumption) => format!("it is proved with `assume {assumption}`"),
                None => "bounds on its symbols, or a chain of smaller steps, may settle it".to_owned(),
            };
            let neither = "neither a proof nor a counterexample was found";
            return undecided(match limit {
                Some(limit) => message!("search-stopped": "{neither}: the search stopped at {limit}" => "{hint}"),
                None => message!("no-proof-found": "{neither}" => "{hint}"),
            });
        }
    };
    let mut found = RepairSearch::find(judge, presenter, &formatter, link);
    let mut diagnosis = Diagnosis { link: None, mismatch: None, correction: None, witness: None };
    match refutation {
        Refutation::Units(error) => {
            if let DimensionError::Mismatch { left, units, .. } = error
                && left.address() == link.left.address()
            {
                diagnosis.mismatch = Some(units.clone());
            }
            found = found.or_else(|| {
                let (node, factor) = error.missing_factor(declared)?;
                let sides = [(Side::Left, &link.left), (Side::Right, &link.right)];
                let (side, _) = sides.into_iter().find(|(_, side)| side.address() == node.address())?;
                Some((Correction { side, repair: Repair::Units(factor), repaired: None }, node))
            });
        }
        Refutation::Point(point) if found.is_none() => {
            diagnosis.witness = presenter.witness(link, point);
            let likely = likely_assumptions(judge, link, &formatter);
            drop(formatter);
            found = helpful(context, link, premises, within, likely).map(|assumption| {
                (
                    Correction { side: Side::Right, repair: Repair::Assume(assumption), repaired: None },
                    link.difference(),
                )
            });
        }
        Refutation::Point(_) => {}
    }
    let place;
    (diagnosis.correction, place) = found.unzip();
    let mut message = of_diagnosis(&diagnosis);
    if let (Refutation::Units(error), None) = (refutation, &diagnosis.mismatch) {
        let inner = Message::from(error);
        let repair = diagnosis.correction.iter().map(|correction| format!("; {}", of_repair(correction).text));
        (message.code, message.text) = (inner.code, inner.text + &repair.collect::<String>());
    }
    Some(Diagnosed { message, place, diagnosis: Some(diagnosis) })
}

/// The first of these assumptions under which the link is proved.
fn helpful(
    context: &mut Context,
    link: &Comparison,
    premises: &[Comparison],
    within: Option<&Rational>,
    likely: Vec<Comparison>,
) -> Option<Comparison> {
    likely.into_iter().take(MOST_ASSUMPTIONS).find(|assumption| {
        let (mark, cache) = (context.mark(), judge::new_cache());
        context.assume(Assumption::stated(assumption.clone()));
        cache.begin(MOST_ASSUMPTIONS);
        let normalizer = Normalizer::new(context, &cache);
        let proved = matches!(judge::domain::examine(normalizer, &assumption.sides()), Domain::Inhabited)
            && Judge { normalizer, premises, within }.proves(link);
        context.rewind(mark);
        proved
    })
}

impl Presenter<'_> {
    /// A counterexample in round numbers, with units.
    fn witness(&self, link: &Comparison, found: &Counterexample) -> Option<Witness> {
        let context = self.context;
        let unit_of = |expr: &Expr| measure::measure(expr, &self.normalizer()).ok()?.usual_unit();
        let number = |expr: &Expr, digits: u32| -> Option<Expr> {
            let (lower, upper) = numeric::enclose(expr, &found.point, context, 8).ok()?;
            Some(
                match exact_decimal(&lower, if expr.as_rational().is_some() { 40 } else { 6 })
                    .filter(|_| lower == upper)
                {
                    Some(decimal) => Kind::Decimal(decimal).into(),
                    None if lower == upper && lower.digits() <= 3 => lower.into(),
                    None => Kind::Decimal(numeric::significant(expr, &found.point, context, digits).ok()?).into(),
                },
            )
        };
        let with_unit = |of: &Expr, number: Expr| {
            let Some(unit) = unit_of(of) else { return number };
            let is_fraction = matches!(number.kind(), Kind::Number(fraction) if !fraction.is_integer());
            let decimal = is_fraction.then(|| numeric::significant(&number, &Vec::new(), context, 4).ok()).flatten();
            quantity(decimal.map_or(number, |decimal| Kind::Decimal(decimal).into()), Some(&unit))
        };
        let shown = || link.sides().into_iter().chain(found.fixed.iter().map(|(_, formula)| formula));
        let free = found
            .point
            .iter()
            .filter(|(symbol, _)| context.is_declared(symbol) && shown().any(|expr| context.mentions(expr, symbol)))
            .map(|(symbol, value)| (Expr::from(symbol), Expr::from(value.clone())));
        let values = free.chain(found.fixed.iter().cloned()).filter_map(|(name, formula)| {
            Some(Comparison::equation(name.clone(), with_unit(&name, number(&formula, 4)?)))
        });
        let called = |function: &Symbol| {
            Kind::Call(function.clone(), function.parameters.iter().map(Expr::from).collect()).into()
        };
        let stand_ins =
            found.stand_ins.iter().map(|(function, formula)| Comparison::equation(called(function), formula.clone()));
        let both = |digits: u32| Some([number(&found.sides[0], digits)?, number(&found.sides[1], digits)?]);
        let apart = [4, 6, 8, 12, 16, 24, 48, 96]
            .into_iter()
            .filter_map(both)
            .find(|[left, right]| left.as_rational() != right.as_rational());
        let [left, right] = apart.or_else(|| both(4))?;
        let is_infinite = |side: &&Expr| {
            self.normalizer().end(side, &Bindings::default()).is_ok_and(|end| end.value.finite().is_none())
        };
        self.normalizer().prepare(link.sides());
        let infinite = link.sides().iter().any(is_infinite);
        (!infinite).then(|| Witness {
            values: stand_ins.chain(values).collect(),
            left: with_unit(&link.left, left),
            right: with_unit(&link.left, right),
        })
    }
}
