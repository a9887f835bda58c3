//! The expression tree.

use std::fmt;
use std::iter::once;
use std::ops::{Add, Div, Mul, Neg, Sub};
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Comparison, Function, Symbol};
use crate::base::{Decimal, Rational, Unit};

/// An expression as written. Cheap to clone; subtrees may be shared.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Expr(Arc<Kind>);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// An integer, or a fraction that prints as one.
    Number(Rational),
    /// A number with a point or a power of ten. It is exact all the same.
    Decimal(Decimal),
    /// A `Number` or `Decimal`, sign included, with its unit. It stands for its value in SI units.
    Quantity(Expr, Unit),
    /// `pi`
    Pi,
    /// `inf`, which can only end a range or a limit.
    Infinity,
    /// A symbol, a definition, or a function at its own parameters.
    Name(Symbol),
    /// `u(x, 0)`: one argument for each parameter.
    Call(Symbol, Vec<Expr>),
    /// `-a`
    Negative(Expr),
    /// `a - b` is the sum of `a` and `Negative(b)`. A sum inside a sum keeps its brackets.
    Sum(Vec<Expr>),
    /// `a*b*c`
    Product(Vec<Expr>),
    /// `a/b`
    Quotient(Expr, Expr),
    /// `a^b`
    Power(Expr, Expr),
    /// As many arguments as the function takes.
    Apply(Function, Vec<Expr>),
    /// `diff(of, by, order)`
    Derivative { of: Expr, by: Symbol, order: u32 },
    /// `integrate(of, over, lower, upper)`
    Integral { of: Expr, over: Symbol, lower: Expr, upper: Expr },
    /// Simultaneous substitution.
    At { of: Expr, point: Vec<(Symbol, Expr)> },
    /// `[F]_a^b`, which is `F(b) - F(a)`.
    Between { of: Expr, over: Symbol, lower: Expr, upper: Expr },
    /// `limit(of, variable, to)`
    Limit { of: Expr, variable: Symbol, to: Expr },
    /// `series(of, variable, about, degree)`: a Taylor polynomial.
    Series { of: Expr, variable: Symbol, about: Expr, degree: u32 },
    /// `cases(a if x < 0, b)`
    Cases(Vec<Branch>),
    /// The pure number that measures the expression in this unit.
    Magnitude(Expr, Unit),
    /// The only zero of `of`, whose only symbol is `unknown`, between the bounds; `of` changes sign there.
    Root { of: Expr, unknown: Symbol, lower: Rational, upper: Rational },
    /// `∫ f dx` with no limits. It appears in steps only, and has no value.
    Antiderivative { of: Expr, over: Symbol },
    /// Struck out by `neglect`. It appears in the notes only, and has the value of what it wraps.
    Struck(Expr),
}

/// A branch of `cases`. It applies where all of `when` holds, so always if that is empty.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Branch {
    pub value: Expr,
    pub when: Vec<Comparison>,
}

/// Calls `$visit` on each child of a `&Kind` or a `&mut Kind`, from left to right.
macro_rules! visit_children {
    ($kind:expr, $visit:ident) => {
        match $kind {
            Kind::Number(_) | Kind::Decimal(_) | Kind::Quantity(..) | Kind::Pi | Kind::Infinity => {}
            Kind::Name(_) | Kind::Root { .. } => {}
            Kind::Call(_, all) | Kind::Apply(_, all) | Kind::Sum(all) | Kind::Product(all) => {
                all.into_iter().for_each($visit)
            }
            Kind::Negative(of) | Kind::Magnitude(of, _) | Kind::Struck(of) => $visit(of),
            Kind::Derivative { of, .. } | Kind::Antiderivative { of, .. } => $visit(of),
            Kind::Quotient(a, b) | Kind::Power(a, b) => [a, b].into_iter().for_each($visit),
            Kind::Limit { of, to: at, .. } | Kind::Series { of, about: at, .. } => {
                [of, at].into_iter().for_each($visit)
            }
            Kind::Integral { of, lower, upper, .. } => [of, lower, upper].into_iter().for_each($visit),
            Kind::Between { of, lower, upper, .. } => [of, lower, upper].into_iter().for_each($visit),
            Kind::At { of, point } => once(of).chain(point.into_iter().map(|(_, at)| at)).for_each($visit),
            Kind::Cases(branches) => {
                for Branch { value, when } in branches {
                    let sides = when.into_iter().flat_map(|Comparison { left, right, .. }| [left, right]);
                    once(value).chain(sides).for_each(&mut $visit);
                }
            }
        }
    };
}

impl Expr {
    pub fn kind(&self) -> &Kind {
        &self.0
    }

    /// Identifies this very node while it lives, for side tables such as source positions.
    pub fn address(&self) -> usize {
        Arc::as_ptr(&self.0) as usize
    }

    /// 0 for no terms, and the term itself for one.
    pub fn sum(mut terms: Vec<Expr>) -> Expr {
        if terms.len() > 1 { Kind::Sum(terms).into() } else { terms.pop().unwrap_or_else(|| 0.into()) }
    }

    /// 1 for no factors, and the factor itself for one.
    pub fn product(mut factors: Vec<Expr>) -> Expr {
        if factors.len() > 1 { Kind::Product(factors).into() } else { factors.pop().unwrap_or_else(|| 1.into()) }
    }

    pub fn pow(self, exponent: impl Into<Expr>) -> Expr {
        Kind::Power(self, exponent.into()).into()
    }

    pub fn apply(self, function: Function) -> Expr {
        function.of(self)
    }

    /// The function and its argument, if it applies a function of one.
    pub fn applied(&self) -> Option<(Function, &Expr)> {
        let Kind::Apply(function, arguments) = self.kind() else { return None };
        (arguments.len() == 1).then(|| (*function, &arguments[0]))
    }

    /// The value of a number written out, perhaps negated or as a fraction.
    pub fn as_rational(&self) -> Option<Rational> {
        match self.kind() {
            Kind::Number(number) => Some(number.clone()),
            Kind::Decimal(decimal) => Some(decimal.value()),
            Kind::Negative(inner) => Some(-inner.as_rational()?),
            Kind::Quotient(above, below) => Some(above.as_rational()? / below.as_rational().filter(|n| !n.is_zero())?),
            _ => None,
        }
    }

    /// The same node over new children, visited left to right. A leaf keeps its address.
    pub fn map(&self, mut change: impl FnMut(&Expr) -> Expr) -> Expr {
        let (mut kind, mut is_leaf) = (self.kind().clone(), true);
        let mut replace = |child: &mut Expr| (*child, is_leaf) = (change(child), false);
        visit_children!(&mut kind, replace);
        if is_leaf { self.clone() } else { kind.into() }
    }

    /// Visits the children from left to right, as `map` does.
    pub fn each_child<'e>(&'e self, mut visit: impl FnMut(&'e Expr)) {
        visit_children!(self.kind(), visit);
    }

    pub fn children(&self) -> Vec<Expr> {
        let mut children = Vec::new();
        self.each_child(|child| children.push(child.clone()));
        children
    }

    /// Visits the nodes, parents before children and left to right. A shared subtree is visited once.
    fn walk(&self, seen: &mut FxHashSet<usize>, visit: &mut impl FnMut(&Expr)) {
        let is_leaf = matches!(self.kind(), Kind::Name(_) | Kind::Number(_));
        if is_leaf || Arc::strong_count(&self.0) == 1 || seen.insert(self.address()) {
            visit(self);
            self.each_child(|child| child.walk(seen, visit));
        }
    }

    pub fn nodes(&self) -> Vec<Expr> {
        let mut nodes = Vec::new();
        self.walk(&mut FxHashSet::default(), &mut |node| nodes.push(node.clone()));
        nodes
    }

    pub fn any(&self, test: impl Fn(&Expr) -> bool) -> bool {
        let mut found = false;
        self.walk(&mut FxHashSet::default(), &mut |node| found = found || test(node));
        found
    }

    /// The names that are written in it, bound or free, in order of first appearance.
    pub fn names(&self) -> Vec<Symbol> {
        // The first few are searched in order, which is faster than hashing.
        const FEW: usize = 32;
        let (mut names, mut many) = (Vec::new(), FxHashSet::default());
        let mut add = |name: &Symbol| {
            if !names[..names.len().min(FEW)].contains(name) && (names.len() < FEW || many.insert(name.clone())) {
                names.push(name.clone());
            }
        };
        self.walk(&mut FxHashSet::default(), &mut |node| match node.kind() {
            Kind::Name(name) | Kind::Call(name, _) => add(name),
            _ => node.variables().iter().for_each(&mut add),
        });
        names
    }

    /// Whether it would print with at most this many nodes. A shared subtree counts each time.
    pub fn is_within(&self, most: usize) -> bool {
        fn left(expr: &Expr, mut room: Option<usize>) -> Option<usize> {
            room = room?.checked_sub(1);
            expr.each_child(|child| room = room.and_then(|_| left(child, room)));
            room
        }
        left(self, Some(most)).is_some()
    }

    /// Whether this very node is a derivative, an integral, a limit or the like.
    pub fn is_calculus(&self) -> bool {
        self.binder().is_some() && !matches!(self.kind(), Kind::Antiderivative { .. })
    }

    pub fn has_calculus(&self) -> bool {
        self.any(Expr::is_calculus)
    }

    /// Replaces the outermost nodes for which `replacement` gives something. It ignores binding.
    pub fn replace(&self, replacement: &mut impl FnMut(&Expr) -> Option<Expr>) -> Expr {
        replacement(self).unwrap_or_else(|| self.map(|child| child.replace(replacement)))
    }
}

impl From<Kind> for Expr {
    fn from(kind: Kind) -> Expr {
        Expr(Arc::new(kind))
    }
}

impl From<Rational> for Expr {
    fn from(number: Rational) -> Expr {
        Kind::Number(number).into()
    }
}

impl From<i64> for Expr {
    fn from(integer: i64) -> Expr {
        Rational::from(integer).into()
    }
}

impl From<&Symbol> for Expr {
    fn from(symbol: &Symbol) -> Expr {
        Kind::Name(symbol.clone()).into()
    }
}

impl Neg for Expr {
    type Output = Expr;
    fn neg(self) -> Expr {
        Kind::Negative(self).into()
    }
}

/// Lengthens a sum on the left, as typing `+` does.
impl Add for Expr {
    type Output = Expr;
    fn add(self, other: Expr) -> Expr {
        let Kind::Sum(terms) = self.kind() else { return Expr::sum(vec![self, other]) };
        Expr::sum([terms.as_slice(), &[other]].concat())
    }
}

impl Sub for Expr {
    type Output = Expr;
    fn sub(self, other: Expr) -> Expr {
        self.add(other.neg())
    }
}

/// Joins the factors of both sides into one product.
impl Mul for Expr {
    type Output = Expr;
    fn mul(self, other: Expr) -> Expr {
        let factors = |side: Expr| if let Kind::Product(all) = side.kind() { all.clone() } else { vec![side] };
        Expr::product([factors(self), factors(other)].concat())
    }
}

impl Div for Expr {
    type Output = Expr;
    fn div(self, other: Expr) -> Expr {
        Kind::Quotient(self, other).into()
    }
}

impl fmt::Debug for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
