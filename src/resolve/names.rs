//! Looking up names and labels.

use super::fault::NameError;
use super::{Equation, Label, Outcome, Resolver, Stop, error};
use crate::base::{Diagnostic, Relation, Span, nearest};
use crate::expr::{Comparison, Expr, Function, Kind, Reference, Symbol};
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
        Ok(Kind::Apply(function, arguments.iter().map(|argument| self.expr(argument)).collect::<Outcome<_>>()?).into())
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
            _ => {
                Ok(Kind::Call(function, arguments.iter().map(|argument| self.expr(argument)).collect::<Outcome<_>>()?)
                    .into())
            }
        }
    }

    pub(super) fn symbol(&mut self, name: &Word) -> Outcome<Symbol> {
        let text = name.text.as_str();
        let Some(symbol) = self.scope.symbol(text).cloned() else {
            if self.scope.is_poisoned(text) {
                return Err(Stop::Skip);
            }
            let known = self.scope.symbols();
            let known = known
                .iter()
                .map(|symbol| symbol.name.as_str())
                .chain(Function::ALL.iter().map(|function| function.name()))
                .chain(["diff", "integrate", "limit", "series", "cases", "magnitude"]);
            let hint = match (text, nearest(text, known)) {
                ("e", _) => "Euler's number is `exp(1)`, and `e^x` is `exp(x)`".to_owned(),
                _ if Function::from_name(text).is_some() => format!("a function needs its argument: `{text}(x)`"),
                _ if self.scope.label(text).is_some() => "that is a label, and labels are no values".to_owned(),
                (_, Some(near)) => format!("did you mean `{near}`?"),
                _ => format!("declare it first: `symbol {text}`"),
            };
            return Err(Diagnostic::new(name.span, NameError::Undeclared { name: name.text.clone() })
                .hint(hint)
                .into());
        };
        self.places.mention(&symbol, name.span);
        Ok(symbol)
    }

    /// A name that calculus can bind.
    pub(super) fn variable(&mut self, name: &Word) -> Outcome<Symbol> {
        let symbol = self.symbol(name)?;
        if !symbol.parameters.is_empty() {
            return error(name.span, NameError::NotAVariable { name: symbol });
        }
        Ok(symbol)
    }

    pub(super) fn label(&self, label: &Word) -> Outcome<&Label> {
        self.scope.label(&label.text).ok_or_else(|| {
            let error = Diagnostic::new(label.span, NameError::NoLabel { label: label.text.clone() });
            match nearest(&label.text, self.scope.labels()) {
                _ if self.scope.is_poisoned_label(&label.text) => Stop::Skip,
                Some(near) => error.hint(format!("did you mean `{near}`?")).into(),
                None => {
                    error.hint(format!("a label stands before its statement, as in `{}: given …`", label.text)).into()
                }
            }
        })
    }

    /// Skips a statement that rests, through definitions, on one that failed.
    pub(super) fn usable<'e>(&self, exprs: impl IntoIterator<Item = &'e Expr>) -> Outcome<()> {
        let poisoned = self.scope.has_failures()
            && self.scope.context.reach(exprs).iter().any(|name| self.scope.is_poisoned(&name.name));
        if poisoned { Err(Stop::Skip) } else { Ok(()) }
    }

    pub(super) fn stated(&self, word: &Word) -> Outcome<(Reference, Vec<Comparison>)> {
        let label = self.label(word)?;
        let stated = label.statements.clone().ok_or(Stop::Skip)?;
        if stated.is_empty() {
            return error(word.span, NameError::NoEquation { label: word.text.clone() });
        }
        self.usable(stated.iter().flat_map(Comparison::sides))?;
        Ok((label.reference.clone(), stated))
    }

    /// A chain of equalities counts as its first side equal to its last.
    pub(super) fn equation(&self, word: &Word) -> Outcome<Equation> {
        let (reference, stated) = self.stated(word)?;
        let is_chain = stated.windows(2).all(|pair| pair[0].right == pair[1].left)
            && stated.iter().all(|link| link.relation == Relation::Equal);
        match (stated.first(), stated.last()) {
            (Some(first), Some(last)) if is_chain => Ok(Equation {
                span: word.span,
                reference,
                equation: Comparison::equation(first.left.clone(), last.right.clone()),
            }),
            _ => error(word.span, NameError::SeveralEquations { label: word.text.clone() }),
        }
    }
}
