//! Why a claim is not proved, and what would mend it.

use super::forms::same_node;
use super::repair::{Located, RepairSearch, likely_assumptions};
use super::wording::{of_diagnosis, of_repair};
use super::{Presenter, exact_decimal};
use crate::base::{Message, Rational, message};
use crate::engine::judge::{Counterexample, Domain, Judge, Judgement, Obstacle, Refutation};
use crate::engine::kernel::{Bindings, Cache, Condition, Normalizer};
use crate::engine::{judge, numeric};
use crate::expr::{Assumption, Comparison, Context, DimensionError, Expr, Kind, Stated, Symbol, brief, quantity};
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

/// A link that is not proved, and what it was judged from.
struct Inquiry<'a> {
    context: &'a mut Context,
    /// Repairs have a cache of their own, so that searching for them cannot touch a later verdict.
    cache: Cache,
    link: &'a Comparison,
    premises: &'a [Stated],
    within: Option<&'a Rational>,
}

/// `cache` is the one that the link was judged with, and `declared` the symbols in scope.
/// The context is left as it was.
pub fn diagnose(
    (context, cache, declared): (&mut Context, &Cache, &[Symbol]),
    (link, premises, within): (&Comparison, &[Stated], Option<&Rational>),
    judgement: &Judgement,
) -> Option<Diagnosed> {
    let mut inquiry = Inquiry { context, cache: judge::new_cache(), link, premises, within };
    inquiry.cache.begin(4);
    match judgement {
        Judgement::Proved(_) => None,
        Judgement::Refuted(refutation) => Some(inquiry.refuted(refutation, declared)),
        Judgement::Undecided(why) => {
            Some(Diagnosed { message: inquiry.undecided(why, cache), place: None, diagnosis: None })
        }
    }
}

impl Inquiry<'_> {
    fn judge<'j>(&'j self, cache: &'j Cache) -> Judge<'j> {
        Judge { normalizer: Normalizer::new(self.context, cache), premises: self.premises, within: self.within }
    }

    /// The values in the obstacle belong to `judged_with`.
    fn undecided(&mut self, obstacle: &Obstacle, judged_with: &Cache) -> Message {
        let (judged, sides) = (Presenter::plain(self.context, judged_with), self.link.sides());
        match obstacle {
            Obstacle::Failure(failure) => judged.failure(failure, &sides),
            Obstacle::NoPoint => message!("no-point-found":
                "no point was found at which the assumptions hold and both sides are defined"),
            Obstacle::Unproved(Condition { value, signs, otherwise, .. }) => {
                let needed = judged.formatter(&sides, &[]).comparison(value, *signs);
                let otherwise = Message::from(*otherwise).text;
                message!("holds-on-condition":
                    "this holds where `{needed}`; elsewhere {otherwise}" => "add `assume {needed}`")
            }
            Obstacle::Forces(premise) => self.forces_constant(&self.premises[*premise]),
            Obstacle::AtOnePoint(premise, variable) => {
                let Stated { comparison, place, .. } = &self.premises[*premise];
                let hint = match place.iter().find(|own| self.context.mentions(&own.right, variable)) {
                    Some(own) => format!("if `{}` varies with `{variable}`, write `let {own}`", own.left),
                    None => format!("if it is a law, declare its functions as functions of `{variable}`"),
                };
                message!("premise-at-one-point":
                    "this needs `{}` for every `{variable}`, but that holds at one value only", brief(comparison)
                    => "{hint}")
            }
            Obstacle::Singular(point) => message!("law-breaks-at-point":
                "this takes a function to `{point}`, where its law breaks down and it may be infinite"
                => "find the function with `solve`, where a condition at that point is read as a limit"),
            Obstacle::NoProof(limit) => {
                let presenter = Presenter::plain(self.context, &self.cache);
                let likely = likely_assumptions(self.judge(&self.cache), self.link, &presenter.formatter(&sides, &[]));
                let hint = match self.first_helpful(likely) {
                    Some(assumption) => format!("it is proved with `assume {assumption}`"),
                    None => "bounds on its symbols, or a chain of smaller steps, may settle it".to_owned(),
                };
                let neither = "neither a proof nor a counterexample was found";
                match limit {
                    Some(limit) => message!("search-stopped": "{neither}: the search stopped at {limit}" => "{hint}"),
                    None => message!("no-proof-found": "{neither}" => "{hint}"),
                }
            }
        }
    }

    fn forces_constant(&self, Stated { comparison: law, along, .. }: &Stated) -> Message {
        let variable = along.first().cloned().unwrap_or_else(|| Symbol::named("x"));
        let argument = |own: &Symbol| if *own == variable { 0.into() } else { Expr::from(own) };
        let at_origin = law.map(|side| match side.kind() {
            _ if !self.context.mentions(side, &variable) => side.clone(),
            Kind::Name(name) if name.parameters.contains(&variable) => {
                Kind::Call(name.clone(), name.parameters.iter().map(argument).collect()).into()
            }
            _ => Kind::At { of: side.clone(), point: vec![(variable.clone(), 0.into())] }.into(),
        });
        message!("law-forces-constant":
            "`{}` is a law, which holds for every `{variable}`; with the other premises, that would force a constant \
             to a value", brief(law)
            => "if it holds at one point, say which, as in `{}`", brief(&at_origin))
    }

    fn refuted(&mut self, refutation: &Refutation, declared: &[Symbol]) -> Diagnosed {
        let (link, judge, presenter) =
            (self.link, self.judge(&self.cache), Presenter::plain(self.context, &self.cache));
        let formatter = presenter.formatter(&link.sides(), &[]);
        let mut found = RepairSearch::find(judge, presenter, &formatter, link);
        let (mut mismatch, mut witness) = (None, None);
        match refutation {
            Refutation::Units(error) => {
                if let DimensionError::Mismatch { left, units, .. } = error {
                    mismatch = same_node(left, &link.left).then(|| units.clone());
                }
                found = found.or_else(|| factor_for_units(link, error, declared));
            }
            Refutation::Point(point) if found.is_none() => {
                witness = presenter.witness(link, self.premises, point);
                let likely = likely_assumptions(judge, link, &formatter);
                drop(formatter);
                let repair = self.first_helpful(likely).map(Repair::Assume);
                found =
                    repair.map(|repair| (Correction { side: Side::Right, repair, repaired: None }, link.difference()));
            }
            Refutation::Point(_) => {}
        }
        let (correction, place) = found.unzip();
        let diagnosis = Diagnosis { link: None, mismatch, correction, witness };
        let mut message = of_diagnosis(&diagnosis);
        if let (Refutation::Units(error), None) = (refutation, &diagnosis.mismatch) {
            let inner = Message::from(error);
            let repair = diagnosis.correction.iter().map(|correction| format!("; {}", of_repair(correction).text));
            (message.code, message.text) = (inner.code, inner.text + &repair.collect::<String>());
        }
        Diagnosed { message, place, diagnosis: Some(diagnosis) }
    }

    /// The first of these assumptions under which the link is proved.
    fn first_helpful(&mut self, likely: Vec<Comparison>) -> Option<Comparison> {
        likely.into_iter().take(MOST_ASSUMPTIONS).find(|assumption| {
            let (mark, cache) = (self.context.mark(), judge::new_cache());
            self.context.assume(Assumption::stated(assumption.clone()));
            cache.begin(MOST_ASSUMPTIONS);
            let judge = self.judge(&cache);
            let domain = judge::domain::examine(judge.normalizer, &assumption.sides());
            let proved = matches!(domain, Domain::Inhabited) && judge.vouches_for(self.link);
            self.context.rewind(mark);
            proved
        })
    }
}

/// A factor on one whole side that would make the units agree.
fn factor_for_units(link: &Comparison, error: &DimensionError, declared: &[Symbol]) -> Option<Located> {
    let (node, factor) = error.missing_factor(declared)?;
    let sides = [(Side::Left, &link.left), (Side::Right, &link.right)];
    let (side, _) = sides.into_iter().find(|(_, side)| same_node(side, &node))?;
    Some((Correction { side, repair: Repair::Units(factor), repaired: None }, node))
}

/// A formula in a function's parameters, whatever values those have.
fn tidied(formula: &Expr) -> Expr {
    let (context, cache) = (Context::default(), judge::new_cache());
    let presenter = Presenter::plain(&context, &cache);
    let value = presenter.normalizer().normalize(formula);
    value.map_or_else(|_| formula.clone(), |value| presenter.formatter(&[], &[]).write(&value.value))
}

impl Presenter<'_> {
    /// A counterexample in round numbers, with units.
    fn witness(&self, link: &Comparison, premises: &[Stated], found: &Counterexample) -> Option<Witness> {
        let context = self.context;
        let unit_of = |expr: &Expr| self.si_unit(expr);
        let number = |expr: &Expr, digits: u32| -> Option<Expr> {
            let (lower, upper) = numeric::enclose(expr, &found.point, context, 8).ok()?;
            Some(match exact_decimal(&lower, if expr.as_rational().is_some() { 40 } else { 6 }) {
                Some(decimal) if lower == upper => Kind::Decimal(decimal).into(),
                None if lower == upper && lower.digits() <= 3 => lower.into(),
                _ => Kind::Decimal(numeric::significant(expr, &found.point, context, digits).ok()?).into(),
            })
        };
        let with_unit = |of: &Expr, number: Expr| {
            let Some(unit) = unit_of(of) else { return number };
            let is_fraction = matches!(number.kind(), Kind::Number(fraction) if !fraction.is_integer());
            let decimal = is_fraction.then(|| numeric::significant(&number, &Vec::new(), context, 4).ok()).flatten();
            quantity(decimal.map_or(number, |decimal| Kind::Decimal(decimal).into()), Some(&unit))
        };
        let shown = || link.sides().into_iter().chain(premises.iter().flat_map(|own| own.comparison.sides()));
        let is_shown = |name: &Symbol| context.is_declared(name) && shown().any(|expr| context.mentions(expr, name));
        let free =
            found.point.iter().filter(|(name, _)| is_shown(name)).map(|(name, at)| (name.into(), at.clone().into()));
        let fixed = found.fixed.iter().filter(|(name, _)| {
            name.names().iter().all(|own| own.parameters.is_empty() && name.names().len() > 1 || is_shown(own))
        });
        let values = free.chain(fixed.cloned()).filter_map(|(name, formula): (Expr, Expr)| {
            let rounded = |part: &Expr| part.names().is_empty().then(|| number(part, 4))?;
            Some(Comparison::equation(name.replace(&mut &rounded), with_unit(&name, number(&formula, 4)?)))
        });
        let called = |name: &Symbol| Kind::Call(name.clone(), name.parameters.iter().map(Expr::from).collect()).into();
        let stand_ins = found.stand_ins.iter().filter(|(name, _)| is_shown(name));
        let stand_ins = stand_ins.map(|(name, body)| Comparison::equation(called(name), tidied(body)));
        let both = |digits: u32| Some([number(&found.sides[0], digits)?, number(&found.sides[1], digits)?]);
        let differ = |[left, right]: &[Expr; 2]| left.as_rational() != right.as_rational();
        let sides = [4, 6, 8, 12, 16, 24, 48, 96].into_iter().filter_map(both).find(differ).or_else(|| both(4))?;
        let end = |side: &Expr| self.normalizer().end(side, &Bindings::default());
        self.normalizer().prepare(link.sides());
        if link.sides().iter().any(|side| end(side).is_ok_and(|end| end.value.finite().is_none())) {
            return None;
        }
        let (values, [left, right]) =
            (stand_ins.chain(values).collect(), sides.map(|side| with_unit(&link.left, side)));
        Some(Witness { values, left, right })
    }
}
