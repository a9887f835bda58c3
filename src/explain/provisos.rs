//! Where a result holds: what `check` would ask to have assumed, and the special values at which its formula fails.

use super::{Formatter, Presenter};
use crate::base::{Arrange, Relation, Signs};
use crate::engine::judge;
use crate::engine::kernel::{Atom, Condition, Guarded, Need, Value};
use crate::expr::{Breakdown, Chain, Comparison, Context, Expr, Kind, negated};

/// The fuel for trying to prove one condition. One that is not proved is stated.
const PROOF_FUEL: usize = 20_000;

impl Presenter<'_> {
    /// What a reader has to be told of where a value holds, in the style of the formulas that it is `about`.
    pub(super) fn provisos(&self, guarded: &Guarded, about: &[&Expr]) -> Vec<Chain> {
        if !guarded.conditions.iter().any(|own| is_hidden(own, &guarded.value)) {
            return Vec::new();
        }
        self.provisos_with(guarded, &self.formatter(about, &[]))
    }

    /// Runs `body` where a result is defined, so that `exp(ln x)` is `x`, and not `|x|`. It is handed
    /// what brings a value to its form there.
    pub(super) fn where_defined(&self, guarded: &Guarded, body: impl FnOnce(&dyn Fn(&Value) -> Value)) {
        let is_seen =
            |own: &&Condition| own.need == Need::Defined && own.signs.is_one_sided() && !is_hidden(own, &guarded.value);
        let seen = Vec::from_iter(guarded.conditions.iter().filter(is_seen));
        if seen.is_empty() || self.is_closed(&guarded.value) {
            return body(&Value::clone);
        }
        self.cx.scoped(|| {
            seen.iter().for_each(|own| self.cx.assume(&own.value, own.signs));
            body(&|value| self.cx.refresh(value).unwrap_or_else(|_| value.clone()));
        });
    }

    /// Whether a value that must not be zero is so once its names are written out, as `a - b` with both at 3 m.
    pub(super) fn hides_a_zero(&self, Condition { value, signs, .. }: &Condition) -> bool {
        !signs.meets(Signs::ZERO) && value.has_names() && self.unfolded(value).is_zero()
    }

    /// Whether the notes, by keeping names, have worked out the general case where the values make a special one.
    pub(super) fn misses_a_special_case(&self, guarded: &Guarded) -> bool {
        guarded.conditions.iter().any(|own| own.need != Need::Defined && self.hides_a_zero(own))
    }

    fn provisos_with(&self, Guarded { value, conditions }: &Guarded, formatter: &Formatter) -> Vec<Chain> {
        let cx = self.cx;
        let (mut hidden, plain): (Vec<_>, Vec<_>) = conditions.iter().partition(|own| is_hidden(own, value));
        // An inequality often implies that something is not zero, so it goes first.
        hidden.arrange_by_key(|own| !own.signs.is_one_sided());
        let is_excluded = |atom: &Atom| {
            let excludes =
                |own: &Condition| own.signs == Signs::NOT_ZERO && own.value.numerator().factor_of(atom).is_some();
            atom.is_constant() || has_pole(value, atom) || conditions.iter().any(excludes)
        };
        let holds = |own: &Value, signs: Signs| cx.fuel.at_most(PROOF_FUEL, || cx.has_signs(own, signs));
        let open = cx.scoped(|| {
            let seen = plain.iter().filter(|own| own.need == Need::Defined && own.signs != Signs::ANY);
            seen.for_each(|own| cx.assume(&own.value, own.signs));
            let mut open = Vec::new();
            for Condition { value: own, signs, otherwise, .. } in hidden {
                // On the edge of the domain, a derivative is the one from inside.
                let is_edge = || *otherwise == Breakdown::NoDerivative && cx.sign(own).is_one_sided();
                if !holds(own, *signs) && !is_edge() {
                    let signs =
                        if own.numerator().atoms().all(is_excluded) { *signs & Signs::NOT_ZERO } else { *signs };
                    cx.assume(own, signs);
                    open.push((own, signs));
                }
            }
            open
        });
        let mut written: Vec<Chain> = Vec::new();
        for new in open.into_iter().map(|(own, signs)| with_number_apart(formatter.comparison(own, signs))) {
            match written.iter_mut().find_map(|old| Some((as_range(old, &new)?, old))) {
                Some((range, old)) => *old = range,
                None => written.push(new.into()),
            }
        }
        written.dedup();
        written
    }
}

/// An assumption as a reader would write it. One that the engine made has numbers that no script can have.
pub fn readable(assumption: Comparison) -> Comparison {
    let is_raw = |node: &Expr| matches!(node.kind(), Kind::Number(own) if own.is_negative() || !own.is_integer());
    if !assumption.difference().any(is_raw) {
        return assumption;
    }
    // With no definitions, each name stays a name.
    let (context, cache) = (Context::default(), judge::new_cache());
    cache.begin(4);
    let plain = Presenter::plain(&context, &cache);
    let gap = plain.value(&assumption.difference());
    gap.map(|gap| plain.formatter(&assumption.sides(), &[]).comparison(&gap, assumption.relation.into()))
        .unwrap_or(assumption)
}

/// `n ≠ -1` for `1 + n ≠ 0`.
fn with_number_apart(comparison: Comparison) -> Comparison {
    let (Kind::Sum(terms), true) = (comparison.left.kind(), comparison.right == 0.into()) else { return comparison };
    let (numbers, rest): (Vec<_>, _) = terms.iter().cloned().partition(|term| term.as_rational().is_some());
    match &numbers[..] {
        [number] => Comparison::new(Expr::sum(rest), comparison.relation, negated(number.clone())),
        _ => comparison,
    }
}

/// `0 ≤ a ≤ 2`, if these are a lower and an upper bound on one thing.
fn as_range(old: &Chain, new: &Comparison) -> Option<Chain> {
    let [(relation, right)] = &old.links[..] else { return None };
    let is = |relation: Relation, side: Signs| Signs::from(relation) & Signs::NOT_ZERO == side;
    let mut bounds = [(*relation, right.clone()), (new.relation, new.right.clone())];
    bounds.arrange_by_key(|(relation, _)| is(*relation, Signs::NEGATIVE));
    let [(above, lower), upper] = bounds;
    let is_range = old.first == new.left && is(above, Signs::POSITIVE) && is(upper.0, Signs::NEGATIVE);
    is_range.then(|| Chain { first: lower, links: vec![(above.reversed(), new.left.clone()), upper] })
}

/// Whether the formula can be wrong where the condition fails, with nothing in what the author wrote to show it.
fn is_hidden(condition: &Condition, result: &Value) -> bool {
    match (condition.need, condition.otherwise) {
        _ if condition.signs == Signs::ANY => false,
        (Need::Proof, _) | (Need::Defined, Breakdown::Diverges) | (Need::Generic, Breakdown::OtherIntegral) => true,
        (Need::Generic, Breakdown::NoDerivative) => !condition.value.atoms().all(|atom| has_pole(result, atom)),
        _ => false,
    }
}

fn has_pole(value: &Value, atom: &Atom) -> bool {
    value.all_factors(|factor| factor.exponent.is_negative()).iter().any(|pole| pole.atom == *atom)
}
