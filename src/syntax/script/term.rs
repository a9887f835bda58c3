//! Builds expressions from what the grammar matched.

use pest::iterators::Pair;

use super::{Passage, Rule};
use crate::base::{Diagnostic, Limit, Relation, Span, Unit, spell_out};
use crate::syntax::literal::{count, decimal};
use crate::syntax::tree::{Term, TermKind, Terms, Word};
use crate::syntax::unit::read_unit;

/// The calls that are part of the syntax, and how each is written.
const FORMS: [(&str, &str); 7] = [
    ("diff", "`diff(f, x)` or `diff(f, x, 2)`"),
    ("integrate", "`integrate(f, x, a, b)`, with both limits"),
    ("at", "`at(f, x = a)` or `at(f, x = a, y = b)`"),
    ("limit", "`limit(f, x, a)`"),
    ("series", "`series(f, x, a, n)`"),
    ("cases", "`cases(a if x < 1, b if x < 2, c)`"),
    ("magnitude", "`magnitude(T, [degC])`"),
];

enum Argument {
    Value(Term),
    Comparison(Terms),
    Branch(Term, Terms),
    Unit(Unit),
}

/// The minus signs before a factor, the rest of it, and whether that starts with a bracket.
type Factor = (Vec<Span>, Term, bool);

impl Passage<'_> {
    pub(super) fn name(self, pair: &Pair<Rule>) -> Word {
        Word { text: spell_out(pair.as_str()), span: self.span(pair) }
    }

    pub(super) fn unit(self, pair: &Pair<Rule>) -> Result<Unit, Diagnostic> {
        read_unit(&pair.as_str()[1..pair.as_str().len() - 1], self.span(pair).start + 1)
    }

    /// What stands between the `$` signs, byte for byte.
    pub(super) fn formula(self, pair: &Pair<Rule>) -> Word {
        let (text, span) = (pair.as_str(), self.span(pair));
        let fence = if text.starts_with("$$") { 2 } else { 1 };
        Word { text: text[fence..text.len() - fence].to_owned(), span: Span::new(span.start + fence, span.end - fence) }
    }

    pub(super) fn chain(self, pair: Pair<Rule>) -> Result<Terms, Diagnostic> {
        let mut children = pair.into_inner();
        let first = self.sum(children.next().expect("a chain has a first side"))?;
        let mut links = Vec::new();
        while let (Some(sign), Some(side)) = (children.next(), children.next()) {
            links.push((relation(sign.as_str()), self.sum(side)?));
        }
        Ok(Terms { first, links })
    }

    pub(super) fn sum(self, pair: Pair<Rule>) -> Result<Term, Diagnostic> {
        let (mut terms, mut subtracted) = (Vec::new(), false);
        for child in pair.into_inner() {
            match child.as_rule() {
                Rule::product => terms.push((subtracted, self.product(child)?)),
                sign => subtracted = sign == Rule::minus,
            }
        }
        Ok(Term::joined(terms, TermKind::Sum))
    }

    fn product(self, pair: Pair<Rule>) -> Result<Term, Diagnostic> {
        let mut children = pair.into_inner();
        let (signs, first, bracketed) = self.factor(children.next().expect("a product has a first factor"))?;
        let mut factors = vec![(false, first)];
        while let (Some(operator), Some(factor)) = (children.next(), children.next()) {
            factors.push((operator.as_rule() == Rule::over, self.signed_factor(factor)?));
        }
        Ok(Term::signed(signs, factors, bracketed))
    }

    fn signed_factor(self, pair: Pair<Rule>) -> Result<Term, Diagnostic> {
        let (signs, term, bracketed) = self.factor(pair)?;
        Ok(Term::signed(signs, vec![(false, term)], bracketed))
    }

    fn factor(self, pair: Pair<Rule>) -> Result<Factor, Diagnostic> {
        let mut children = pair.into_inner().peekable();
        let mut signs = Vec::new();
        while let Some(sign) = children.next_if(|child| matches!(child.as_rule(), Rule::plus | Rule::minus)) {
            signs.extend((sign.as_rule() == Rule::minus).then(|| self.span(&sign)));
        }
        let first = children.next().expect("a factor has a base");
        let bracketed = first.as_rule() == Rule::group;
        let suffix = children.next_if(|child| matches!(child.as_rule(), Rule::arguments | Rule::unit));
        let base = self.primary(first, suffix)?;
        let exponent = match children.last() {
            None => return Ok((signs, base, bracketed)),
            Some(raised) if raised.as_rule() == Rule::factor => self.signed_factor(raised)?,
            Some(raised) => {
                let span = self.span(&raised);
                let digits = decimal(raised.as_str().trim_start_matches(['⁻', '⁺']), span)?;
                let minus = Vec::from_iter(raised.as_str().starts_with('⁻').then_some(span));
                Term::signed(minus, vec![(false, Term::new(span, TermKind::Number(digits)))], false)
            }
        };
        Ok((signs, Term::new(base.span.to(exponent.span), TermKind::Power(base, exponent)), bracketed))
    }

    pub(super) fn primary(self, first: Pair<Rule>, suffix: Option<Pair<Rule>>) -> Result<Term, Diagnostic> {
        let own = self.span(&first);
        let span = suffix.as_ref().map_or(own, |suffix| own.to(self.span(suffix)));
        let kind = match (first.as_rule(), suffix) {
            (Rule::name, None) => TermKind::Name(spell_out(first.as_str())),
            (Rule::name, Some(arguments)) => self.call(self.name(&first), arguments)?,
            (Rule::number, None) => TermKind::Number(decimal(first.as_str(), own)?),
            (Rule::number, Some(unit)) => TermKind::Quantity(decimal(first.as_str(), own)?, self.unit(&unit)?),
            (Rule::formula, _) => TermKind::Latex(self.formula(&first)),
            (Rule::pi, _) => TermKind::Pi,
            (Rule::infinity, _) => TermKind::Infinity,
            _ => *self.sum(first.into_inner().nth(1).expect("a group holds a sum"))?.kind,
        };
        Ok(Term::new(span, kind))
    }

    fn argument(self, pair: Pair<Rule>) -> Result<Argument, Diagnostic> {
        let mut children = pair.into_inner();
        let first = children.next().expect("an argument is not empty");
        if first.as_rule() == Rule::unit {
            return self.unit(&first).map(Argument::Unit);
        }
        let chain = self.chain(first)?;
        match (children.last(), chain.links.first()) {
            (None, None) => Ok(Argument::Value(chain.first)),
            (None, Some(_)) => Ok(Argument::Comparison(chain)),
            (Some(condition), None) => Ok(Argument::Branch(chain.first, self.chain(condition)?)),
            (Some(_), Some((_, side))) => {
                Err(Diagnostic::new(chain.first.span.to(side.span), "expected a value before `if`, found a comparison"))
            }
        }
    }

    fn call(self, name: Word, list: Pair<Rule>) -> Result<TermKind, Diagnostic> {
        let span = name.span.to(self.span(&list));
        let mut arguments = Vec::new();
        for child in list.clone().into_inner().filter(|child| child.as_rule() == Rule::argument) {
            arguments.push(self.argument(child)?);
        }
        let Some((_, usage)) = FORMS.iter().find(|(form, _)| *form == name.text) else {
            let values = arguments.into_iter().map(|argument| match argument {
                Argument::Value(value) => Ok(value),
                _ => Err(Diagnostic::new(span, format!("the arguments of `{}` must be plain values", name.text))),
            });
            let values = values.collect::<Result<_, _>>()?;
            return Ok(TermKind::Call(name, values));
        };
        special_form(&name.text, arguments)?.ok_or_else(|| {
            let mut commas = list.into_inner().filter(|child| child.as_rule() == Rule::comma);
            let suspect = commas.find_map(|comma| self.decimal_comma(comma.as_span().start()));
            let error = Diagnostic::new(span, format!("these are not the arguments that `{}` takes", name.text));
            let error = error.hint(format!("write {usage}"));
            suspect.into_iter().fold(error, |error, comma| error.label(comma.span, "is this a decimal comma?"))
        })
    }
}

/// Nothing if the arguments are not of the shape that the form takes.
fn special_form(name: &str, arguments: Vec<Argument>) -> Result<Option<TermKind>, Diagnostic> {
    let mut arguments = arguments.into_iter().peekable();
    if name == "cases" {
        let mut branches = Vec::new();
        while let Some(argument) = arguments.next() {
            branches.push(match argument {
                Argument::Branch(value, condition) => (value, Some(condition)),
                Argument::Value(value) if arguments.peek().is_none() => (value, None),
                _ => return Ok(None),
            });
        }
        return Ok(Some(TermKind::Cases(branches)));
    }
    let Some(Argument::Value(of)) = arguments.next() else { return Ok(None) };
    let (mut values, mut point, mut units) = (Vec::new(), Vec::new(), Vec::new());
    for argument in arguments {
        match argument {
            Argument::Value(value) => values.push(value),
            Argument::Unit(unit) => units.push(unit),
            Argument::Comparison(Terms { first, mut links }) if matches!(links[..], [(Relation::Equal, _)]) => {
                point.push((variable(&first)?, links.remove(0).1));
            }
            _ => return Ok(None),
        }
    }
    let order = |term, what, least| count(term, what, least, Limit::DerivativeOrder);
    Ok(Some(match (name, &values[..], point.len(), &units[..]) {
        ("diff", [by], 0, []) => TermKind::Derivative { of, by: variable(by)?, order: 1 },
        ("diff", [by, times], 0, []) => {
            TermKind::Derivative { of, by: variable(by)?, order: order(times, "the order of a derivative", 1)? }
        }
        ("integrate", [over, lower, upper], 0, []) => {
            TermKind::Integral { of, over: variable(over)?, lower: lower.clone(), upper: upper.clone() }
        }
        ("limit", [moving, to], 0, []) => TermKind::Limit { of, variable: variable(moving)?, to: to.clone() },
        ("series", [moving, about, degree], 0, []) => {
            let degree = order(degree, "the degree of a series", 0)?;
            TermKind::Series { of, variable: variable(moving)?, about: about.clone(), degree }
        }
        ("at", [], 1.., []) => TermKind::At { of, point },
        ("magnitude", [], 0, [unit]) => TermKind::Magnitude(of, unit.clone()),
        _ => return Ok(None),
    }))
}

fn variable(term: &Term) -> Result<Word, Diagnostic> {
    match &*term.kind {
        TermKind::Name(name) => Ok(Word { text: name.clone(), span: term.span }),
        _ => Err(Diagnostic::new(term.span, "expected the name of a variable here")),
    }
}

pub(super) fn relation(sign: &str) -> Relation {
    match sign {
        "=" => Relation::Equal,
        "<" => Relation::Less,
        ">" => Relation::Greater,
        "<=" | "≤" | "⩽" => Relation::LessOrEqual,
        ">=" | "≥" | "⩾" => Relation::GreaterOrEqual,
        "~=" | "≈" => Relation::Approximately,
        _ => Relation::NotEqual,
    }
}
