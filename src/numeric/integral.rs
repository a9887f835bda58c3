//! Integrals and limits.
use super::{Outcome, Trouble, arithmetic::Arithmetic, evaluate::Evaluator, jet::Jet};
use crate::written::{Expr, Symbol};
#[derive(Default)]
pub struct Integrals;
impl Integrals {
    pub fn attempted(&self) -> bool {
        false
    }
}
impl<A: Arithmetic> Evaluator<'_, A> {
    pub fn integral(&mut self, _: &Expr, _: &Expr, _: &Symbol, _: [&Expr; 2]) -> Outcome<Jet<A>> {
        Err(Trouble::Unsure)
    }
    pub fn limit(&mut self, _: &Expr, _: &Symbol, _: &Expr) -> Outcome<Jet<A>> {
        Err(Trouble::Unsure)
    }
}
