//! Calls of built-in functions, with or without brackets. Their names come from the function table.

use super::fork::{Odds, way};
use super::point::Ahead;
use super::{ReadError, Reader, Scripts};
use crate::base::{Dimension, Limit, Span, greek_letter};
use crate::expr::Function;
use crate::expr::function::Print;
use crate::syntax::latex::BYTES_PER_TERM;
use crate::syntax::latex::atom::{
    Gap, MathAtom, Nucleus, PrintKey, WORD_COMMANDS, is_minus_one, is_sum, starts_list, word,
};
use crate::syntax::{Minuses, Parsed, Term, TermKind, fail_if, within_limit};

#[derive(Clone, Copy)]
pub enum Builtin {
    Plain(Function),
    /// One over a function, as `sec` is.
    Reciprocal(Function),
    /// A cosine over a sine, which unlike one over a tangent has a value at a right angle.
    Cotangent(Function, Function),
    /// Its base is in its subscript.
    Logarithm,
}

/// The words that call a function: its name, its aliases and the word that it prints as.
fn spellings(function: Function) -> impl Iterator<Item = &'static str> {
    let record = function.record();
    let printed = match record.print {
        Print::Operator(latex) | Print::Trigonometric(latex) | Print::Word(latex) => latex,
        Print::Radical | Print::Bars | Print::Exponential | Print::Letter(_) => record.name,
    };
    let printed = printed.trim_end_matches('}').rsplit(['\\', '{']).take(1);
    record.aliases.iter().copied().chain([record.name]).chain(printed)
}

/// The function that a word or command calls: one from the table, or else a notation built from those.
fn builtin(name: &str) -> Option<Builtin> {
    let is_called = |function: &Function| spellings(*function).any(|word| word == name);
    Some(match (Function::ALL.iter().copied().find(is_called), name) {
        (Some(function), _) if function.record().print != Print::Radical => Builtin::Plain(function),
        (_, "log" | "lg") => Builtin::Logarithm,
        (_, "sec") => Builtin::Reciprocal(Function::Cos),
        (_, "csc" | "cosec") => Builtin::Reciprocal(Function::Sin),
        (_, "sech") => Builtin::Reciprocal(Function::Cosh),
        (_, "csch") => Builtin::Reciprocal(Function::Sinh),
        (_, "cot") => Builtin::Cotangent(Function::Cos, Function::Sin),
        (_, "coth") => Builtin::Cotangent(Function::Cosh, Function::Sinh),
        _ => return None,
    })
}

/// The function that the word at the start of a row calls, and the length of the word. A variadic one needs its list,
/// so `\mathrm{min}` alone stays the minute.
pub fn builtin_word(row: &[MathAtom]) -> Option<(Builtin, usize)> {
    let (text, length) = word(row);
    let function = if length > 1 { builtin(&text)? } else { return None };
    (!function.is_variadic() || starts_list(&row[length..])).then_some((function, length))
}

/// The function that prints as the letter at the start of a row, if a bracket follows: `\Gamma(a)`.
fn builtin_letter(row: &[MathAtom]) -> Option<(Builtin, usize)> {
    let [first, open, ..] = row else { return None };
    let letter = if first.sub.is_empty() && open.opens("([") { first.letter()? } else { return None };
    let is_letter = |latex: &str| latex.strip_prefix('\\').map_or(latex.parse().ok(), greek_letter) == Some(letter);
    let prints_so = |function: &Function| matches!(function.record().print, Print::Letter(latex) if is_letter(latex));
    Some((Builtin::Plain(Function::ALL.iter().copied().find(prints_so)?), 1))
}

impl Builtin {
    fn is_variadic(self) -> bool {
        matches!(self, Builtin::Plain(function) if function.record().variadic)
    }
}

impl<'a> Reader<'a> {
    /// The built-in function that comes next, and how many atoms name it. A declared name hides a word, but hides a
    /// command only if that is variadic: `\sin` is always the sine, while `\max` is also how a name may print.
    pub fn builtin_here(&self) -> Option<(Builtin, usize)> {
        let (row, first) = (self.cursor.rest, self.cursor.rest.first()?);
        if let Some(command) = first.command() {
            let function = builtin(command)?;
            return (!function.is_variadic() || self.names.name_at(row).is_none()).then_some((function, 1));
        }
        let (function, length) = builtin_letter(row).or_else(|| builtin_word(row))?;
        let is_declared = self.names.name_at(row).is_some_and(|name| name.length >= length);
        let is_product = || self.names.splits(row, length) || self.is_coefficient_and_function(function, length);
        (!is_declared && (first.upright.is_some() || !is_product())).then_some((function, length))
    }

    /// Whether the next `length` letters are declared names and a shorter function, as `acosh` is with `a` declared.
    /// A function that LaTeX has a command for is never split, so `acos` stays `\arccos`.
    fn is_coefficient_and_function(&self, function: Builtin, length: usize) -> bool {
        let (row, names) = (self.cursor.rest, &self.names);
        let is_name = |row: &'a [_]| names.name_at(row).is_some_and(|name| name.length == row.len());
        let is_names = |at: usize| is_name(&row[..at]) || names.splits(&row[..at], at);
        matches!(function, Builtin::Plain(function) if !spellings(function).any(|word| WORD_COMMANDS.contains(&word)))
            && (1..length).any(|at| builtin_word(&row[at..]).is_some() && is_names(at))
    }

    pub fn at_function(&self) -> bool {
        self.builtin_here().is_some()
    }

    /// Reads a call of the function that the next `length` atoms name.
    pub fn function(&mut self, mut function: Builtin, length: usize) -> Parsed<Term> {
        let start = self.cursor.rest[0].span.start;
        let head = self.cursor.take(length);
        let (head_span, mut power) = (self.cursor.since(start), &head.sup[..]);
        let name = self.cursor.quote(Span::new(start, head.span.end));
        let has_script = head.primes > 0 || !head.sub.is_empty() && !matches!(function, Builtin::Logarithm);
        fail_if!(has_script, head_span, ReadError::ScriptOnFunction);
        if is_minus_one(power) {
            let inverse = if let Builtin::Plain(function) = function { function.record().inverse } else { None };
            let Some(inverse) = inverse else {
                return self.cursor.ambiguous(head_span, format!("`1/{name}(…)`"), "the inverse function in full");
            };
            if !self.is_reciprocal(function, head_span, &name) {
                (function, power) = (Builtin::Plain(inverse), &[]);
            }
        }
        let function = match (function, PrintKey::of(&head.sub).loose().as_str()) {
            (Builtin::Logarithm, "") => return self.cursor.ambiguous(head_span, "`\\ln`", "`\\log_{10}`"),
            (Builtin::Logarithm, "10") => Builtin::Plain(Function::Log10),
            (Builtin::Logarithm, "e") if self.names.name_at(&head.sub).is_none() => Builtin::Plain(Function::Ln),
            _ => function,
        };

        let (end, arguments, after) = if function.is_variadic() {
            fail_if!(!starts_list(self.cursor.rest), head_span, ReadError::ExpectedList { name });
            let (arguments, close) = self.bracketed(|reader| reader.separated(",", Self::sum))?;
            (close.span.end, arguments, Scripts::of(close))
        } else {
            self.argument(start, &name).map(|(argument, after)| (argument.span.end, vec![argument], after))?
        };
        let span = Span::new(start, end);
        let apply = |function: Function, arguments| Term::new(span, TermKind::Builtin(function.name(), arguments));
        let ln = |arguments| apply(Function::Ln, arguments);
        let quotient = |above, below| Term::new(span, TermKind::Product(vec![(false, above), (true, below)]));
        let value = match function {
            Builtin::Plain(function) => apply(function, arguments),
            Builtin::Reciprocal(below) => quotient(Term::integer(span, 1), apply(below, arguments)),
            Builtin::Cotangent(above, below) => {
                // Each cotangent copies its argument, so n nested ones make 2^n copies.
                let copies = 1_usize << self.cursor.text(span).matches("cot").count().min(20);
                within_limit(Limit::Terms, copies * (end - start) / BYTES_PER_TERM, span)?;
                quotient(apply(above, arguments.clone()), apply(below, arguments))
            }
            Builtin::Logarithm => quotient(ln(arguments), ln(vec![self.value_of(&head.sub)?])),
        };
        let value = self.with_scripts(value, Scripts { sup: power, ..Scripts::default() })?;
        self.with_scripts(value, after)
    }

    /// Whether `\cosh^{-1}` is taken for one over the function. `\sin^{-1}`, `\cos^{-1}` and `\tan^{-1}` never are.
    fn is_reciprocal(&mut self, function: Builtin, head: Span, name: &str) -> bool {
        if matches!(function, Builtin::Plain(Function::Sin | Function::Cos | Function::Tan)) {
            return false;
        }
        let reciprocal = way("a reciprocal", format!("`\\frac{{1}}{{{name}(…)}}`"));
        self.turns(Odds::Remote, head, way("the inverse function", "that function by its own name"), reciprocal)
    }

    /// The argument of a built-in function, and the scripts after its bracket.
    fn argument(&mut self, start: usize, name: &str) -> Parsed<(Term, Scripts<'a>)> {
        match self.cursor.rest.first() {
            Some(open) if open.opens("([{") => {
                let ahead = Ahead::of(self.cursor.rest);
                let (inside, close) = self.bracketed(Self::sum)?;
                // Books write both `\sin(x)^2` for a square of the sine and `\ln(a/b)^2` for a logarithm of the square.
                if name.starts_with("\\l") && !close.sup.is_empty() && matches!(*inside.kind, TermKind::Product(_)) {
                    let span = self.cursor.since(start);
                    return self.cursor.ambiguous(span, format!("`({name}(…))^n`"), format!("`{name}((…)^n)`"));
                }
                let (inside, scripts) = (Term { span: open.span.to(close.span), ..inside }, Scripts::of(close));
                match ahead.filter(|ahead| !self.is_lone(ahead.inside)) {
                    Some(ahead) if close.is_bare() => Ok((self.reach_of_bracket(start, name, inside, ahead)?, scripts)),
                    Some(_) if !close.sup.is_empty() && close.sub.is_empty() && self.raises_argument(start, name) => {
                        Ok((self.with_scripts(inside, scripts)?, Scripts::default()))
                    }
                    _ => Ok((inside, scripts)),
                }
            }
            Some(group @ MathAtom { kind: Nucleus::Group(inside), .. }) if !is_sum(inside) && group.is_bare() => {
                self.cursor.take(1);
                Ok((Term { span: group.span, ..self.value_of(inside)? }, Scripts::default()))
            }
            _ => Ok((self.bare_argument(start, name)?, Scripts::default())),
        }
    }

    /// Whether the power in `\ln(1 + x)^2`, which was just read, is taken for one of the argument.
    fn raises_argument(&mut self, start: usize, name: &str) -> bool {
        let of_value = way("a power of the function's value", format!("`({name}(…))^n`"));
        let of_argument = way("a power of the argument", format!("`{name}((…)^n)`"));
        let odds = Odds::likely_if(name.starts_with("\\l") || name == "\\exp");
        self.turns(odds, self.cursor.since(start), of_value, of_argument)
    }

    /// Without brackets the argument is the run of numbers and names that follows, as in `\sin 2\omega t`. It takes in
    /// a bracket or a fraction only where it could not end before, as in `\cosh m(L - x)`.
    fn bare_argument(&mut self, start: usize, name: &str) -> Parsed<Term> {
        let signs = Minuses { before_bracket: false, ..self.signs()? };
        let unclear = || ReadError::UnclearArgument { name: name.to_owned() };
        let (mut factors, mut dimension, mut is_number) = (Vec::new(), Some(Dimension::default()), true);
        loop {
            let first = self.cursor.rest.first();
            let named = if self.at_function() { None } else { self.next_name() };
            let is_variable = named.as_ref().is_some_and(|named| self.varies(&named.symbols[0].name));
            let factor = self.factor()?;
            match (&*factor.kind, named) {
                (TermKind::Number(_) | TermKind::Pi, _) => {}
                (TermKind::Name(_), Some(named)) => {
                    is_number = false;
                    dimension = dimension.map(|known| &known * &named.symbols[0].dimension);
                }
                _ => (is_number, dimension) = (false, None),
            }
            let is_closed = matches!(*factor.kind, TermKind::Quantity(..))
                || first.is_some_and(|atom| matches!(atom.kind, Nucleus::Command(_) | Nucleus::Open(_) | Nucleus::Bar));
            let is_derivative = matches!(*factor.kind, TermKind::Derivative { .. });
            fail_if!(is_derivative && !factors.is_empty(), self.cursor.since(start), unclear());
            // In `\sin \frac{\pi}{L} x` the argument goes on after the fraction; in `\ln \frac{a}{b} k` it may end.
            let may_end = matches!(first, Some(MathAtom { kind: Nucleus::Fraction(above, _), .. })
                if !above.iter().any(|atom| atom.letter() == Some('π')));
            factors.push((false, factor));

            let is_unfinished = is_number || dimension.as_ref().is_some_and(|known| !known.is_none());
            let Some(next) = self.cursor.rest.first() else { break };
            let is_plain = next.gap <= Gap::Blank && matches!(next.kind, Nucleus::Letter(_) | Nucleus::Accent(..));
            let starts_anew = self.at_function() || self.cursor.at_limit() || matches!(next.kind, Nucleus::Mark('∫'));
            let is_exponential = next.letter() == Some('e') && !next.sup.is_empty() && self.next_name().is_none();
            let is_over_command = self.cursor.rest.get(1).is_some_and(|below| below.command().is_some());
            let ends = if next.is("/") { is_over_command } else { !self.at_factor() || starts_anew || is_exponential };
            let is_dotted = next.is("·×*") && !is_closed && !self.cursor.rest[1..].is_empty();
            if is_dotted && self.argument_turns(start, name, Odds::Remote, false) {
                self.cursor.take(1);
                continue;
            }
            if ends || is_closed {
                break;
            }
            let goes_on = !next.is("/") && (is_plain || is_unfinished && !next.is_digit());
            fail_if!(!goes_on || may_end || is_number && next.gap > Gap::Blank, Span::new(start, next.end), unclear());
            // Coefficients come first, as in `\sin \omega t`. So a factor after the variable may be outside.
            let is_logarithm = name.starts_with("\\l");
            let odds = Odds::likely_if(is_variable || is_number && next.gap == Gap::Blank);
            if (!is_unfinished || is_number && is_logarithm) && self.argument_turns(start, name, odds, true) {
                break;
            }
        }
        let has_dimension = dimension.is_some_and(|known| !known.is_none());
        fail_if!(factors.len() > 1 && has_dimension, self.cursor.since(start), unclear());
        Ok(signs.before(factors))
    }
}
