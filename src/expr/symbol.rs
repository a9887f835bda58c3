//! Names: constants, coordinates, functions and definitions.

use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};
use std::ops::Deref;
use std::sync::Arc;

use rustc_hash::FxBuildHasher;

use super::{Expr, name_to_latex};
use crate::base::{Dimension, Unit};

/// One declared name. Two declarations are different symbols even where they are spelled alike.
#[derive(Clone)]
pub struct Symbol(Arc<Declaration>, u64);

#[derive(Clone, Debug, Default)]
pub struct Declaration {
    /// As typed in a script, with Greek letters spelled out.
    pub name: String,
    /// How it prints: the author's `as`, or the textbook form of the name.
    pub latex: String,
    pub dimension: Dimension,
    /// The unit it was declared with, if any.
    pub unit: Option<Unit>,
    pub description: Option<String>,
    /// `x` and `y` for `u(x, y)`; empty unless the name is a function.
    pub parameters: Vec<Symbol>,
}

impl Symbol {
    pub fn new(declaration: Declaration) -> Symbol {
        let hash = FxBuildHasher.hash_one(&declaration.name);
        Symbol(Arc::new(declaration), hash)
    }

    /// A new dimensionless symbol, such as a constant of integration.
    pub fn named(name: &str) -> Symbol {
        Symbol::new(Declaration { name: name.to_owned(), latex: name_to_latex(name), ..Declaration::default() })
    }

    /// A bound variable for an integral whose limit is this symbol itself.
    pub fn primed(&self) -> Symbol {
        let (name, latex) = (format!("{}_prime", self.name), format!("{{{}}}'", self.latex));
        Symbol::new(Declaration { name, latex, ..Declaration::clone(self) })
    }

    /// A different symbol that prints like this one, to serve as a bound variable.
    pub fn fresh_copy(&self) -> Symbol {
        Symbol::new(Declaration { parameters: Vec::new(), ..Declaration::clone(self) })
    }
}

impl Deref for Symbol {
    type Target = Declaration;
    fn deref(&self) -> &Declaration {
        &self.0
    }
}

impl PartialEq for Symbol {
    fn eq(&self, other: &Symbol) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Symbol {}

/// By name and not by address, so that the order of a hash table is the same on every run.
impl Hash for Symbol {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.1);
    }
}

impl fmt::Debug for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)
    }
}

/// Where names get their values. Definitions never form a cycle.
pub trait Definitions {
    fn body(&self, name: &Symbol) -> Option<&Expr>;
}

pub struct NoDefinitions;

impl Definitions for NoDefinitions {
    fn body(&self, _: &Symbol) -> Option<&Expr> {
        None
    }
}

impl Definitions for Vec<(Symbol, Expr)> {
    fn body(&self, name: &Symbol) -> Option<&Expr> {
        self.iter().find(|(defined, _)| defined == name).map(|(_, body)| body)
    }
}
