//! Equations, inequalities and chains of them.

use super::Expr;
use crate::base::Relation;

/// Two sides and the relation between them.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Comparison {
    pub left: Expr,
    pub relation: Relation,
    pub right: Expr,
}

impl Comparison {
    pub fn new(left: Expr, relation: Relation, right: Expr) -> Comparison {
        Comparison { left, relation, right }
    }

    pub fn equation(left: Expr, right: Expr) -> Comparison {
        Comparison::new(left, Relation::Equal, right)
    }

    pub fn sides(&self) -> [&Expr; 2] {
        [&self.left, &self.right]
    }

    pub fn difference(&self) -> Expr {
        self.left.clone() - self.right.clone()
    }

    pub fn names(&self) -> Vec<super::Symbol> {
        Expr::sum(vec![self.left.clone(), self.right.clone()]).names()
    }

    pub fn map(&self, mut change: impl FnMut(&Expr) -> Expr) -> Comparison {
        Comparison::new(change(&self.left), self.relation, change(&self.right))
    }
}

/// `a = b < c`. With no links it is a lone expression.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Chain {
    pub first: Expr,
    pub links: Vec<(Relation, Expr)>,
}

impl Chain {
    pub fn sides(&self) -> impl Iterator<Item = &Expr> {
        std::iter::once(&self.first).chain(self.links.iter().map(|(_, side)| side))
    }

    pub fn comparisons(&self) -> impl Iterator<Item = Comparison> {
        let links = self.sides().zip(&self.links);
        links.map(|(left, (relation, right))| Comparison::new(left.clone(), *relation, right.clone()))
    }
}

impl From<Comparison> for Chain {
    fn from(comparison: Comparison) -> Chain {
        Chain { first: comparison.left, links: vec![(comparison.relation, comparison.right)] }
    }
}

impl From<Expr> for Chain {
    fn from(first: Expr) -> Chain {
        Chain { first, links: Vec::new() }
    }
}
