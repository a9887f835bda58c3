//! What a result took as constant. A later `let` may give a constant a formula, and the result then says nothing.

use super::{Context, Definitions, Expr, Kind, Symbol};

/// Names with no value, each with a variable that it did not vary with.
#[derive(Clone, Debug, Default)]
pub struct Constants(Vec<(Symbol, Symbol)>);

impl Constants {
    /// Records that the expressions were followed along a variable: differentiated, integrated or moved.
    pub fn follow<'e>(&mut self, context: &Context, exprs: impl IntoIterator<Item = &'e Expr>, variable: &Symbol) {
        for name in context.reach(exprs) {
            let pair = (name, variable.clone());
            let is_open = context.definition(&pair.0).is_none() && !context.name_mentions(&pair.0, variable);
            if is_open && !self.0.contains(&pair) {
                self.0.push(pair);
            }
        }
    }

    /// The same for each variable that the expressions, or the definitions in them, bind.
    pub fn follow_binders(&mut self, context: &Context, exprs: &[&Expr]) {
        let names = context.reach(exprs.iter().copied());
        let bodies = names.iter().filter(|name| !context.is_solved(name)).filter_map(|name| context.body(name));
        for node in exprs.iter().copied().chain(bodies).flat_map(Expr::nodes) {
            if let Kind::Call(name, arguments) = node.kind() {
                let moved = name.parameters.iter().zip(arguments).filter(|(own, argument)| **argument != (*own).into());
                moved.for_each(|(variable, _)| self.follow(context, [&name.into()], variable));
            } else if let Some(binder) = node.binder() {
                binder.variables.iter().for_each(|variable| self.follow(context, [binder.operand], variable));
            }
        }
    }

    /// The variables that a name was taken not to vary with.
    pub fn variables_of<'s>(&'s self, name: &'s Symbol) -> impl Iterator<Item = &'s Symbol> {
        self.0.iter().filter(move |(own, _)| own == name).map(|(_, variable)| variable)
    }

    /// Leaves out the names that fail the test.
    pub fn retain(&mut self, keep: impl Fn(&Symbol) -> bool) {
        self.0.retain(|(name, _)| keep(name));
    }

    pub fn include(&mut self, other: &Constants) {
        let new = Vec::from_iter(other.0.iter().filter(|pair| !self.0.contains(pair)).cloned());
        self.0.extend(new);
    }

    /// A name that has since been made to vary, and the variable.
    pub fn now_varying(&self, context: &Context) -> Option<&(Symbol, Symbol)> {
        self.0.iter().find(|(name, variable)| context.name_mentions(name, variable))
    }
}
