//! Products: one fraction, factors in their places, and the author's groups kept whole.

use super::{Formatter, cost, is_sum};
use crate::base::{Arrange, Limit, Signs};
use crate::engine::kernel::{Atom, Base, Factor, Result, Value};
use crate::explain::forms::{has_minus, is_name, raised};
use crate::expr::{Expr, Function, Kind, negated};

/// How many symbols are tried as an offset.
const MOST_OFFSETS: usize = 8;

/// A whole power of something that is written already.
#[derive(Clone)]
pub(super) struct Part {
    pub base: Expr,
    pub power: i64,
    pub place: Station,
}

impl Part {
    pub fn new(base: Expr, power: i64, place: Station) -> Part {
        Part { base, power, place }
    }
}

/// Where a piece stands in a product, from left to right.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Station {
    Number,
    Surd,
    Pi,
    Constant(usize),
    Group(usize),
    Defined(usize),
    Extent(usize),
    Variable(usize),
    Bracket,
    /// A sum whose sign is open, so that it may be turned round to absorb a minus.
    OpenBracket,
    Root,
    Exponential,
    Function,
    Calculus,
}

/// A product on its way to being written: the pieces so far, and the value that is left.
#[derive(Clone)]
pub(super) struct Draft {
    pub pieces: Vec<Part>,
    pub rest: Value,
}

impl From<Value> for Draft {
    fn from(rest: Value) -> Draft {
        Draft { pieces: Vec::new(), rest }
    }
}

impl Draft {
    /// A function that is written already, times `rest`.
    pub fn function(written: Expr, rest: Value) -> Draft {
        Draft { pieces: vec![Part::new(written, 1, Station::Function)], rest }
    }

    /// Writes `base` for each of `power` factors `worth`.
    pub fn take(&mut self, base: Expr, worth: &Value, power: i64, place: Station) -> Result<()> {
        self.rest = self.rest.over(&worth.powi(power)?)?;
        self.pieces.push(Part { base, power, place });
        Ok(())
    }
}

/// How many factors a value has, a sum counting for all its terms.
fn weight(value: &Value) -> usize {
    let of = |factor: &Factor| factor.atom.as_sum().map_or(1, |terms| terms.iter().map(|t| weight(t).max(1)).sum());
    value.factors().iter().map(|factor| 2 * of(factor) + usize::from(!factor.is_whole())).sum()
}

impl Formatter<'_> {
    pub(super) fn try_write(&self, value: &Value) -> Result<Expr> {
        if value.is_zero() {
            return Ok(0.into());
        }
        let value = self.with_names(self.cx.settle(value.clone()))?;
        let whole = self.draft(value.clone().into())?;
        Ok(self.with_offset(&value)?.filter(|apart| cost(apart) <= cost(&whole) + 4).unwrap_or(whole))
    }

    /// A symbol that is only added on stands apart from the rest: `T_s + q (R^2 - r^2)/(4 k)`.
    fn with_offset(&self, value: &Value) -> Result<Option<Expr>> {
        let sums = value.factors().iter().filter(|f| f.exponent.is_one()).filter_map(|f| f.atom.as_sum());
        let mut offsets: Vec<&Atom> = sums.filter(|terms| terms.len() > 2).flatten().flat_map(Value::atoms).collect();
        offsets.retain(|atom| atom.as_symbol().is_some() && !self.is_variable(atom));
        offsets.arrange();
        offsets.dedup();
        for offset in offsets.into_iter().take(MOST_OFFSETS) {
            if let Some((slope, rest)) = self.cx.linear(value, offset)?.filter(|(slope, _)| slope.is_one()) {
                return Ok(Some(self.terms(&[slope * Value::from(offset), rest])));
            }
        }
        Ok(None)
    }

    pub(super) fn draft(&self, mut draft: Draft) -> Result<Expr> {
        self.cx.spend(40)?;
        self.take_symbolic_powers(&mut draft)?;
        self.take_roots(&mut draft)?;
        self.take_groups(&mut draft)?;
        let ways = self.ways_with_sums(draft)?.into_iter().map(|way| self.finish(way)).collect::<Result<Vec<_>>>()?;
        Ok(ways.into_iter().min_by_key(cost).unwrap_or_else(|| 1.into()))
    }

    /// Recognises a defined name where that removes a sum that the author never wrote, or a root.
    fn with_names(&self, mut value: Value) -> Result<Value> {
        let is_root = |factor: &Factor| !factor.is_whole() && !factor.atom.is_exp();
        let is_grouped = |atom: &Atom| self.style.groups.iter().any(|(_, group)| group.factor_of(atom).is_some());
        for (name, worth) in &self.style.names {
            let telling = |factor: &&Factor| match factor.atom.base() {
                _ if is_sum(factor) => worth.factors().iter().all(Factor::is_whole) && !is_grouped(&factor.atom),
                Base::Ln(_) => false,
                _ => is_root(factor) && !factor.atom.is_constant(),
            };
            let Some(key) = worth.factors().iter().find(telling) else { continue };
            let times = value.exponent_of(&key.atom) / &key.exponent;
            if times.is_zero() || !times.is_integer() && (!is_sum(key) || self.cx.sign(name) != Signs::POSITIVE) {
                continue;
            }
            let folded = self.cx.settle(&value * self.cx.power(&name.over(worth)?, &times.into())?);
            let is_old = |atom: &Atom| atom.is_constant() || value.factor_of(atom).or(name.factor_of(atom)).is_some();
            let is_simpler = weight(&folded) < weight(&value) && (is_sum(key) || !folded.factors().iter().any(is_root));
            if is_simpler && folded.atoms().all(is_old) {
                value = folded;
            }
        }
        Ok(value)
    }

    fn take_groups(&self, draft: &mut Draft) -> Result<()> {
        for (rank, (written, worth)) in self.style.groups.iter().enumerate() {
            let sums = worth.split(|factor| is_sum(factor) && factor.exponent.is_positive()).0;
            let Some(key) = sums.factors().first() else { continue };
            let power = (draft.rest.exponent_of(&key.atom) / &key.exponent).to_i64();
            let Some(power) = power.filter(|power| *power != 0) else { continue };
            let rest = draft.rest.over(&worth.powi(power)?)?;
            let others = |value: &Value| weight(&value.split(|factor| sums.factor_of(&factor.atom).is_some()).1);
            let whole = sums.atoms().all(|atom| rest.exponent_of(atom).abs() < draft.rest.exponent_of(atom).abs());
            let leaves_minus = rest.coefficient().is_negative() && power % 2 != 0;
            let backwards = self.cx.sign(worth) == Signs::NEGATIVE
                || leaves_minus && !self.cx.sign(worth).is_strict() && draft.rest.factors().len() == 1;
            let is_short = others(&rest) <= others(&draft.rest) + if weight(&sums) > 8 { 2 } else { 0 };
            let adds_root = rest.factors().iter().any(|f| !f.is_whole() && !draft.rest.factors().contains(f));
            if whole && !backwards && is_short && !adds_root {
                let place =
                    if sums.has(|atom| self.is_variable(atom)) { Station::Bracket } else { Station::Group(rank) };
                draft.take(written.clone(), worth, power, place)?;
            }
        }
        Ok(())
    }

    pub(super) fn place(&self, atom: &Atom) -> Station {
        let rank = self.symbol_of(atom).and_then(|name| self.style.order.iter().position(|known| *known == name));
        let rank = rank.unwrap_or(usize::MAX);
        let aliased = self.aliases.borrow().get(atom).map(is_name);
        let keeps_rank = self.aliases.borrow().is_empty() || rank != usize::MAX;
        match atom.base() {
            _ if aliased == Some(false) => Station::Calculus,
            Base::Pi => Station::Pi,
            Base::Integral { .. } => Station::Calculus,
            Base::Unknown { orders, .. } if orders.iter().any(|order| *order > 0) => Station::Calculus,
            _ if self.is_variable(atom) => Station::Variable(rank),
            _ if self.symbol_of(atom).is_some_and(|name| self.style.extents.contains(&name)) => Station::Extent(rank),
            Base::Name(_, value) if !value.is_constant() => Station::Defined(rank),
            Base::Symbol(_) | Base::Name(..) | Base::Root(_) => Station::Constant(if keeps_rank { rank } else { 0 }),
            _ => Station::Function,
        }
    }

    /// Writes what is left, which holds no sum, and puts the pieces together.
    fn finish(&self, Draft { mut pieces, mut rest }: Draft) -> Result<Expr> {
        let cx = self.cx;
        let exponential = rest.split(|factor| factor.atom.is_exp()).0;
        if !exponential.is_one() {
            pieces.push(Part::new(self.write(&cx.ln(&exponential)?).apply(Function::Exp), 1, Station::Exponential));
            rest = rest.over(&exponential)?;
        }
        let (others, number) = rest.split(|factor| !matches!(factor.atom.base(), Base::Prime(_)));
        pieces.extend(self.surd(&cx.abs(&number))?);
        let mut negative = number.coefficient().is_negative();
        for Factor { atom, exponent, .. } in others.factors() {
            let power = if exponent.is_zero() { 1 } else { exponent.to_i64().ok_or(Limit::Exponent)? };
            let base = match atom.base() {
                Base::Ln(inner) if negative && power % 2 != 0 && cx.sign(&atom.into()) == Signs::NEGATIVE => {
                    negative = false;
                    self.magnitude(&Value::from(inner).recip()?).apply(Function::Ln)
                }
                _ => self.atom(atom),
            };
            pieces.push(Part { base, power, place: self.place(atom) });
        }
        merge_quotients(&mut pieces);
        pieces.arrange_by_key(|piece| piece.place);
        let mut open = pieces.iter_mut().filter(|piece| piece.power % 2 != 0 && piece.place >= Station::OpenBracket);
        if negative && let Some((turned, piece)) = open.find_map(|piece| Some((swapped(&piece.base)?, piece))) {
            (piece.base, negative) = (turned, false);
        }
        let written = assemble(&pieces);
        Ok(match written.kind() {
            _ if !negative => written,
            Kind::Sum(terms) => {
                swapped(&written).unwrap_or_else(|| Expr::sum(terms.iter().cloned().map(negated).collect()))
            }
            _ => -written,
        })
    }
}

/// `b - a` for `a - b`, and `ln(b/a)` for `ln(a/b)`.
fn swapped(sum: &Expr) -> Option<Expr> {
    if let Some((Function::Ln, argument)) = sum.applied() {
        let Kind::Quotient(above, below) = argument.kind() else { return None };
        return (*above != 1.into()).then(|| (below.clone() / above.clone()).apply(Function::Ln));
    }
    let Kind::Sum(terms) = sum.kind() else { return None };
    let (minus, plus): (Vec<Expr>, Vec<Expr>) = terms.iter().cloned().map(negated).partition(has_minus);
    (!plus.is_empty()).then(|| Expr::sum([plus, minus].concat()))
}

/// A sine over its cosine is a tangent.
fn merge_quotients(pieces: &mut Vec<Part>) {
    use Function::{Cos, Cosh, Sin, Sinh, Tan, Tanh};
    for (above, below, quotient) in [(Sin, Cos, Tan), (Sinh, Cosh, Tanh)] {
        for index in 0..pieces.len() {
            let Some((_, argument)) = pieces[index].base.applied().filter(|(own, _)| *own == above) else { continue };
            let (partner, merged) = (below.of(argument.clone()), quotient.of(argument.clone()));
            if let Some(other) = pieces.iter().position(|own| own.base == partner && own.power == -pieces[index].power)
            {
                (pieces[index].base, pieces[other].power) = (merged, 0);
            }
        }
    }
    pieces.retain(|piece| piece.power != 0);
}

/// One fraction. Tall things stand beside it rather than on top.
fn assemble(pieces: &[Part]) -> Expr {
    let power = |piece: &&Part| raised(&piece.base, piece.power.abs().into());
    let is_tall = |piece: &Part| {
        let has_fraction = piece.base.any(|node| matches!(node.kind(), Kind::Quotient(..) | Kind::Cases(_)));
        piece.place == Station::Calculus
            || piece.place >= Station::Bracket && (has_fraction || piece.place == Station::Exponential)
    };
    let (below, above): (Vec<&Part>, Vec<&Part>) = pieces.iter().partition(|piece| piece.power < 0);
    let product = |pieces: &[&Part]| Expr::product(pieces.iter().map(power).collect());
    if below.is_empty() {
        return product(&above);
    }
    let level = below.iter().all(|piece| !is_tall(piece) && piece.place < Station::Exponential);
    let first_tall = above.iter().position(|piece| level && is_tall(piece)).unwrap_or(above.len());
    let (on_top, beside) = above.split_at(first_tall);
    Expr::product(std::iter::once(product(on_top) / product(&below)).chain(beside.iter().map(power)).collect())
}
