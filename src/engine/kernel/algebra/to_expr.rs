//! A normal form spelled out literally in the written form, for the numerics. `explain` writes it for people.

use rustc_hash::FxHashMap;

use super::{Atom, Base, End, Factor, Value};
use crate::base::{Relation, Signs};
use crate::expr::{Branch, Comparison, Expr, Function, Kind, Symbol};

#[derive(Default)]
pub struct ToExpr {
    /// Atoms that are spelled already, so that what values share stays shared.
    done: FxHashMap<Atom, Expr>,
}

impl ToExpr {
    /// Spells these atoms as given.
    pub fn with(known: impl IntoIterator<Item = (Atom, Expr)>) -> ToExpr {
        ToExpr { done: known.into_iter().collect() }
    }

    pub fn value(&mut self, value: &Value) -> Expr {
        let coefficient = (!value.coefficient.is_one()).then(|| value.coefficient.clone().into());
        Expr::product(coefficient.into_iter().chain(value.factors.iter().map(|factor| self.factor(factor))).collect())
    }

    /// That the value has one of these signs; with any sign, that it is defined.
    pub fn comparison(&mut self, value: &Value, signs: Signs) -> Comparison {
        let value = self.value(value);
        match signs.relation() {
            Some(relation) => Comparison::new(value, relation, 0.into()),
            None => Comparison::new(value.apply(Function::Atan), Relation::Less, 2.into()),
        }
    }

    fn factor(&mut self, factor: &Factor) -> Expr {
        let atom = self.atom(&factor.atom);
        let power = |base: Expr| if factor.exponent.is_one() { base } else { base.pow(factor.exponent.clone()) };
        match factor.atom.base() {
            Base::Exp(argument) => self.value(&argument.scaled(&factor.exponent)).apply(Function::Exp),
            Base::Parity { .. } => atom,
            _ if factor.is_whole() || factor.atom.is_always_positive() => power(atom),
            _ if !factor.odd => power(atom.apply(Function::Abs)),
            _ if factor.exponent.is_zero() => if_negative(atom, (-1).into()),
            _ => if_negative(atom.clone(), (-1).into()) * power(atom.apply(Function::Abs)),
        }
    }

    fn atom(&mut self, atom: &Atom) -> Expr {
        if let Some(done) = self.done.get(atom) {
            return done.clone();
        }
        let spelled = match atom.base() {
            Base::Prime(prime) => prime.clone().into(),
            Base::Pi => Kind::Pi.into(),
            Base::Symbol(symbol) => symbol.into(),
            Base::Name(_, value) => self.value(value),
            Base::Root(root) => root.clone(),
            Base::Sum(terms) => Expr::sum(terms.iter().map(|term| self.value(term)).collect()),
            Base::Exp(argument) => self.value(argument).apply(Function::Exp),
            Base::Ln(inner) => self.atom(inner).apply(Function::Abs).apply(Function::Ln),
            Base::Apply(function, argument) => self.value(argument).apply(*function),
            Base::Parity { base, exponent } => if_negative(self.value(base), Expr::from(-1).pow(self.value(exponent))),
            Base::Unknown { function, orders, arguments } => {
                unknown_at(function, orders, arguments.iter().map(|argument| self.value(argument)).collect())
            }
            Base::Cases { test, signs, then, otherwise } => {
                let then = Branch { value: self.value(then), when: vec![self.comparison(test, *signs)] };
                Kind::Cases(vec![then, Branch { value: self.value(otherwise), when: Vec::new() }]).into()
            }
            Base::Integral { of, over, lower, upper, printed } => {
                let variable = printed.0.fresh_copy();
                let is_free = |atom: &Atom| atom != over && (atom.as_symbol().is_some() || atom.jet_order().is_some());
                let outer = self.done.iter().filter(|(atom, _)| is_free(atom)).map(|(k, v)| (k.clone(), v.clone()));
                let of = ToExpr::with(outer.chain([(over.clone(), (&variable).into())])).value(of);
                let [lower, upper] = [lower, upper].map(|end| end.written(|value| self.value(value)));
                Kind::Integral { of, over: variable, lower, upper }.into()
            }
        };
        self.done.insert(atom.clone(), spelled.clone());
        spelled
    }
}

/// A partial derivative of an unknown function at some arguments.
pub fn unknown_at(function: &Symbol, orders: &[u32], arguments: Vec<Expr>) -> Expr {
    let moved = function.parameters.iter().cloned().zip(arguments.iter().cloned());
    let point: Vec<(Symbol, Expr)> = moved.filter(|(parameter, argument)| *argument != parameter.into()).collect();
    if orders.iter().all(|order| *order == 0) && !point.is_empty() {
        return Kind::Call(function.clone(), arguments).into();
    }
    let taken = function.parameters.iter().zip(orders).filter(|(_, order)| **order > 0);
    let derivative = |of, (by, order): (&Symbol, &u32)| Kind::Derivative { of, by: by.clone(), order: *order }.into();
    let of = taken.fold(function.into(), derivative);
    if point.is_empty() { of } else { Kind::At { of, point }.into() }
}

/// `then` where `test` is negative, and 1 elsewhere.
fn if_negative(test: Expr, then: Expr) -> Expr {
    let when = vec![Comparison::new(test, Relation::Less, 0.into())];
    Kind::Cases(vec![Branch { value: then, when }, Branch { value: 1.into(), when: Vec::new() }]).into()
}

impl Value {
    pub fn to_expr(&self) -> Expr {
        ToExpr::default().value(self)
    }
}

impl Atom {
    pub fn to_expr(&self) -> Expr {
        Value::from(self).to_expr()
    }
}

impl End {
    pub fn written(&self, write: impl FnOnce(&Value) -> Expr) -> Expr {
        match self {
            End::Finite(value) => write(value),
            End::Infinite { positive: true } => Kind::Infinity.into(),
            End::Infinite { positive: false } => -Expr::from(Kind::Infinity),
        }
    }
}
