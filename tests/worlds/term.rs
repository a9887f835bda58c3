//! Terms and relations, with substitution and differentiation.

use std::ops;
use std::rc::Rc;

use Op::*;
use Term::{Apply, Number};

pub type Name = char;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Op {
    Add,
    Sub,
    Mul,
    Div,
    Power(i64),
    Exp,
    Ln,
    Sin,
    Cos,
    Sqrt,
    Abs,
    /// The third part where the first is less than the second, and the fourth elsewhere.
    Cases,
    Diff(Name),
    /// The first part, with the others put in for these coordinates.
    At(&'static str),
    /// The integrand, and the two limits.
    Integral(Name),
    /// A number with this power of the metre. Only the printer makes these.
    Metres(i64),
}

#[derive(Clone, PartialEq)]
pub enum Term {
    /// A fraction in lowest terms. With the denominator 0 it is undefined, and so is all that holds it.
    Number(i64, i64),
    Name(Name),
    Apply(Op, Rc<[Term]>),
}

pub fn ratio(above: i64, below: i64) -> Term {
    let (mut divisor, mut rest) = (above.abs(), below.abs());
    while rest != 0 {
        (divisor, rest) = (rest, divisor % rest);
    }
    if below == 0 { Number(0, 0) } else { Number(above / divisor * below.signum(), below.abs() / divisor) }
}

/// Does the arithmetic that nobody would leave undone.
pub fn apply(op: Op, parts: &[Term]) -> Term {
    let is_small = |part: &Term| matches!(part, Number(above, below) if above.abs().max(*below) < 10_000);
    match (op, parts) {
        _ if op != Cases && parts.contains(&Number(0, 0)) => Number(0, 0),
        (Div, [_, Number(0, _)]) => Number(0, 0),
        (Add, [Number(0, _), t] | [t, Number(0, _)]) | (Sub, [t, Number(0, _)]) | (Power(1), [t]) => t.clone(),
        (Mul, [Number(1, 1), t] | [t, Number(1, 1)]) | (Div, [t, Number(1, 1)]) => t.clone(),
        (Mul | Div, [Number(0, _), _]) | (Mul, [_, Number(0, _)]) | (Sin | Sqrt | Abs, [Number(0, _)]) => 0.into(),
        (Exp | Cos, [Number(0, _)]) => 1.into(),
        (Add | Sub | Mul | Div, &[Number(a, b), Number(c, d)]) if parts.iter().all(is_small) => match op {
            Add => ratio(a * d + b * c, b * d),
            Sub => ratio(a * d - b * c, b * d),
            Mul => ratio(a * c, b * d),
            _ => ratio(a * d, b * c),
        },
        (Power(n), [base @ Number(..)]) if is_small(base) => base * base.power(n - 1),
        (Sub, [Number(0, _), t]) => t * -1,
        (Mul, [t, n @ Number(..)]) if !matches!(t, Number(..)) => n * t,
        (Mul, [n, Apply(Mul, rest)]) if is_small(n) && is_small(&rest[0]) => n * &rest[0] * &rest[1],
        _ => Apply(op, parts.into()),
    }
}

impl From<i64> for Term {
    fn from(whole: i64) -> Term {
        Number(whole, 1)
    }
}

impl From<Name> for Term {
    fn from(name: Name) -> Term {
        Term::Name(name)
    }
}

impl From<&Term> for Term {
    fn from(term: &Term) -> Term {
        term.clone()
    }
}

macro_rules! operators {
    ($left:ty: $($op:ident $method:ident),*) => {$(
        impl<Right: Into<Term>> ops::$op<Right> for $left {
            type Output = Term;
            fn $method(self, right: Right) -> Term {
                apply($op, &[self.into(), right.into()])
            }
        }
    )*};
}
operators!(Term: Add add, Sub sub, Mul mul, Div div);
operators!(&Term: Add add, Sub sub, Mul mul, Div div);

impl Term {
    pub fn under(&self, op: Op) -> Term {
        apply(op, std::slice::from_ref(self))
    }

    pub fn power(&self, exponent: i64) -> Term {
        self.under(Power(exponent))
    }

    pub fn diff(&self, by: Name) -> Term {
        self.under(Diff(by))
    }

    pub fn at(&self, coordinate: Name, value: impl Into<Term>) -> Term {
        apply(At(if coordinate == 'x' { "x" } else { "y" }), &[self.clone(), value.into()])
    }

    pub fn integral(&self, over: Name, from: impl Into<Term>, to: impl Into<Term>) -> Term {
        apply(Integral(over), &[self.clone(), from.into(), to.into()])
    }

    pub fn parts(&self) -> &[Term] {
        if let Apply(_, parts) = self { parts } else { &[] }
    }

    pub fn map(&self, change: impl FnMut(&Term) -> Term) -> Term {
        if let Apply(op, parts) = self { apply(*op, &Vec::from_iter(parts.iter().map(change))) } else { self.clone() }
    }

    pub fn any(&self, test: &impl Fn(&Term) -> bool) -> bool {
        test(self) || self.parts().iter().any(|part| part.any(test))
    }

    pub fn size(&self) -> usize {
        1 + self.parts().iter().map(Term::size).sum::<usize>()
    }

    /// Wherever it is written, bound or not.
    pub fn replaced(&self, old: &Term, new: &Term) -> Term {
        if self == old { new.clone() } else { self.map(|part| part.replaced(old, new)) }
    }

    /// Every term that differs from this one by `change` at one place.
    pub fn changed_once(&self, change: &impl Fn(&Term) -> Vec<Term>) -> Vec<Term> {
        let mut all = change(self);
        let Apply(op, parts) = self else { return all };
        for (index, part) in parts.iter().enumerate() {
            let with = |new| apply(*op, &[&parts[..index], &[new], &parts[index + 1..]].concat());
            all.extend(part.changed_once(change).into_iter().map(with));
        }
        all
    }

    /// For a term with no `Diff` or `At`. No value may hold a coordinate that an integral would capture.
    pub fn substituted(&self, values: &[(Name, Term)]) -> Term {
        match self {
            Term::Name(name) => values.iter().find(|(own, _)| own == name).map_or(self, |(_, value)| value).clone(),
            Apply(Integral(over), parts) => {
                let inside = Vec::from_iter(values.iter().filter(|(name, _)| name != over).cloned());
                let (from, to) = (parts[1].substituted(values), parts[2].substituted(values));
                parts[0].substituted(&inside).integral(*over, from, to)
            }
            _ => self.map(|part| part.substituted(values)),
        }
    }

    /// For a term with no `Diff` or `At`.
    pub fn derivative(&self, by: Name) -> Term {
        let Apply(op, parts) = self else {
            return if *self == Number(0, 0) { self.clone() } else { i64::from(*self == by.into()).into() };
        };
        let (u, slope) = (&parts[0], |index: usize| parts[index].derivative(by));
        match *op {
            Add | Sub => self.map(|part| part.derivative(by)),
            Mul => slope(0) * &parts[1] + u * slope(1),
            Div => slope(0) / &parts[1] - u * slope(1) / parts[1].power(2),
            Power(n) => slope(0) * n * u.power(n - 1),
            Exp => slope(0) * self,
            Ln => slope(0) / u,
            Sin => slope(0) * u.under(Cos),
            Cos => slope(0) * -1 * u.under(Sin),
            Sqrt => slope(0) / (self * 2),
            Abs => slope(0) * u / self,
            Cases => apply(Cases, &[u.clone(), parts[1].clone(), slope(2), slope(3)]),
            Integral(over) => {
                let end = |index: usize| u.substituted(&[(over, parts[index].clone())]) * slope(index);
                end(2) - end(1) + if over == by { 0.into() } else { slope(0).integral(over, &parts[1], &parts[2]) }
            }
            Diff(_) | At(_) | Metres(_) => unreachable!("the term is not worked out"),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Order {
    Equal,
    Above,
    AtLeast,
}

#[derive(Clone, PartialEq)]
pub struct Relation {
    pub left: Term,
    pub order: Order,
    pub right: Term,
}

pub fn equal(left: impl Into<Term>, right: impl Into<Term>) -> Relation {
    Relation { left: left.into(), order: Order::Equal, right: right.into() }
}

pub fn above(left: impl Into<Term>, right: impl Into<Term>) -> Relation {
    Relation { order: Order::Above, ..equal(left, right) }
}

impl Relation {
    pub fn map(&self, mut change: impl FnMut(&Term) -> Term) -> Relation {
        Relation { left: change(&self.left), order: self.order, right: change(&self.right) }
    }

    pub fn any(&self, test: &impl Fn(&Term) -> bool) -> bool {
        self.left.any(test) || self.right.any(test)
    }

    pub fn has(&self, part: impl Into<Term>) -> bool {
        let part = part.into();
        self.any(&|own| *own == part)
    }
}
