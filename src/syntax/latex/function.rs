//! Calls: of declared functions, and of built-in ones with or without brackets.

use super::Parsed;
use super::atom::{Atom, Gap, Key, Kind, is_sum, outermost, word};
use super::name::Name;
use super::reader::{Reader, Scripts};
use crate::base::{Diagnostic, Dimension, Limit, Rational, Span};
use crate::expr::{Function, Symbol};
use crate::syntax::literal::past;
use crate::syntax::tree::{Term, TermKind, Word};

#[derive(Clone, Copy)]
enum Builtin {
    Plain(Function),
    /// One over a function, as `sec` is.
    Reciprocal(Function),
    /// A cosine over a sine, which unlike one over a tangent has a value at a right angle.
    Cotangent(Function, Function),
    /// Its base is in its subscript.
    Logarithm,
}

fn builtin(name: &str) -> Option<Builtin> {
    Some(match name {
        "log" | "lg" => Builtin::Logarithm,
        "sec" => Builtin::Reciprocal(Function::Cos),
        "csc" | "cosec" => Builtin::Reciprocal(Function::Sin),
        "sech" => Builtin::Reciprocal(Function::Cosh),
        "csch" => Builtin::Reciprocal(Function::Sinh),
        "cot" => Builtin::Cotangent(Function::Cos, Function::Sin),
        "coth" => Builtin::Cotangent(Function::Cosh, Function::Sinh),
        "arcsin" | "arccos" | "arctan" => Builtin::Plain(Function::from_name(&name.replacen("rc", "", 1))?),
        _ => Builtin::Plain(Function::from_name(name).filter(|function| *function != Function::Sqrt)?),
    })
}

pub fn is_builtin(name: &str) -> bool {
    builtin(name).is_some()
}

impl<'a> Reader<'a> {
    /// The built-in function that comes next, and how many atoms name it.
    fn builtin_here(&self) -> Option<(Builtin, usize)> {
        let first = self.rest.first()?;
        let (function, length) = match &first.kind {
            Kind::Command(name) => return Some((builtin(name)?, 1)),
            Kind::Letter('Γ') if first.sub.is_empty() && matches!(self.rest.get(1)?.kind, Kind::Open('(' | '[')) => {
                (Builtin::Plain(Function::Gamma), 1)
            }
            _ => {
                let (text, length) = word(self.rest);
                (builtin(&text)?, length)
            }
        };
        let is_declared = self.name_at(self.rest).is_some_and(|name| name.length >= length);
        (!is_declared && (first.upright.is_some() || !self.splits(self.rest, length))).then_some((function, length))
    }

    pub fn at_function(&self) -> bool {
        self.builtin_here().is_some()
    }

    pub fn function(&mut self) -> Parsed<Term> {
        let Some((mut function, length)) = self.builtin_here() else { return Err(self.unexpected()) };
        let start = self.rest[0].span.start;
        let head = self.take(length);
        let (head_span, mut power) = (self.since(start), &head.sup[..]);
        let name = self.quote(Span::new(start, head.span.end));
        if head.primes > 0 || !head.sub.is_empty() && !matches!(function, Builtin::Logarithm) {
            return Err(Diagnostic::new(head_span, "a function takes no such script"));
        }
        if matches!(power, [minus, one @ Atom { kind: Kind::Digit('1'), .. }] if minus.is("-") && one.is_bare()) {
            function = Builtin::Plain(match function {
                Builtin::Plain(Function::Sin) => Function::Asin,
                Builtin::Plain(Function::Cos) => Function::Acos,
                Builtin::Plain(Function::Tan) => Function::Atan,
                _ => return Err(self.ambiguous(head_span, format!("`1/{name}(…)`"), "the inverse function in full")),
            });
            power = &[];
        }
        let base = match (function, Key::of(&head.sub).loose().as_str()) {
            (Builtin::Logarithm, "") => return Err(self.ambiguous(head_span, "`\\ln`", "`\\log_{10}`")),
            (Builtin::Logarithm, "10") => Some(Function::Log10),
            (Builtin::Logarithm, "e") if self.name_at(&head.sub).is_none() => Some(Function::Ln),
            _ => None,
        };
        let function = base.map_or(function, Builtin::Plain);

        let (argument, after) = self.argument(start, &name)?;
        let span = Span::new(start, argument.span.end);
        let apply = |function: Function, argument: &Term| {
            Term::new(span, TermKind::Builtin(function.name(), vec![argument.clone()]))
        };
        let quotient = |above, below| Term::new(span, TermKind::Product(vec![(false, above), (true, below)]));
        let value = match function {
            Builtin::Plain(function) => Term::new(span, TermKind::Builtin(function.name(), vec![argument])),
            Builtin::Reciprocal(below) => quotient(Term::integer(span, 1), apply(below, &argument)),
            Builtin::Cotangent(above, below) => {
                self.copied(span)?;
                quotient(apply(above, &argument), apply(below, &argument))
            }
            Builtin::Logarithm => {
                quotient(apply(Function::Ln, &argument), apply(Function::Ln, &self.value_of(&head.sub)?))
            }
        };
        let value = self.with_scripts(value, Scripts { sup: power, ..Scripts::default() })?;
        self.with_scripts(value, after)
    }

    /// Each cotangent around a term doubles it, so only a few may nest.
    fn copied(&self, span: Span) -> Parsed<()> {
        let copies = 1_usize << self.text(span).matches("cot").count().min(20);
        Limit::Terms.allow(copies * (span.end - span.start) / 16).map_err(|limit| past(limit, span))
    }

    /// The argument of a built-in function, and the scripts after its bracket.
    fn argument(&mut self, start: usize, name: &str) -> Parsed<(Term, Scripts<'a>)> {
        match self.rest.first() {
            Some(open @ Atom { kind: Kind::Open('(' | '[' | '{'), .. }) => {
                let (inside, close) = self.bracketed(Self::sum)?;
                // Books write both `\sin(x)^2` for a square of the sine and `\ln(a/b)^2` for a logarithm of the square.
                if name.starts_with("\\l") && !close.sup.is_empty() && matches!(*inside.kind, TermKind::Product(_)) {
                    return Err(self.ambiguous(
                        self.since(start),
                        format!("`({name}(…))^n`"),
                        format!("`{name}((…)^n)`"),
                    ));
                }
                Ok((Term { span: open.span.to(close.span), ..inside }, Scripts::of(close)))
            }
            Some(group @ Atom { kind: Kind::Group(inside), .. }) if !is_sum(inside) && group.is_bare() => {
                self.take(1);
                Ok((Term { span: group.span, ..self.value_of(inside)? }, Scripts::default()))
            }
            _ => Ok((self.bare_argument(start, name)?, Scripts::default())),
        }
    }

    /// Without brackets the argument is the run of numbers and names that follows, as in `\sin 2\omega t`. It takes in
    /// a bracket or a fraction only where it could not end before, as in `\cosh m(L - x)`.
    fn bare_argument(&mut self, start: usize, name: &str) -> Parsed<Term> {
        let signs = self.signs()?;
        let (mut factors, mut dimension, mut is_number) = (Vec::new(), Some(Dimension::default()), true);
        loop {
            let first = self.rest.first();
            let named = self.name_at(self.rest).filter(|_| !self.at_function());
            let factor = self.factor()?;
            match (&*factor.kind, named) {
                (TermKind::Number(_) | TermKind::Pi, _) => {}
                (TermKind::Name(_), Some(named)) => {
                    is_number = false;
                    dimension = dimension.map(|known| times(&known, &named.symbols[0].dimension));
                }
                _ => (is_number, dimension) = (false, None),
            }
            let is_closed = matches!(*factor.kind, TermKind::Quantity(..))
                || first.is_some_and(|atom| matches!(atom.kind, Kind::Command(_) | Kind::Open(_) | Kind::Bar));
            if !factors.is_empty() && matches!(*factor.kind, TermKind::Derivative { .. }) {
                return Err(self.doubtful_argument(self.since(start), name));
            }
            // `\sin \frac{\pi}{L} x` goes on, where `\ln \frac{a}{b} k` may not.
            let may_end = matches!(first, Some(Atom { kind: Kind::Fraction(above, _), .. })
                if !above.iter().any(|atom| atom.letter() == Some('π')));
            factors.push((false, factor));

            let is_unfinished = is_number || dimension.as_ref().is_some_and(|known| !known.is_none());
            let Some(next) = self.rest.first() else { break };
            let is_plain = next.gap <= Gap::Blank && matches!(next.kind, Kind::Letter(_) | Kind::Accent(..));
            let starts_anew = self.at_function() || self.at_limit() || matches!(next.kind, Kind::Mark('∫'));
            let is_exponential =
                next.letter() == Some('e') && !next.sup.is_empty() && self.name_at(self.rest).is_none();
            let is_doubtful = if next.is("/") {
                !matches!(self.rest.get(1), Some(Atom { kind: Kind::Command(_), .. })) && !is_closed
            } else if !self.at_factor() || starts_anew || is_exponential || is_closed {
                false
            } else if may_end || is_number && next.gap > Gap::Blank {
                true
            } else if is_plain || is_unfinished && !next.is_digit() {
                continue;
            } else {
                true
            };
            if is_doubtful {
                return Err(self.doubtful_argument(Span::new(start, next.end), name));
            }
            break;
        }
        if factors.len() > 1 && dimension.is_some_and(|known| !known.is_none()) {
            return Err(self.doubtful_argument(self.since(start), name));
        }
        Ok(Term::signed(signs, factors, false))
    }

    fn doubtful_argument(&self, span: Span, name: &str) -> Diagnostic {
        Diagnostic::new(span, format!("it is not clear where the argument of `{name}` ends"))
            .hint(format!("put it in brackets: `{name}(a) b` or `{name}(a b)`"))
    }

    /// The value of a declared name that was just read, with its primes, its arguments and its power.
    pub fn named(&mut self, name: Name<'a>) -> Parsed<Term> {
        let Name { symbol, span, scripts } = &name;
        let mut term = Term::new(*span, TermKind::Name(symbol.name.clone()));
        if symbol.parameters.is_empty() {
            return self.with_scripts(term, *scripts);
        }
        if let [Atom { kind: Kind::Open('('), .. }, order @ .., Atom { kind: Kind::Close(')'), .. }] = scripts.sup
            && order.iter().all(Atom::is_digit)
        {
            return Err(self.ambiguous(self.since(span.start), "`\\frac{d^n f}{dx^n}`", "`f^n`"));
        }
        if scripts.primes > 0 {
            Limit::DerivativeOrder.allow(scripts.primes).map_err(|limit| past(limit, *span))?;
            let by = Word { text: symbol.parameters[0].name.clone(), span: *span };
            term = Term::new(*span, TermKind::Derivative { of: term, by, order: scripts.primes as u32 });
        }
        let own = Scripts { primes: 0, ..*scripts };
        let follows_name = own.sup.is_empty();
        if !own.sub.is_empty() || !self.at_arguments(symbol, *span, follows_name)? {
            return self.with_scripts(term, own);
        }
        let (called, after) = self.called(term, symbol)?;
        let called = self.with_scripts(called, own)?;
        self.with_scripts(called, after)
    }

    /// Whether the bracket that comes next holds the arguments of a function. Straight after the name it does, unless
    /// it cannot; after a power or a derivative it does only where it would be pointless around a factor.
    pub fn at_arguments(&self, function: &Symbol, before: Span, follows_name: bool) -> Parsed<bool> {
        let Some(Atom { kind: Kind::Open(bracket @ ('(' | '[' | '{')), gap, .. }) = self.rest.first() else {
            return Ok(false);
        };
        let Some((end, close)) = outermost(self.rest).nth(1) else { return Ok(false) };
        let inside = &self.rest[1..end];
        let is_list = outermost(inside).any(|(_, atom)| atom.is(","));
        let could_be = function.parameters.len() == 1 || !is_sum(inside);
        let is_lone = inside.iter().all(|atom| atom.is_digit() || atom.is(".∞"))
            || self.name_at(inside).is_some_and(|name| name.length == inside.len());
        let holds_parameter = || {
            let is_parameter = |symbol: &Symbol| function.parameters.contains(symbol);
            (0..inside.len())
                .any(|at| self.name_at(&inside[at..]).is_some_and(|name| name.symbols.iter().any(is_parameter)))
        };
        let is_doubtful = match bracket {
            _ if is_list => return Ok(true),
            _ if !could_be || !close.sub.is_empty() && !close.sup.is_empty() => false,
            '(' if follows_name || is_lone => return Ok(true),
            '(' => *gap <= Gap::Blank && function.parameters.len() == 1 && self.last_is_power() && holds_parameter(),
            _ => follows_name,
        };
        if is_doubtful {
            let (span, name) = (Span::new(before.start, close.end), &function.latex);
            return Err(self.ambiguous(
                span,
                format!("`{name}(…)` for a value of the function"),
                "`\\cdot` for a product",
            ));
        }
        Ok(false)
    }

    fn last_is_power(&self) -> bool {
        self.last.is_some_and(|last| !last.sup.is_empty())
    }

    /// A function or its derivative at the arguments that come next, and the scripts after them.
    pub fn called(&mut self, term: Term, function: &Symbol) -> Parsed<(Term, Scripts<'a>)> {
        let (arguments, close) = self.bracketed(|reader| {
            let mut arguments = vec![reader.sum()?];
            while reader.take_mark(",").is_some() {
                arguments.push(reader.sum()?);
            }
            Ok(arguments)
        })?;
        let (span, parameters) = (term.span.to(close.span), &function.parameters);
        if arguments.len() != parameters.len() {
            let names: Vec<&str> = parameters.iter().map(|parameter| parameter.name.as_str()).collect();
            let message = format!("`{}` is a function of ({})", function.name, names.join(", "));
            return Err(Diagnostic::new(span, message).hint("give a value for each, or write `\\cdot` for a product"));
        }
        let kind = match &*term.kind {
            TermKind::Name(name) => TermKind::Call(Word { text: name.clone(), span: term.span }, arguments),
            _ => {
                let is_own = |(parameter, value): &(&Symbol, Term)| matches!(&*value.kind, TermKind::Name(name) if *name == parameter.name);
                let moved = parameters.iter().zip(arguments).filter(|pair| !is_own(pair));
                let point =
                    moved.map(|(parameter, value)| (Word { text: parameter.name.clone(), span: value.span }, value));
                let point: Vec<(Word, Term)> = point.collect();
                if point.is_empty() { *term.kind } else { TermKind::At { of: term, point } }
            }
        };
        Ok((Term::new(span, kind), Scripts::of(close)))
    }
}

fn times(first: &Dimension, second: &Dimension) -> Dimension {
    Dimension(std::array::from_fn::<Rational, 7, _>(|base| &first.0[base] + &second.0[base]))
}
