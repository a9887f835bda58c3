//! From the normal form back to a written one, as a person would write it. It proves nothing.

mod number;
mod powers;
mod product;
mod sum;
mod units;

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use crate::base::{Relation, Signs};
use crate::engine::kernel::{Algebra, Atom, Base, End, Factor, ToExpr, Value, unknown_at};
use crate::expr::{Branch, Comparison, Declaration, Expr, Function, Kind, Symbol, unsigned};

pub use number::exact_decimal;

/// The fuel for writing one value well. Past it, the value is written as the kernel holds it.
const FUEL: usize = 60_000;
/// The most nodes that are then written; a larger value is shown as `…`.
const MOST_NODES: usize = 2_000;

type StandsFor<'a> = Box<dyn Fn(&Atom) -> Option<Expr> + 'a>;

/// Writes values in the style of one author at one place.
pub struct Formatter<'a> {
    cx: &'a Algebra,
    style: Style,
    /// What a variable or a made-up name stands for.
    origin: StandsFor<'a>,
    aliases: RefCell<FxHashMap<Atom, Expr>>,
}

/// What the author's own formulas say about how results should look.
#[derive(Default)]
pub struct Style {
    /// Sums as they were written, with their values.
    pub groups: Vec<(Expr, Value)>,
    /// Definitions that a result may be recognised as holding: the name, and its value written out.
    pub names: Vec<(Value, Value)>,
    /// Names in the order in which they should stand in a product.
    pub order: Vec<Symbol>,
    /// Coordinates: they stand last in a product, and sums are arranged in their powers.
    pub variables: Vec<Symbol>,
    /// Constants of a coordinate's kind, such as a radius: they stand next to the coordinates.
    pub extents: Vec<Symbol>,
    /// Whether the author writes decimals here.
    pub decimals: bool,
}

impl<'a> Formatter<'a> {
    pub fn new(cx: &'a Algebra, style: Style, origin: impl Fn(&Atom) -> Option<Expr> + 'a) -> Formatter<'a> {
        Formatter { cx, style, origin: Box::new(origin), aliases: RefCell::default() }
    }

    /// Writes this atom as given from now on, and arranges sums in its powers.
    pub fn alias(&self, atom: &Atom, written: Expr) {
        self.aliases.borrow_mut().insert(atom.clone(), written);
    }

    pub fn write(&self, value: &Value) -> Expr {
        self.cx.fuel.at_most(FUEL, || self.try_write(value)).unwrap_or_else(|_| {
            let plain = ToExpr::with(self.aliases.borrow().clone()).value(value);
            let dots = || Declaration { name: "…".into(), latex: "\\ldots".into(), ..Declaration::default() };
            if plain.is_within(MOST_NODES) { plain } else { Expr::from(&Symbol::new(dots())) }
        })
    }

    pub fn end(&self, end: &End) -> Expr {
        end.written(|value| self.write(value))
    }

    /// The terms in the order given, each written by itself.
    pub fn terms(&self, terms: &[Value]) -> Expr {
        let written = terms.iter().filter(|term| !term.is_zero()).map(|term| self.write(term));
        Expr::sum(written.flat_map(terms_of).collect())
    }

    /// That a value has one of these signs, with its terms on the sides where they are positive.
    pub fn comparison(&self, value: &Value, signs: Signs) -> Comparison {
        let cx = self.cx;
        let (open, known) = value.split(|factor| !cx.sign(&factor.clone().into()).is_strict());
        let (mut open, mut signs) =
            if open.is_one() { (value.clone(), signs) } else { (open, signs * cx.sign(&known)) };
        if let [only] = open.factors()
            && (only.odd || !signs.is_one_sided() || signs == Signs::ZERO)
            && (only.exponent.is_positive() || only.odd && !signs.meets(Signs::ZERO))
        {
            open = (&only.atom).into();
        }
        let terms = open.as_atom().and_then(Atom::as_sum).map_or_else(|| vec![open.clone()], <[Value]>::to_vec);
        let (mut left, mut right): (Vec<_>, Vec<_>) = terms.into_iter().partition(|t| t.coefficient().is_positive());
        let varies = |side: &[Value]| {
            side.iter().flat_map(Value::atoms).map(|atom| (self.is_variable(atom), !atom.is_constant())).max()
        };
        right = right.into_iter().map(|term| -term).collect();
        if varies(&right) > varies(&left) {
            (left, right, signs) = (right, left, -signs);
        }
        if let [only] = left.as_slice() {
            let scale = only.coefficient().recip();
            [left, right] = [left, right].map(|side| side.iter().map(|term| term.scaled(&scale)).collect());
        }
        let side =
            |terms: Vec<Value>| cx.sum(terms.clone()).map_or_else(|_| self.terms(&terms), |sum| self.write(&sum));
        units::with_units(Comparison::new(side(left), signs.relation().unwrap_or(Relation::NotEqual), side(right)))
    }

    fn symbol_of(&self, atom: &Atom) -> Option<Symbol> {
        match atom.base() {
            Base::Name(name, _) | Base::Unknown { function: name, .. } => Some(name.clone()),
            _ => (self.origin)(atom)?.names().pop(),
        }
    }

    fn is_variable(&self, atom: &Atom) -> bool {
        let varies = |name: Symbol| !name.parameters.is_empty() || self.style.variables.contains(&name);
        self.aliases.borrow().contains_key(atom) || self.symbol_of(atom).is_some_and(varies)
    }

    /// An atom that is neither a sum nor an exponential.
    fn atom(&self, atom: &Atom) -> Expr {
        if let Some(alias) = self.aliases.borrow().get(atom) {
            return alias.clone();
        }
        match atom.base() {
            Base::Name(name, _) | Base::Symbol(name) => (self.origin)(atom).unwrap_or_else(|| name.into()),
            Base::Unknown { function, orders, arguments } => {
                unknown_at(function, orders, arguments.iter().map(|x| self.write(x)).collect())
            }
            Base::Ln(inner) => self.magnitude(&inner.into()).apply(Function::Ln),
            Base::Apply(function, argument) => self.write(argument).apply(*function),
            Base::Cases { test, signs, then, otherwise } => {
                let when = vec![self.comparison(test, *signs)];
                let [then, otherwise] = [(then, *signs), (otherwise, !*signs)]
                    .map(|(value, signs)| self.cx.supposing(test, signs, || self.write(value)));
                let last = || vec![Branch { value: otherwise.clone(), when: Vec::new() }];
                let rest = if let Kind::Cases(rest) = otherwise.kind() { rest.clone() } else { last() };
                Kind::Cases([vec![Branch { value: then, when }], rest].concat()).into()
            }
            Base::Integral { of, over, lower, upper, printed } => {
                let (from, to) = (self.end(lower), self.end(upper));
                let is_namesake = |name: &Symbol| name.name == printed.0.name;
                let is_rival = |other: &Atom| other != over && self.symbol_of(other).as_ref().is_some_and(is_namesake);
                let in_limits = from.names().iter().chain(&to.names()).any(is_namesake);
                let own = self.style.order.iter().find(|name| is_namesake(name)).unwrap_or(&printed.0);
                let variable =
                    if in_limits || of.variables().iter().any(is_rival) { own.primed() } else { own.clone() };
                let outer = self.aliases.borrow_mut().insert(over.clone(), (&variable).into());
                let inside = self.cx.between(over, lower, upper, Signs::POSITIVE, || self.write(of));
                let integrand = inside.unwrap_or_else(|_| self.write(of));
                outer.into_iter().for_each(|outer| self.alias(over, outer));
                Kind::Integral { of: integrand, over: variable, lower: from, upper: to }.into()
            }
            _ => atom.to_expr(),
        }
    }

    /// The absolute value, with bars only if its sign is open.
    fn magnitude(&self, value: &Value) -> Expr {
        match self.cx.sign(value) {
            signs if signs.within(Signs::NOT_NEGATIVE) => self.write(value),
            signs if signs.within(Signs::NOT_POSITIVE) => self.write(&-value),
            _ => unsigned(self.write(value)).1.apply(Function::Abs),
        }
    }
}

/// The terms of a sum. Anything else is one term.
fn terms_of(expr: Expr) -> Vec<Expr> {
    if let Kind::Sum(terms) = expr.kind() { terms.clone() } else { vec![expr] }
}

fn is_sum(factor: &Factor) -> bool {
    factor.atom.as_sum().is_some()
}

/// How much there is to read. Of two ways to write a value, the cheaper is shown.
pub fn cost(expr: &Expr) -> usize {
    let mut total = match expr.kind() {
        Kind::Number(number) => return 2 + number.to_string().len(),
        Kind::Name(_) | Kind::Pi | Kind::Decimal(_) | Kind::Quantity(..) => return 5,
        Kind::Power(base, _) => return cost(base) + 2,
        Kind::Negative(_) | Kind::Product(_) => 0,
        Kind::Quotient(..) => 1,
        Kind::Sum(_) => 2,
        _ => 4,
    };
    expr.each_child(|child| total += cost(child));
    total
}
