//! Seeded examples that obey the inequalities.

use std::cmp::Ordering;

use super::Random;
use super::family::{Family, ROUGH, seem};
use super::truth::Seems;
use crate::base::Relation;
use crate::expr::{Comparison, Expr, Kind, Symbol};

/// The values that symbols are given.
#[derive(Clone, Copy, PartialEq)]
pub enum Values {
    /// Nothing coincides.
    Generic,
    /// Some examples are made of small whole numbers and halves, where edges and ties are.
    AlsoRound,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    /// Of the order of one, as all are but the wide.
    Positive,
    Signed,
    Round,
    Wide,
}

impl Values {
    /// The style of each draw in turn.
    pub fn style(self, draw: usize) -> Style {
        match draw % 4 {
            0 if draw == 0 => Style::Positive,
            2 if self == Values::AlsoRound => Style::Round,
            3 => Style::Wide,
            _ => Style::Signed,
        }
    }
}

/// How many numbers may be drawn again for one example.
const MOST_TURNS: usize = 120;

/// A number that an example chooses: the value of a symbol, or a coefficient of a stand-in.
pub struct Free {
    pub name: Symbol,
    /// For a coefficient, its natural size.
    size: Option<f64>,
    /// It lies strictly between these.
    pub range: [f64; 2],
    /// An end of the range that a weak bound allows too.
    edge: Option<f64>,
}

impl Free {
    pub fn symbol(name: Symbol) -> Free {
        Free { name, size: None, range: [f64::NEG_INFINITY, f64::INFINITY], edge: None }
    }

    pub fn coefficient(name: Symbol, size: f64) -> Free {
        Free { size: Some(size), ..Free::symbol(name) }
    }

    pub fn is_symbol(&self) -> bool {
        self.size.is_none()
    }

    /// Coefficients have no range to leave, so they are moved first, from the largest.
    pub fn reluctance(&self) -> u64 {
        self.size.map_or(u64::MAX, |size| size.recip() as u64)
    }

    /// The size against which a change of this value is small or large.
    pub fn scale(&self, value: f64) -> f64 {
        value.abs().max(self.size.unwrap_or(0.25))
    }

    /// Takes in a bound such as `x > 0`, if it is one on this symbol.
    pub fn narrow(&mut self, bound: &Comparison) -> bool {
        let is_own = |side: &Kind| matches!(side, Kind::Name(name) if *name == self.name);
        let (relation, other) = match bound {
            Comparison { left, relation, right } if is_own(left.kind()) => (*relation, right),
            Comparison { left, relation, right } if is_own(right.kind()) => (relation.reversed(), left),
            _ => return false,
        };
        let Some(edge) = other.as_rational().map(|edge| edge.to_f64()) else { return false };
        let [least, most] = self.range;
        let range = if relation.admits(Ordering::Greater) { [least.max(edge), most] } else { [least, most.min(edge)] };
        let is_taken = relation != Relation::NotEqual && range[0] < range[1];
        if is_taken {
            let kept = self.edge.filter(|own| *own != edge || relation.admits(Ordering::Equal));
            let new = Some(edge).filter(|_| relation.admits(Ordering::Equal) && range != self.range);
            (self.range, self.edge) = (range, new.or(kept).filter(|own| range.contains(own)));
        }
        is_taken
    }

    fn draw(&self, style: Style, random: &mut Random) -> f64 {
        let size = match style {
            Style::Round if let Some(edge) = self.edge.filter(|_| random.one_in(2)) => return edge,
            Style::Round if self.is_symbol() => *random.pick(&[0.0, 0.0, 0.5, 1.0, 1.0, 1.0, 2.0, 3.0]),
            _ => (2 * (64 + random.below(1100)) + 1) as f64 / 1024.0,
        };
        let size = if style == Style::Wide { size * 4f64.powi(random.below(13) as i32 - 5) } else { size };
        let value = if style != Style::Positive && random.one_in(2) { -size } else { size } * self.size.unwrap_or(1.0);
        let [least, most] = self.range;
        let is_inside = |value: &f64| least < *value && *value < most;
        let share = (2 * random.below(512) + 1) as f64 / 1024.0;
        let beyond = |edge: f64| (size + share) * edge.abs().max(1.0);
        [value, -value].into_iter().find(is_inside).unwrap_or_else(|| match (least.is_finite(), most.is_finite()) {
            (true, true) => least + (most - least) * share,
            (true, false) => least + beyond(least),
            _ => most - beyond(most),
        })
    }
}

impl Family<'_> {
    /// Draws every number, and then one number of a broken bound at a time.
    pub fn draw(&self, style: Style, random: &mut Random) -> Option<Vec<f64>> {
        let mut example = Vec::from_iter(self.free.iter().map(|free| free.draw(style, random)));
        let bounds = &self.bounds[self.plain..];
        bounds.iter().for_each(|bound| self.put_in_order(bound, &mut example));
        let mut places = vec![None; bounds.len()];
        for turn in 0..MOST_TURNS {
            let broken =
                self.read(&example, ROUGH, |reading| bounds.iter().position(|own| seem([own], reading) != Seems::True));
            let Some(broken) = broken else { return Some(example) };
            let places = places[broken].get_or_insert_with(|| self.places_in(bounds[broken].sides()));
            if places.is_empty() || self.check.float_fuel.is_empty() {
                break;
            }
            let styles = [style, Style::Signed, Style::Wide, Style::Wide, Style::Round];
            let (place, style) = (*random.pick(places), *random.pick(&styles[..styles.len().min(1 + turn / 10)]));
            example[place] = self.free[place].draw(style, random);
        }
        None
    }

    /// Swaps the values of two symbols, if that mends a bound such as `a > b`. It saves evaluating many that break it.
    fn put_in_order(&self, bound: &Comparison, example: &mut [f64]) {
        let place = |side: &Expr| {
            self.free.iter().position(|free| matches!(side.kind(), Kind::Name(name) if *name == free.name))
        };
        if let (Some(left), Some(right)) = (place(&bound.left), place(&bound.right))
            && self.free[left].range == self.free[right].range
            && !bound.relation.admits(example[left].total_cmp(&example[right]))
        {
            example.swap(left, right);
        }
    }
}
