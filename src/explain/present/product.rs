//! Products: one fraction, factors in their places, and the author's groups kept whole.

use super::{Formatter, cost};
use crate::base::{Limit, Signs};
use crate::engine::kernel::{Atom, Base, Factor, Result, Value};
use crate::expr::{Expr, Function, Kind, negated, unsigned};

/// A whole power of something that is written already.
#[derive(Clone)]
pub(super) struct Part {
    pub base: Expr,
    pub power: i64,
    pub place: Position,
}

/// Where a piece stands in a product, from left to right.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Position {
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
    /// Writes `base` for each of `power` factors `worth`.
    pub fn take(&mut self, base: Expr, worth: &Value, power: i64, place: Position) -> Result<()> {
        self.rest = self.rest.over(&worth.powi(power)?)?;
        self.pieces.push(Part { base, power, place });
        Ok(())
    }
}

/// How many factors a value has, a sum counting for all its terms.
fn weight(value: &Value) -> usize {
    let of =
        |factor: &Factor| factor.atom.as_sum().map_or(1, |terms| terms.iter().map(|term| weight(term).max(1)).sum());
    value.factors().iter().map(|factor| 2 * of(factor) + usize::from(!factor.is_whole())).sum()
}

impl Formatter<'_> {
    pub(super) fn try_write(&self, value: &Value) -> Result<Expr> {
        if value.is_zero() {
            return Ok(0.into());
        }
        let value = self.with_names(self.cx.settle(value.clone()))?;
        let whole = self.draft(value.clone().into())?;
        Ok(self.about_a_level(&value)?.filter(|apart| cost(apart) <= cost(&whole) + 4).unwrap_or(whole))
    }

    /// `T_s + q (R^2 - r^2)/(4 k)`: a symbol that only sets the level stands apart from the rest.
    fn about_a_level(&self, value: &Value) -> Result<Option<Expr>> {
        let cx = self.cx;
        let sums =
            value.factors().iter().filter(|factor| factor.exponent.is_one()).filter_map(|factor| factor.atom.as_sum());
        let mut levels: Vec<&Atom> = sums
            .filter(|terms| terms.len() > 2)
            .flatten()
            .flat_map(Value::atoms)
            .filter(|atom| atom.as_symbol().is_some() && !self.is_variable(atom))
            .collect();
        levels.sort();
        levels.dedup();
        for level in levels.into_iter().take(8) {
            if let Some((slope, rest)) = cx.linear(value, level)?.filter(|(slope, _)| slope.is_one()) {
                return Ok(Some(self.terms(&[slope * Value::from(level), rest])));
            }
        }
        Ok(None)
    }

    pub(super) fn draft(&self, mut draft: Draft) -> Result<Expr> {
        self.cx.spend(40)?;
        self.take_symbolic_powers(&mut draft)?;
        self.take_roots(&mut draft)?;
        self.take_groups(&mut draft)?;
        let mut best: Option<Expr> = None;
        for draft in self.ways_with_sums(draft)? {
            let written = self.finish(draft)?;
            if best.as_ref().is_none_or(|best| cost(&written) < cost(best)) {
                best = Some(written);
            }
        }
        Ok(best.unwrap_or_else(|| 1.into()))
    }

    /// Recognises a defined name where that removes a sum that the author never wrote, or a root.
    fn with_names(&self, mut value: Value) -> Result<Value> {
        for (name, worth) in &self.style.names {
            let telling = |factor: &&Factor| match factor.atom.as_sum() {
                Some(_) => {
                    worth.factors().iter().all(Factor::is_whole)
                        && self.style.groups.iter().all(|(_, group)| group.factor_of(&factor.atom).is_none())
                }
                None => {
                    !factor.is_whole()
                        && !matches!(factor.atom.base(), Base::Ln(_))
                        && !factor.atom.is_constant()
                        && !factor.atom.is_exp()
                }
            };
            let Some(key) = worth.factors().iter().find(telling) else { continue };
            let times = value.exponent_of(&key.atom) / &key.exponent;
            if times.is_zero()
                || !times.is_integer() && (key.atom.as_sum().is_none() || self.cx.sign(name) != Signs::POSITIVE)
            {
                continue;
            }
            let folded = self.cx.settle(&value * self.cx.power(&name.over(worth)?, &times.into())?);
            let roots = |value: &Value| {
                value.factors().iter().filter(|factor| !factor.is_whole() && !factor.atom.is_exp()).count()
            };
            let brings_in = folded
                .atoms()
                .any(|atom| !atom.is_constant() && value.factor_of(atom).is_none() && name.factor_of(atom).is_none());
            if !brings_in && weight(&folded) < weight(&value) && (key.atom.as_sum().is_some() || roots(&folded) == 0) {
                value = folded;
            }
        }
        Ok(value)
    }

    fn take_groups(&self, draft: &mut Draft) -> Result<()> {
        for (rank, (written, worth)) in self.style.groups.iter().enumerate() {
            let sums = worth.split(|factor| factor.atom.as_sum().is_some() && factor.exponent.is_positive()).0;
            let Some(power) = sums
                .factors()
                .first()
                .and_then(|key| (draft.rest.exponent_of(&key.atom) / &key.exponent).to_i64())
                .filter(|power| *power != 0)
            else {
                continue;
            };
            let rest = draft.rest.over(&worth.powi(power)?)?;
            let others = |value: &Value| weight(&value.split(|factor| sums.factor_of(&factor.atom).is_some()).1);
            let whole = sums.atoms().all(|atom| rest.exponent_of(atom).abs() < draft.rest.exponent_of(atom).abs());
            let backwards = self.cx.sign(worth) == Signs::NEGATIVE
                || rest.coefficient().is_negative()
                    && power % 2 != 0
                    && !self.cx.sign(worth).is_strict()
                    && draft.rest.factors().len() == 1;
            if whole
                && !backwards
                && others(&rest) <= others(&draft.rest) + if weight(&sums) > 8 { 2 } else { 0 }
                && rest.factors().iter().all(|factor| factor.is_whole() || draft.rest.factors().contains(factor))
            {
                let varies = sums.has(|atom| self.is_variable(atom));
                draft.take(
                    written.clone(),
                    worth,
                    power,
                    if varies { Position::Bracket } else { Position::Group(rank) },
                )?;
            }
        }
        Ok(())
    }

    pub(super) fn place(&self, atom: &Atom) -> Position {
        let rank = self
            .symbol_of(atom)
            .and_then(|name| self.style.order.iter().position(|known| *known == name))
            .unwrap_or(usize::MAX);
        let aliased = self.aliases.borrow().get(atom).map(|alias| matches!(alias.kind(), Kind::Name(_)));
        match atom.base() {
            _ if aliased == Some(false) => Position::Calculus,
            Base::Pi => Position::Pi,
            Base::Integral { .. } => Position::Calculus,
            Base::Unknown { orders, .. } if orders.iter().any(|order| *order > 0) => Position::Calculus,
            _ if self.is_variable(atom) => Position::Variable(rank),
            _ if self.symbol_of(atom).is_some_and(|name| self.style.extents.contains(&name)) => Position::Extent(rank),
            Base::Name(_, value) if !value.is_constant() => Position::Defined(rank),
            Base::Symbol(_) | Base::Name(..) | Base::Root(_)
                if self.aliases.borrow().is_empty() || rank != usize::MAX =>
            {
                Position::Constant(rank)
            }
            Base::Symbol(_) | Base::Name(..) | Base::Root(_) => Position::Constant(0),
            _ => Position::Function,
        }
    }

    /// Writes what is left, which holds no sum, and puts the pieces together.
    fn finish(&self, Draft { mut pieces, mut rest }: Draft) -> Result<Expr> {
        let cx = self.cx;
        let exponential = rest.split(|factor| factor.atom.is_exp()).0;
        if !exponential.is_one() {
            pieces.push(Part {
                base: self.write(&cx.ln(&exponential)?).apply(Function::Exp),
                power: 1,
                place: Position::Exponential,
            });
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
        pieces.sort_by_key(|piece| piece.place);
        let swappable = |piece: &&mut Part| {
            piece.power % 2 != 0 && piece.place >= Position::OpenBracket && swapped(&piece.base).is_some()
        };
        if let Some(piece) = pieces.iter_mut().find(swappable).filter(|_| negative) {
            (piece.base, negative) = (swapped(&piece.base).unwrap_or_else(|| 1.into()), false);
        }
        let written = assemble(&pieces);
        Ok(match written.kind() {
            Kind::Sum(terms) if negative => {
                swapped(&written).unwrap_or_else(|| Expr::sum(terms.iter().cloned().map(negated).collect()))
            }
            _ if negative => -written,
            _ => written,
        })
    }
}

/// `b - a` for `a - b`, and `ln(b/a)` for `ln(a/b)`.
fn swapped(sum: &Expr) -> Option<Expr> {
    if let Some((Function::Ln, argument)) = sum.applied() {
        let Kind::Quotient(above, below) = argument.kind() else { return None };
        return Some((below.clone() / above.clone()).apply(Function::Ln)).filter(|_| *above != 1.into());
    }
    let Kind::Sum(terms) = sum.kind() else { return None };
    let (mut first, last): (Vec<Expr>, Vec<Expr>) =
        terms.iter().cloned().map(negated).partition(|term| !unsigned(term.clone()).0);
    (!first.is_empty()).then(|| {
        first.extend(last);
        Expr::sum(first)
    })
}

/// A sine over its cosine is a tangent.
fn merge_quotients(pieces: &mut Vec<Part>) {
    for (above, below, quotient) in
        [(Function::Sin, Function::Cos, Function::Tan), (Function::Sinh, Function::Cosh, Function::Tanh)]
    {
        for index in 0..pieces.len() {
            let Some((function, argument)) = pieces[index].base.applied() else { continue };
            let argument = argument.clone();
            let partner = argument.clone().apply(below);
            if let Some(other) = pieces
                .iter()
                .position(|other| function == above && other.base == partner && other.power == -pieces[index].power)
            {
                (pieces[index].base, pieces[other].power) = (argument.apply(quotient), 0);
            }
        }
    }
    pieces.retain(|piece| piece.power != 0);
}

/// One fraction. Tall things stand beside it rather than on top.
fn assemble(pieces: &[Part]) -> Expr {
    let raised = |piece: &Part| {
        if piece.power.abs() == 1 { piece.base.clone() } else { piece.base.clone().pow(piece.power.abs()) }
    };
    let is_tall = |piece: &Part| {
        let has_fraction =
            piece.base.nodes().iter().any(|node| matches!(node.kind(), Kind::Quotient(..) | Kind::Cases(_)));
        piece.place == Position::Calculus
            || piece.place >= Position::Bracket && (has_fraction || piece.place == Position::Exponential)
    };
    let (below, above): (Vec<&Part>, Vec<&Part>) = pieces.iter().partition(|piece| piece.power < 0);
    let product = |pieces: &[&Part]| Expr::product(pieces.iter().map(|piece| raised(piece)).collect());
    if below.is_empty() {
        return product(&above);
    }
    let level = below.iter().all(|piece| !is_tall(piece) && piece.place < Position::Exponential);
    let first_tall = above.iter().position(|piece| level && is_tall(piece)).unwrap_or(above.len());
    let (on_top, beside) = above.split_at(first_tall);
    Expr::product(
        std::iter::once(product(on_top) / product(&below)).chain(beside.iter().map(|piece| raised(piece))).collect(),
    )
}
