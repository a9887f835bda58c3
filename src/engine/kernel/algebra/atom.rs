//! The things that normal forms are products of.

use std::cell::{Cell, OnceCell};
use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::{Algebra, Value, sorted_set};
use crate::base::{Rational, Signs};
use crate::expr::{Expr, Function, Symbol, function::Properties};

/// A chain of more definitions than this is not written out unless a proof needs it.
const DEEP_CHAIN: u32 = 12;

/// Interned, so atoms are equal exactly when their bases are. An atom is newer than all inside it.
#[derive(Clone)]
pub struct Atom(Rc<Interned>);

struct Interned {
    id: u32,
    base: Base,
    /// The ids of the free symbols in it, sorted.
    variables: Vec<u32>,
    /// No symbol or unknown function occurs in it.
    constant: bool,
    /// How deep names are nested in it.
    names: u32,
    /// How deep atoms are nested in it, down to the nearest name.
    height: u32,
    /// Known to be positive under facts that are never withdrawn.
    positive: Cell<bool>,
    known: OnceCell<Signs>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Base {
    /// An integer above 1: a prime, or what is left of a number too hard to factorise.
    Prime(Rational),
    /// The number pi.
    Pi,
    /// A variable or a parameter with no definition.
    Symbol(Symbol),
    /// A definition that stays a name until its value is needed.
    Name(Symbol, Value),
    /// A partial derivative of an unknown function: one order and one argument for each parameter.
    Unknown { function: Symbol, orders: Vec<u32>, arguments: Vec<Value> },
    /// Sorted terms with no common factor, the first of them positive, and no whole power of a sum.
    Sum(Vec<Value>),
    /// Of one term with coefficient 1: `exp(2x + y)` is `Exp(x)^2 * Exp(y)`.
    Exp(Value),
    /// The logarithm of the atom's magnitude.
    Ln(Atom),
    /// A function whose record has `Meaning::Atom`.
    Apply(Function, Value),
    /// The sign of `base^exponent`: 1, or `(-1)^exponent` where the base is negative.
    Parity { base: Value, exponent: Value },
    /// `then` where `test` has one of `signs`, and `otherwise` elsewhere.
    Cases { test: Value, signs: Signs, then: Value, otherwise: Value },
    /// `over` is one of the algebra's dummies.
    Integral { of: Value, over: Atom, lower: End, upper: End, printed: Printed },
    /// A `Kind::Root`.
    Root(Expr),
}

/// A point of the extended real line.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum End {
    Finite(Value),
    Infinite { positive: bool },
}

impl End {
    /// The point if it is finite, and otherwise 1 or -1 for its sign.
    pub(crate) fn representative(&self) -> Value {
        match self {
            End::Finite(value) => value.clone(),
            End::Infinite { positive } => Value::ONE.negated_if(!positive),
        }
    }

    pub fn finite(&self) -> Option<&Value> {
        if let End::Finite(value) = self { Some(value) } else { None }
    }
}

/// How a bound variable prints. It takes no part in comparisons.
#[derive(Clone)]
pub struct Printed(pub Symbol);

impl PartialEq for Printed {
    fn eq(&self, _: &Printed) -> bool {
        true
    }
}

impl Eq for Printed {}

impl Hash for Printed {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

impl Base {
    /// The values it is made of.
    pub fn parts(&self) -> Vec<Value> {
        match self {
            Base::Prime(_) | Base::Pi | Base::Symbol(_) | Base::Root(_) => Vec::new(),
            Base::Name(_, part) | Base::Exp(part) | Base::Apply(_, part) => vec![part.clone()],
            Base::Unknown { arguments: parts, .. } | Base::Sum(parts) => parts.clone(),
            Base::Ln(atom) => vec![atom.into()],
            Base::Parity { base, exponent } => vec![base.clone(), exponent.clone()],
            Base::Cases { test, then, otherwise, .. } => vec![test.clone(), then.clone(), otherwise.clone()],
            Base::Integral { of, lower, upper, .. } => {
                [Some(of), lower.finite(), upper.finite()].into_iter().flatten().cloned().collect()
            }
        }
    }
}

impl Atom {
    pub fn base(&self) -> &Base {
        &self.0.base
    }

    pub(crate) fn value(&self) -> Value {
        self.into()
    }

    pub(super) fn variable_ids(&self) -> &[u32] {
        &self.0.variables
    }

    pub fn depends_on(&self, variable: &Atom) -> bool {
        self.0.variables.binary_search(&variable.0.id).is_ok()
    }

    pub fn is_constant(&self) -> bool {
        self.0.constant
    }

    pub fn height(&self) -> u32 {
        self.0.height
    }

    /// The signs of a constant, which are sought numerically only once.
    pub(super) fn constant_signs(&self, find: impl FnOnce() -> Signs) -> Signs {
        *self.0.known.get_or_init(find)
    }

    pub fn has_names(&self) -> bool {
        self.0.names > 0
    }

    /// Whether it ends so long a chain of definitions that writing them out would not pay.
    pub fn is_deep(&self) -> bool {
        self.0.names > DEEP_CHAIN
    }

    pub(super) fn is_always_positive(&self) -> bool {
        self.0.positive.get()
    }

    pub(super) fn mark_always_positive(&self) {
        self.0.positive.set(true);
    }

    pub fn as_symbol(&self) -> Option<&Symbol> {
        if let Base::Symbol(symbol) = self.base() { Some(symbol) } else { None }
    }

    /// How often an unknown function is differentiated, if it is one.
    pub fn jet_order(&self) -> Option<u32> {
        if let Base::Unknown { orders, .. } = self.base() { Some(orders.iter().sum()) } else { None }
    }

    pub fn as_sum(&self) -> Option<&[Value]> {
        if let Base::Sum(terms) = self.base() { Some(terms) } else { None }
    }

    /// The argument of a sine or cosine.
    pub fn angle(&self) -> Option<&Value> {
        if let Base::Apply(Function::Sin | Function::Cos, angle) = self.base() { Some(angle) } else { None }
    }

    /// The properties and the argument, if it is a built-in function that stays an atom.
    pub fn as_function(&self) -> Option<(&'static Properties, &Value)> {
        if let Base::Apply(function, x) = self.base() { Some((function.properties()?, x)) } else { None }
    }

    pub(super) fn is_name(&self) -> bool {
        matches!(self.base(), Base::Name(..))
    }

    pub(super) fn is_parity(&self) -> bool {
        matches!(self.base(), Base::Parity { .. })
    }

    pub fn is_exp(&self) -> bool {
        matches!(self.base(), Base::Exp(_))
    }
}

impl Value {
    /// The distinct atoms in it at any depth that `enter` accepts, outer ones first.
    pub fn atoms_where(&self, enter: impl Fn(&Atom) -> bool) -> Vec<Atom> {
        let (mut seen, mut found) = (FxHashSet::default(), Vec::new());
        let mut visit = |value: &Value, found: &mut Vec<Atom>| {
            found.extend(value.atoms().filter(|atom| enter(atom) && seen.insert(atom.0.id)).cloned());
        };
        visit(self, &mut found);
        let mut next = 0;
        while let Some(atom) = found.get(next).cloned() {
            atom.base().parts().iter().for_each(|part| visit(part, &mut found));
            next += 1;
        }
        found
    }

    pub fn all_atoms(&self) -> Vec<Atom> {
        self.atoms_where(|_| true)
    }

    /// Whether any atom in it, at any depth, passes the test.
    pub fn has(&self, test: impl Fn(&Atom) -> bool) -> bool {
        self.all_atoms().iter().any(test)
    }

    pub fn has_unknown_function(&self) -> bool {
        self.has(|atom| atom.jet_order().is_some())
    }

    /// Its free symbols.
    pub fn variables(&self) -> Vec<Atom> {
        let mut atoms = self.atoms_where(|atom| !atom.is_constant());
        atoms.retain(|atom| atom.as_symbol().is_some() && self.depends_on(atom));
        atoms
    }
}

impl Algebra {
    pub(super) fn intern(&self, base: Base) -> Atom {
        if let Some(atom) = self.atoms.borrow().get(&base) {
            return atom.clone();
        }
        let id = self.atoms.borrow().len() as u32;
        let parts = base.parts();
        let inner = || parts.iter().flat_map(Value::atoms);
        let mut variables = sorted_set(inner().flat_map(Atom::variable_ids).copied());
        let mut constant = inner().all(Atom::is_constant);
        match &base {
            Base::Symbol(_) => (variables, constant) = (vec![id], false),
            Base::Unknown { .. } => constant = false,
            Base::Integral { over, .. } => {
                variables.retain(|variable| *variable != over.0.id);
                constant = variables.is_empty() && !parts.iter().any(Value::has_unknown_function);
            }
            _ => {}
        }
        let names = u32::from(matches!(base, Base::Name(..))) + inner().map(|atom| atom.0.names).max().unwrap_or(0);
        let height = if let Base::Name(..) = base { 0 } else { 1 + inner().map(Atom::height).max().unwrap_or(0) };
        let is_plus = |term: &Value| term.coefficient.is_positive() && term.atoms().all(Atom::is_always_positive);
        let positive = Cell::new(match &base {
            Base::Sum(terms) => terms.iter().all(is_plus),
            _ => matches!(base, Base::Prime(_) | Base::Pi | Base::Exp(_)),
        });
        let (key, known) = (base.clone(), OnceCell::new());
        let atom = Atom(Rc::new(Interned { id, base, variables, constant, names, height, positive, known }));
        self.atoms.borrow_mut().insert(key, atom.clone());
        atom
    }

    pub fn variable(&self, symbol: &Symbol) -> Atom {
        self.intern(Base::Symbol(symbol.clone()))
    }

    /// A variable that occurs nowhere yet, and of which nothing is known.
    pub fn fresh(&self, name: &str) -> Atom {
        self.variable(&Symbol::named(name))
    }

    /// A fresh variable that prints like `variable`.
    pub fn fresh_copy(&self, variable: &Atom) -> Atom {
        variable.as_symbol().map_or_else(|| self.fresh("w"), |symbol| self.variable(&symbol.fresh_copy()))
    }

    pub fn pi(&self) -> Value {
        self.intern(Base::Pi).value()
    }

    pub fn name(&self, name: &Symbol, value: Value) -> Value {
        if value.is_zero() { value } else { self.intern(Base::Name(name.clone(), value)).value() }
    }

    pub fn unknown(&self, function: &Symbol, orders: Vec<u32>, arguments: Vec<Value>) -> Value {
        self.intern(Base::Unknown { function: function.clone(), orders, arguments }).value()
    }

    pub fn enclosed_root(&self, root: &Expr) -> Value {
        self.intern(Base::Root(root.clone())).value()
    }
}

impl PartialEq for Atom {
    fn eq(&self, other: &Atom) -> bool {
        self.0.id == other.0.id
    }
}

impl Eq for Atom {}

impl Hash for Atom {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.id.hash(state);
    }
}

impl Ord for Atom {
    fn cmp(&self, other: &Atom) -> Ordering {
        self.0.id.cmp(&other.0.id)
    }
}

impl PartialOrd for Atom {
    fn partial_cmp(&self, other: &Atom) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Debug for Atom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Value::from(self).fmt(f)
    }
}
