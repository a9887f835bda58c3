//! Builds expressions from what the grammar matched.

use pest::iterators::Pair;

use super::{Passage, Rule, ScriptError, all};
use crate::base::{Diagnostic, Limit, Relation, Span, Unit, spell_out};
use crate::syntax::tree::TermKind::{Derivative, Integral};
use crate::syntax::unit::read_unit;
use crate::syntax::{Minuses, Parsed, Term, TermKind, Terms, Word, count, decimal, fail, relation};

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

enum CallArgument {
    Value(Term),
    Comparison(Terms),
    Branch(Term, Terms),
    Unit(Unit),
}

impl Passage<'_> {
    pub(super) fn name(self, pair: &Pair<Rule>) -> Word {
        Word { text: spell_out(pair.as_str()), span: self.span(pair) }
    }

    pub(super) fn unit(self, pair: &Pair<Rule>) -> Parsed<Unit> {
        read_unit(&pair.as_str()[1..pair.as_str().len() - 1], self.span(pair).start + 1)
    }

    /// What stands between the `$` signs, byte for byte.
    pub(super) fn formula(self, pair: &Pair<Rule>) -> Word {
        let (text, span) = (pair.as_str(), self.span(pair));
        let fence = if text.starts_with("$$") { 2 } else { 1 };
        Word { text: text[fence..text.len() - fence].to_owned(), span: Span::new(span.start + fence, span.end - fence) }
    }

    pub(super) fn chain(self, pair: Pair<Rule>) -> Parsed<Terms> {
        let mut children = pair.into_inner();
        let first = self.sum(children.next().expect("a chain has a first side"))?;
        let mut links = Vec::new();
        while let (Some(sign), Some(side)) = (children.next(), children.next()) {
            links.push((relation(sign.as_str()), self.sum(side)?));
        }
        Ok(Terms { first, links })
    }

    pub(super) fn sum(self, pair: Pair<Rule>) -> Parsed<Term> {
        let (mut terms, mut subtracted) = (Vec::new(), false);
        for child in pair.into_inner() {
            match child.as_rule() {
                Rule::product => terms.push((subtracted, self.product(child)?)),
                sign => subtracted = sign == Rule::minus,
            }
        }
        Ok(Term::joined(terms, TermKind::Sum))
    }

    fn product(self, pair: Pair<Rule>) -> Parsed<Term> {
        let mut children = pair.into_inner();
        let (signs, first) = self.factor(children.next().expect("a product has a first factor"))?;
        let mut factors = vec![(false, first)];
        while let (Some(operator), Some(factor)) = (children.next(), children.next()) {
            factors.push((operator.as_rule() == Rule::over, self.signed_factor(factor)?));
        }
        Ok(signs.before(factors))
    }

    fn signed_factor(self, pair: Pair<Rule>) -> Parsed<Term> {
        let (signs, term) = self.factor(pair)?;
        Ok(signs.before(vec![(false, term)]))
    }

    /// The minus signs before a factor, and the rest of it.
    fn factor(self, pair: Pair<Rule>) -> Parsed<(Minuses, Term)> {
        let spans = all(&pair, Rule::minus).map(|sign| self.span(&sign)).collect();
        let is_sign = |child: &Pair<Rule>| matches!(child.as_rule(), Rule::plus | Rule::minus);
        let mut children = pair.into_inner().skip_while(is_sign).peekable();
        let first = children.next().expect("a factor has a base");
        let signs = Minuses { spans, before_bracket: first.as_rule() == Rule::group };
        let suffix = children.next_if(|child| matches!(child.as_rule(), Rule::arguments | Rule::unit));
        let base = self.primary(first, suffix)?;
        let exponent = match children.last() {
            None => return Ok((signs, base)),
            Some(raised) if raised.as_rule() == Rule::factor => self.signed_factor(raised)?,
            Some(raised) => {
                let span = self.span(&raised);
                let digits = decimal(raised.as_str().trim_start_matches(['⁻', '⁺']), span)?;
                let power = Term::new(span, TermKind::Number(digits));
                if raised.as_str().starts_with('⁻') { Term::new(span, TermKind::Negative(power)) } else { power }
            }
        };
        Ok((signs, Term::new(base.span.to(exponent.span), TermKind::Power(base, exponent))))
    }

    pub(super) fn primary(self, first: Pair<Rule>, suffix: Option<Pair<Rule>>) -> Parsed<Term> {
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

    fn argument(self, pair: Pair<Rule>) -> Parsed<CallArgument> {
        let mut children = pair.into_inner();
        let first = children.next().expect("an argument is not empty");
        if first.as_rule() == Rule::unit {
            return self.unit(&first).map(CallArgument::Unit);
        }
        let chain = self.chain(first)?;
        match (children.last(), chain.links.first()) {
            (None, None) => Ok(CallArgument::Value(chain.first)),
            (None, Some(_)) => Ok(CallArgument::Comparison(chain)),
            (Some(condition), None) => Ok(CallArgument::Branch(chain.first, self.chain(condition)?)),
            (Some(_), Some((_, side))) => fail(chain.first.span.to(side.span), ScriptError::ComparisonBeforeIf),
        }
    }

    fn call(self, name: Word, list: Pair<Rule>) -> Parsed<TermKind> {
        let span = name.span.to(self.span(&list));
        let arguments = all(&list, Rule::argument).map(|child| self.argument(child)).collect::<Parsed<Vec<_>>>()?;
        let Some((_, usage)) = FORMS.iter().find(|(form, _)| *form == name.text) else {
            let values = arguments.into_iter().map(|argument| match argument {
                CallArgument::Value(value) => Ok(value),
                _ => fail(span, ScriptError::ArgumentNotAValue { name: name.text.clone() }),
            });
            return values.collect::<Parsed<_>>().map(|values| TermKind::Call(name, values));
        };
        special_form(&name.text, arguments)?.ok_or_else(|| {
            let suspect = all(&list, Rule::comma).find_map(|comma| self.decimal_comma(comma.as_span().start()));
            let error = Diagnostic::new(span, ScriptError::MalformedForm { name: name.text, usage });
            suspect.into_iter().fold(error, |error, comma| error.label(comma.span, "is this a decimal comma?"))
        })
    }
}

/// Nothing if the arguments are not of the shape that the form takes.
fn special_form(name: &str, arguments: Vec<CallArgument>) -> Parsed<Option<TermKind>> {
    let (last, mut arguments) = (arguments.len(), arguments.into_iter());
    if name == "cases" {
        let branches = arguments.zip(1..).map(|(argument, place)| match argument {
            CallArgument::Branch(value, condition) => Some((value, Some(condition))),
            CallArgument::Value(value) if place == last => Some((value, None)),
            _ => None,
        });
        return Ok(branches.collect::<Option<_>>().map(TermKind::Cases));
    }
    let Some(CallArgument::Value(of)) = arguments.next() else { return Ok(None) };
    let (mut values, mut point, mut units) = (Vec::new(), Vec::new(), Vec::new());
    for argument in arguments {
        match argument {
            CallArgument::Value(value) => values.push(value),
            CallArgument::Unit(unit) => units.push(unit),
            CallArgument::Comparison(Terms { first, mut links }) if matches!(links[..], [(Relation::Equal, _)]) => {
                point.push((variable(&first)?, links.remove(0).1));
            }
            _ => return Ok(None),
        }
    }
    let order = |term| count(term, "the order of a derivative", 1, Limit::DerivativeOrder);
    Ok(Some(match (name, &values[..], point.len(), &units[..]) {
        ("diff", [by], 0, []) => Derivative { of, by: variable(by)?, order: 1 },
        ("diff", [by, n], 0, []) => Derivative { of, by: variable(by)?, order: order(n)? },
        ("integrate", [x, a, b], 0, []) => Integral { of, over: variable(x)?, lower: a.clone(), upper: b.clone() },
        ("limit", [moving, to], 0, []) => TermKind::Limit { of, variable: variable(moving)?, to: to.clone() },
        ("series", [moving, about, degree], 0, []) => {
            let degree = count(degree, "the degree of a series", 0, Limit::DerivativeOrder)?;
            TermKind::Series { of, variable: variable(moving)?, about: about.clone(), degree }
        }
        ("at", [], 1.., []) => TermKind::At { of, point },
        ("magnitude", [], 0, [unit]) => TermKind::Magnitude(of, unit.clone()),
        _ => return Ok(None),
    }))
}

fn variable(term: &Term) -> Parsed<Word> {
    let TermKind::Name(name) = &*term.kind else { return fail(term.span, ScriptError::ExpectedVariable) };
    Ok(Word { text: name.clone(), span: term.span })
}
