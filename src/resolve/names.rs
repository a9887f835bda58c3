//! Looking up names and labels.

use super::fault::NameError;
use super::{Equation, Label, Outcome, Resolver, Stop, each, error};
use crate::base::{Diagnostic, Relation, Span, nearest};
use crate::expr::{Comparison, Expr, Function, Kind, Reference, Stated, Symbol};
use crate::syntax::tree::{Term, TermKind, Word};

impl Resolver<'_> {
    pub(super) fn builtin(&mut self, function: Function, arguments: &[Term], span: Span) -> Outcome<Expr> {
        if !function.takes(arguments.len()) {
            let mut error = Diagnostic::new(span, NameError::BuiltinArguments { function });
            if function.takes(1) && arguments.iter().all(|argument| matches!(*argument.kind, TermKind::Number(_))) {
                error = error.hint("if the comma is a decimal comma, write a point");
            }
            return Err(error.into());
        }
        Ok(Kind::Apply(function, each(arguments, |argument| self.expr(argument))?).into())
    }

    /// A declared name hides a built-in function.
    pub(super) fn call(&mut self, name: &Word, arguments: &[Term], span: Span) -> Outcome<Expr> {
        if self.scope.symbol(&name.text).is_none() {
            if let Some(function) = Function::from_name(&name.text) {
                return self.builtin(function, arguments, span);
            }
            if name.text == "log" && !self.scope.is_poisoned("log") {
                return error(name.span, NameError::Log);
            }
        }
        let function = self.symbol(name)?;
        match function.parameters.len() {
            0 => error(name.span, NameError::NotAFunction { name: function }),
            wanted if wanted != arguments.len() => error(span, NameError::Arguments { name: function }),
            _ => Ok(Kind::Call(function, each(arguments, |argument| self.expr(argument))?).into()),
        }
    }

    pub(super) fn symbol(&mut self, name: &Word) -> Outcome<Symbol> {
        let symbol = self.scope.symbol(&name.text).cloned().ok_or_else(|| self.undeclared(&name.text, name.span))?;
        self.places.mention(&symbol, name.span);
        Ok(symbol)
    }

    fn undeclared(&self, name: &str, span: Span) -> Stop {
        if self.scope.is_poisoned(name) {
            return Stop::Skip;
        }
        let (symbols, functions) = (self.scope.symbols(), Function::ALL.iter().map(|function| function.name()));
        let operators = ["diff", "integrate", "limit", "series", "cases", "magnitude"];
        let known = symbols.iter().map(|symbol| symbol.name.as_str()).chain(functions).chain(operators);
        let hint = match nearest(name, known) {
            _ if name == "e" => "Euler's number is `exp(1)`, and `e^x` is `exp(x)`".to_owned(),
            _ if Function::from_name(name).is_some() => format!("a function needs its argument: `{name}(x)`"),
            _ if self.scope.label(name).is_some() => "that is a label, and labels are no values".to_owned(),
            Some(near) => format!("did you mean `{near}`?"),
            None => format!("declare it first: `symbol {name}`"),
        };
        Diagnostic::new(span, NameError::Undeclared { name: name.to_owned() }).hint(hint).into()
    }

    /// A name that calculus can bind.
    pub(super) fn variable(&mut self, name: &Word) -> Outcome<Symbol> {
        let symbol = self.symbol(name)?;
        let is_function = !symbol.parameters.is_empty();
        if is_function { error(name.span, NameError::NotAVariable { name: symbol }) } else { Ok(symbol) }
    }

    pub(super) fn label(&self, Word { text, span }: &Word) -> Outcome<&Label> {
        let hint = match self.scope.label(text) {
            Some(label) => return Ok(label),
            None if self.scope.is_poisoned_label(text) => return Err(Stop::Skip),
            None if let Some(near) = nearest(text, self.scope.labels()) => format!("did you mean `{near}`?"),
            None => format!("a label stands before its statement, as in `{text}: given …`"),
        };
        Err(Diagnostic::new(*span, NameError::NoLabel { label: text.clone() }).hint(hint).into())
    }

    /// Skips a statement that rests, through definitions, on one that failed.
    pub(super) fn usable<'e>(&self, exprs: impl IntoIterator<Item = &'e Expr>) -> Outcome<()> {
        let is_poisoned = |name: &Symbol| self.scope.is_poisoned(&name.name);
        let poisoned = self.scope.has_failures() && self.scope.context.reach(exprs).iter().any(is_poisoned);
        if poisoned { Err(Stop::Skip) } else { Ok(()) }
    }

    /// What a label stands for; at least one relation.
    pub(super) fn stated(&self, word: &Word) -> Outcome<(Reference, Vec<Stated>)> {
        let label = self.label(word)?;
        let stated = label.statements.clone().ok_or(Stop::Skip)?;
        if stated.is_empty() {
            return error(word.span, NameError::NoEquation { label: word.text.clone() });
        }
        self.usable(stated.iter().flat_map(|own| own.comparison.sides()))?;
        if let Some((constant, variable)) = stated.iter().find_map(|own| own.constants.now_varying(&self.scope.context))
        {
            let (label, constant, variable) = (word.text.clone(), constant.clone(), variable.clone());
            return error(word.span, NameError::NoLongerConstant { label, constant, variable });
        }
        Ok((label.reference.clone(), stated))
    }

    /// A chain of equalities counts as its first side equal to its last.
    pub(super) fn equation(&self, word: &Word) -> Outcome<Equation> {
        let (reference, mut stated) = self.stated(word)?;
        let links = Vec::from_iter(stated.iter().map(|own| &own.comparison));
        let is_chain = links.windows(2).all(|pair| pair[0].right == pair[1].left);
        if !is_chain || links.iter().any(|link| link.relation != Relation::Equal) {
            return error(word.span, NameError::SeveralEquations { label: word.text.clone() });
        }
        if let [first, .., last] = links[..] {
            let ends = Comparison::equation(first.left.clone(), last.right.clone());
            stated = vec![Stated::drawn_from(&self.scope.context, ends, &Vec::from_iter(&stated))];
        }
        Ok(Equation { span: word.span, reference, stated: stated.remove(0) })
    }
}
