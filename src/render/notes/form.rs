//! Whether two formulas differ only in the order of their factors and terms, as `x y/2` and `(1/2) y x` do.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use crate::base::{Arrange, Rational};
use crate::expr::{Expr, Kind};

/// A signed fraction of factors. Two can be compared only if one call of `forms` made them.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Shape {
    /// How often each numbered factor stands above the line, and how often below it.
    factors: BTreeMap<usize, [u64; 2]>,
    negative: bool,
}

#[derive(Default)]
struct Interner {
    /// A factor is the text of its node, with the forms of its children. So names go by their spelling.
    numbers: FxHashMap<(String, Vec<Shape>), usize>,
    by_address: FxHashMap<usize, Shape>,
}

pub fn forms<'a>(formulas: impl IntoIterator<Item = &'a Expr>) -> Vec<Shape> {
    let mut interner = Interner::default();
    formulas.into_iter().map(|formula| interner.form(formula)).collect()
}

impl Shape {
    fn times(mut self, other: Shape) -> Shape {
        for (factor, more) in other.factors {
            let counts = self.factors.entry(factor).or_default();
            *counts = [0, 1].map(|place| counts[place].saturating_add(more[place]));
        }
        Shape { negative: self.negative != other.negative, ..self }
    }

    fn over(self, mut other: Shape) -> Shape {
        other.factors.values_mut().for_each(|counts| counts.reverse());
        self.times(other)
    }
}

impl Interner {
    fn factor(&mut self, text: impl ToString, children: Vec<Shape>) -> Shape {
        let next = self.numbers.len();
        let number = *self.numbers.entry((text.to_string(), children)).or_insert(next);
        Shape { factors: [(number, [1, 0])].into(), negative: false }
    }

    fn number(&mut self, number: &Rational) -> Shape {
        let [above, below] = [number.abs().numerator(), number.denominator()]
            .map(Rational::from)
            .map(|whole| if whole.is_one() { Shape::default() } else { self.factor(whole, Vec::new()) });
        Shape { negative: number.is_negative(), ..above.over(below) }
    }

    fn form(&mut self, expr: &Expr) -> Shape {
        if let Some(form) = self.by_address.get(&expr.address()) {
            return form.clone();
        }
        let mut children = Vec::from_iter(expr.children().iter().map(|child| self.form(child)));
        let form = match expr.kind() {
            Kind::Number(number) => self.number(number),
            Kind::Decimal(decimal) if decimal.value().is_integer() => self.number(&decimal.value()),
            Kind::Decimal(decimal) => self.factor(decimal.value(), children),
            Kind::Quantity(number, unit) => {
                self.form(number).times(self.factor(format!("[{}]", unit.pretty()), children))
            }
            Kind::Name(name) | Kind::Root { unknown: name, .. } => self.factor(&name.name, Vec::new()),
            Kind::Call(name, _) if *expr == super::head(name) => self.factor(&name.name, Vec::new()),
            Kind::Negative(_) => children.remove(0).times(Shape { negative: true, ..Shape::default() }),
            Kind::Product(_) => children.into_iter().fold(Shape::default(), Shape::times),
            Kind::Quotient(..) => children.remove(0).over(children.remove(0)),
            Kind::Sum(_) => {
                children.arrange();
                self.factor("+", children)
            }
            _ => self.factor(expr.map(|_| 0.into()), children),
        };
        self.by_address.insert(expr.address(), form.clone());
        form
    }
}

#[test]
fn only_the_order_of_factors_and_terms_is_free() {
    let [a, b] = ["a", "b"].map(|name| move || Expr::from(&crate::expr::Symbol::named(name)));
    let same = |left: Expr, right: Expr| matches!(&forms([&left, &right])[..], [left, right] if left == right);
    assert!(same((a() + b()) * a() / 2.into(), Expr::from(1) / 2.into() * a() * (b() + a())));
    assert!(same(-(a() * b()), b() * -a()));
    assert!(!same(a() / b(), b() / a()) && !same(a().pow(b()), b().pow(a())) && !same(a() - b(), b() - a()));
    assert!(!same(a() * a(), a()) && !same(a() / a(), 1.into()));
}
