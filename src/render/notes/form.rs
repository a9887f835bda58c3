//! Whether two formulas differ only in the order of their factors and terms, as `x y/2` and `(1/2) y x` do.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use crate::base::Rational;
use crate::expr::{Expr, Kind};

/// A signed fraction of factors. Forms can be compared only if one call of `forms` made them.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Form {
    /// How often each numbered factor stands above the line, and how often below it.
    factors: BTreeMap<usize, [u64; 2]>,
    negative: bool,
}

/// Names go by their spelling, which is all that a reader sees.
#[derive(PartialEq, Eq, Hash)]
enum Factor {
    Number(Rational),
    Unit(String),
    Name(String),
    /// Its terms, sorted.
    Sum(Vec<Form>),
    /// The text of the node with 0 for each child, and the children.
    Other(String, Vec<Form>),
}

#[derive(Default)]
struct Interner {
    numbers: FxHashMap<Factor, usize>,
    by_address: FxHashMap<usize, Form>,
}

pub fn forms<'a>(formulas: impl IntoIterator<Item = &'a Expr>) -> Vec<Form> {
    let mut interner = Interner::default();
    formulas.into_iter().map(|formula| interner.form(formula)).collect()
}

impl Form {
    fn times(mut self, other: Form) -> Form {
        for (factor, more) in other.factors {
            let counts = self.factors.entry(factor).or_default();
            *counts = [0, 1].map(|place| counts[place].saturating_add(more[place]));
        }
        Form { negative: self.negative != other.negative, ..self }
    }

    fn over(self, mut other: Form) -> Form {
        other.factors.values_mut().for_each(|counts| counts.reverse());
        self.times(other)
    }
}

impl Interner {
    fn factor(&mut self, factor: Factor) -> Form {
        let next = self.numbers.len();
        Form { factors: [(*self.numbers.entry(factor).or_insert(next), [1, 0])].into(), negative: false }
    }

    fn number(&mut self, number: &Rational) -> Form {
        let [above, below] = [number.abs().numerator(), number.denominator()]
            .map(Rational::from)
            .map(|whole| if whole.is_one() { Form::default() } else { self.factor(Factor::Number(whole)) });
        Form { negative: number.is_negative(), ..above.over(below) }
    }

    fn form(&mut self, expr: &Expr) -> Form {
        if let Some(form) = self.by_address.get(&expr.address()) {
            return form.clone();
        }
        let mut children = Vec::from_iter(expr.children().iter().map(|child| self.form(child)));
        let form = match expr.kind() {
            Kind::Number(number) => self.number(number),
            Kind::Decimal(decimal) if decimal.value().is_integer() => self.number(&decimal.value()),
            Kind::Decimal(decimal) => self.factor(Factor::Number(decimal.value())),
            Kind::Quantity(number, unit) => self.form(number).times(self.factor(Factor::Unit(unit.pretty()))),
            Kind::Name(name) | Kind::Root { unknown: name, .. } => self.factor(Factor::Name(name.name.clone())),
            Kind::Call(name, _) if *expr == super::head(name) => self.factor(Factor::Name(name.name.clone())),
            Kind::Negative(_) => children.remove(0).times(Form { negative: true, ..Form::default() }),
            Kind::Product(_) => children.into_iter().fold(Form::default(), Form::times),
            Kind::Quotient(..) => children.remove(0).over(children.remove(0)),
            Kind::Sum(_) => {
                children.sort();
                self.factor(Factor::Sum(children))
            }
            _ => self.factor(Factor::Other(expr.map(|_| 0.into()).to_string(), children)),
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
