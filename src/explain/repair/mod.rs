//! The smallest change that makes a false claim true. Candidates are guessed freely, and each is then proved.

mod numbers;
mod terms;

pub use terms::likely_assumptions;

use super::forms::{is_name, raised, same_node};
use super::{Formatter, Presenter, cost};
use crate::base::{Arrange, Rational, Relation};
use crate::engine::judge::{Judge, Rounded};
use crate::engine::kernel::{Atom, Factor, Result, Value};
use crate::expr::{Comparison, Expr, Function, Kind, measure};
use crate::report::{Correction, Repair, Side, WrongPower};

pub struct RepairSearch<'a> {
    judge: Judge<'a>,
    presenter: Presenter<'a>,
    formatter: &'a Formatter<'a>,
    link: &'a Comparison,
    /// The side that is taken to be at fault.
    side: Side,
    /// What the premises make of some symbols and function values.
    reduction: Vec<(Atom, Value)>,
}

/// A repair, and the node of the claim that is at fault.
pub type Located = (Correction, Expr);

type Strategy<'a> = fn(&RepairSearch<'a>) -> Result<Option<Located>>;

impl<'a> RepairSearch<'a> {
    pub fn find(
        judge: Judge<'a>,
        presenter: Presenter<'a>,
        formatter: &'a Formatter<'a>,
        link: &'a Comparison,
    ) -> Option<Located> {
        let reduction = if judge.premises.is_empty() { Vec::new() } else { judge.reduction(link).unwrap_or_default() };
        let on_left = link.relation == Relation::Equal && is_name(&link.right) && cost(&link.left) > cost(&link.right);
        let side = if on_left { Side::Left } else { Side::Right };
        let search = RepairSearch { judge, presenter, formatter, link, side, reduction };
        let methods: &[Strategy<'a>] = match link.relation {
            Relation::Equal => &[
                Self::by_constant,
                Self::by_inner_sign,
                Self::by_chain_rule,
                Self::by_powers,
                Self::by_factor,
                Self::by_terms,
                Self::by_leaves,
                Self::by_missing_term,
            ],
            // A small change to an exact constant may well come within its tolerance, and would mend nothing.
            Relation::Approximately if Rounded::of(link).node.is_none() && search.is_off_by_a_number() => {
                &[Self::by_rounded_factor]
            }
            Relation::Approximately => &[Self::by_rounding, Self::by_powers, Self::by_factor, Self::by_leaves],
            _ => &[],
        };
        methods.iter().find_map(|method| presenter.cx.fuel.share(3, || method(&search)).ok().flatten())
    }

    pub(super) fn written(&self) -> &Expr {
        if self.side == Side::Left { &self.link.left } else { &self.link.right }
    }

    pub(super) fn truth(&self) -> Result<Value> {
        self.value(if self.side == Side::Left { &self.link.right } else { &self.link.left })
    }

    pub(super) fn value(&self, expr: &Expr) -> Result<Value> {
        self.presenter.cx.substitute_all(&self.judge.normalizer.normalize(expr)?.value, &self.reduction)
    }

    /// What the faulty side has to be multiplied by.
    pub(super) fn ratio(&self) -> Result<Value> {
        let cx = self.presenter.cx;
        let ratio = cx.settle(self.truth()?.over(&self.value(self.written())?)?);
        let flattened = || cx.flattened(&ratio).ok().filter(Value::is_constant);
        Ok(if ratio.is_constant() { ratio } else { flattened().unwrap_or(ratio) })
    }

    /// The faulty side with one node replaced.
    pub(super) fn with(&self, node: &Expr, new: &Expr) -> Expr {
        self.written().replace(&mut |part| same_node(part, node).then(|| new.clone()))
    }

    /// The faulty side with one factor of some product in it left out.
    pub(super) fn without(&self, factor: &Expr) -> Expr {
        let rest = |product: &Expr| rebuilt(product, &[(factor.clone(), None)], None);
        self.written().replace(&mut |part| has_factor(part, factor).then(|| rest(part)))
    }

    /// Offers to put `new` in place of one node.
    fn offer_replacement(&self, node: &Expr, new: Expr) -> Option<Located> {
        self.offer(Repair::Replace { is: node.clone(), should_be: new.clone() }, node, self.with(node, &new))
    }

    /// The repair, if the link is proved with `side` in place of the faulty one.
    pub(super) fn offer(&self, repair: Repair, place: &Expr, side: Expr) -> Option<Located> {
        let mut repaired = self.link.clone();
        *(if self.side == Side::Left { &mut repaired.left } else { &mut repaired.right }) = side;
        let holds = measure::agree(&repaired.left, &repaired.right, &self.judge.normalizer).is_ok()
            && self.judge.vouches_for(&repaired);
        holds.then(|| (Correction { side: self.side, repair, repaired: Some(repaired) }, place.clone()))
    }

    /// New powers for factors that are there already: inside a bracket, of the bracket, or at the top.
    fn by_powers(&self) -> Result<Option<Located>> {
        let (cx, ratio, written) = (self.presenter.cx, self.ratio()?, self.written());
        let brackets = unsigned_factors(written).into_iter().filter_map(|(node, outer)| match node.kind() {
            Kind::Power(base, exponent) if unsigned_factors(base).len() > 1 => {
                Some((node.clone(), base.clone(), exponent.as_rational()?, outer))
            }
            Kind::Apply(Function::Sqrt, base) => Some((node.clone(), base[0].clone(), Rational::HALF, outer)),
            _ => None,
        });
        for (node, base, exponent, outer) in brackets.collect::<Vec<_>>() {
            let inside = self.value(&base)?;
            if let Some(key) = inside.factors().iter().find(|factor| varies(factor)) {
                let should_be = &exponent + ratio.exponent_of(&key.atom) / &key.exponent * Rational::from(outer);
                let place = if let Kind::Power(_, own) = node.kind() { own } else { &node };
                let (changed, power) =
                    (should_be != exponent && !should_be.is_zero(), raised(&base, should_be.clone()));
                let repair = Repair::BracketExponent { is: exponent.clone().into(), should_be: should_be.into() };
                if changed && let Some(found) = self.offer(repair, place, self.with(&node, &power)) {
                    return Ok(Some(found));
                }
            }
            if !exponent.is_zero() {
                let varying = ratio.split(|factor| !factor.atom.is_constant()).0;
                let needed = cx.magnitude_power(&varying, &(exponent * Rational::from(outer)).recip())?;
                if let Some(found) = self.powers_in(&base, &needed, Nesting::InBracket)? {
                    return Ok(Some(found));
                }
            }
        }
        self.powers_in(written, &ratio, Nesting::Top)
    }

    /// New powers for the factors of `product` that multiply it by `ratio`.
    fn powers_in(&self, product: &Expr, ratio: &Value, level: Nesting) -> Result<Option<Located>> {
        let inside = level == Nesting::InBracket;
        let mut parts = Vec::new();
        for (node, sign) in unsigned_factors(product) {
            let (base, power) = match node.kind() {
                Kind::Power(base, exponent) if let Some(power) = exponent.as_rational() => (base.clone(), power),
                _ => (node.clone(), Rational::ONE),
            };
            parts.push((self.value(&base)?, node, base, power, Rational::from(sign)));
        }
        let (mut rest, mut changes, mut powers) = (ratio.clone(), Vec::new(), Vec::new());
        // Composite factors go first, so that they do not undo what the simple ones took.
        parts.arrange_by_key(|(value, ..)| std::cmp::Reverse(value.factors().len()));
        for (index, (value, node, base, power, sign)) in parts.iter().enumerate() {
            let is_shared = |atom: &Atom| parts[index + 1..].iter().any(|(other, ..)| other.factor_of(atom).is_some());
            let own = |factor: &&Factor| varies(factor) && (value.factors().len() == 1 || !is_shared(&factor.atom));
            let more = value.factors().iter().find(own).map(|key| rest.exponent_of(&key.atom) / &key.exponent);
            let Some(more) = more.filter(|more| !more.is_zero()) else { continue };
            rest = rest.over(&self.presenter.cx.power(value, &more.clone().into())?)?;
            let should_be = power + more * sign;
            changes.push((node.clone(), (!should_be.is_zero()).then(|| raised(base, should_be.clone()))));
            powers.push(WrongPower { base: base.clone(), is: power.clone().into(), should_be: should_be.into() });
        }
        if changes.is_empty() || changes.len() > 4 || !self.presenter.cx.settle(rest).is_constant() {
            return Ok(None);
        }
        let repair = match (changes.as_slice(), parts.iter().find(|(_, node, ..)| *node == changes[0].0)) {
            ([(node, None)], Some((.., sign))) if !inside && sign.is_positive() => Repair::ExtraFactor(node.clone()),
            ([(node, None)], _) if !inside => Repair::ExtraFactor(Expr::from(1) / node.clone()),
            _ => Repair::Powers { inside, powers },
        };
        Ok(self.offer(repair, &changes[0].0, self.with(product, &rebuilt(product, &changes, None))))
    }

    /// A lost inner derivative is named as such, even where its function has been solved for.
    fn by_chain_rule(&self) -> Result<Option<Located>> {
        let (ratio, written) = (self.ratio()?, self.written());
        for function in written.names().iter().filter(|name| name.parameters.len() == 1) {
            let inner =
                Expr::from(Kind::Derivative { of: function.into(), by: function.parameters[0].clone(), order: 1 });
            if self.value(&inner).is_ok_and(|inner| inner == ratio) {
                return Ok(self.offer(Repair::MissingFactor(inner.clone()), written, written.clone() * inner));
            }
        }
        Ok(None)
    }

    fn by_factor(&self) -> Result<Option<Located>> {
        let (mut ratio, written) = (self.ratio()?, self.written());
        if self.link.relation == Relation::Approximately {
            ratio = ratio.split(|factor| !factor.atom.is_constant()).0;
        }
        let missing = self.formatter.write(&ratio);
        let truth_cost = || self.truth().map(|truth| cost(&self.formatter.write(&truth)));
        let is_useless = ratio.is_zero() || cost(&missing) > 22 || cost(&missing) >= truth_cost()?;
        if is_useless || ratio.factors().iter().any(Factor::is_signed) {
            return Ok(None);
        }
        let repaired = match written.kind() {
            Kind::Quotient(above, below) if is_name(&missing) => above.clone() * missing.clone() / below.clone(),
            _ => written.clone() * missing.clone(),
        };
        Ok(self.offer(Repair::MissingFactor(missing), written, repaired))
    }
}

#[derive(PartialEq)]
enum Nesting {
    Top,
    InBracket,
}

fn varies(factor: &Factor) -> bool {
    !factor.atom.is_constant() && !factor.exponent.is_zero()
}

fn has_factor(product: &Expr, factor: &Expr) -> bool {
    matches!(product.kind(), Kind::Product(all) if all.iter().any(|own| same_node(own, factor)))
}

/// The factors of a product or quotient without their minus signs, each with 1 above the line or -1 below it.
pub(super) fn unsigned_factors(expr: &Expr) -> Vec<(Expr, i64)> {
    let each = |(factor, power): (Expr, i64)| match factor.kind() {
        Kind::Negative(inner) => unsigned_factors(inner).into_iter().map(|(node, own)| (node, own * power)).collect(),
        _ => vec![(factor, power)],
    };
    expr.factors().into_iter().flat_map(each).collect()
}

/// A product with some factors replaced or left out, and perhaps a new one in front.
pub(super) fn rebuilt(product: &Expr, changes: &[(Expr, Option<Expr>)], front: Option<Expr>) -> Expr {
    fn kept(expr: &Expr, changes: &[(Expr, Option<Expr>)]) -> Option<Expr> {
        if let Some((_, new)) = changes.iter().find(|(old, _)| same_node(old, expr)) {
            return new.clone();
        }
        match expr.kind() {
            Kind::Product(all) => Some(all.iter().filter_map(|factor| kept(factor, changes)).collect::<Vec<_>>())
                .filter(|all| !all.is_empty())
                .map(Expr::product),
            Kind::Quotient(above, below) => match (kept(above, changes), kept(below, changes)) {
                (above, Some(below)) => Some(above.unwrap_or_else(|| 1.into()) / below),
                (above, None) => above,
            },
            Kind::Negative(inner) => Some(-kept(inner, changes).unwrap_or_else(|| 1.into())),
            _ => Some(expr.clone()),
        }
    }
    match (front.filter(|front| *front != 1.into()), kept(product, changes)) {
        (Some(front), Some(rest)) => match rest.kind() {
            Kind::Quotient(above, below) if *above == 1.into() => front / below.clone(),
            _ => front * rest,
        },
        (front, rest) => front.or(rest).unwrap_or_else(|| 1.into()),
    }
}
