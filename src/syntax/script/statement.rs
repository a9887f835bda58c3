//! Builds statements from what the grammar matched.

use pest::iterators::Pair;
use unicode_normalization::UnicodeNormalization;

use super::{Passage, Rule, ScriptError, all};
use crate::base::{Diagnostic, Limit, Relation, Span, Unit};
use crate::syntax::tree::{About, Column, Condition, Head, Show, Statement, StatementKind};
use crate::syntax::{Parsed, Term, TermKind, Terms, Word, count, decimal, fail, fail_if, relation};

/// A part that the grammar requires.
fn the<'a>(parent: &Pair<'a, Rule>, rule: Rule) -> Pair<'a, Rule> {
    all(parent, rule).next().expect("the grammar requires this part")
}

impl Passage<'_> {
    pub(super) fn statement(self) -> Parsed<Statement> {
        let mut parts = self.parse(Rule::statement)?.filter(|part| !matches!(part.as_rule(), Rule::colon | Rule::EOI));
        let kind = self.kind(&parts.next_back().expect("a statement has a body"))?;
        let label = parts.next().map(|label| self.name(&label));
        Ok(Statement { span: Span::new(self.start, self.start + self.text.len()), label, kind })
    }

    fn kind(self, body: &Pair<Rule>) -> Parsed<StatementKind> {
        use StatementKind::{Assume, Case, End, Exercise, Given, Let, Neglect, Plot, Substitute, Table, Use};
        let named = |rule| self.name(&the(body, rule));
        Ok(match body.as_rule() {
            Rule::symbols | Rule::functions => self.declaration(body)?,
            Rule::assume => Assume(self.chains(body)?),
            Rule::define => {
                let (head, unit) = (self.head(&the(body, Rule::head)), self.declared_unit(body)?);
                Let { head, unit, value: self.sum(the(body, Rule::sum))?, about: self.about(body)? }
            }
            Rule::given => Given(self.chain(the(body, Rule::chain))?),
            Rule::neglect => Neglect { terms: self.sums(body)?, within: named(Rule::label), reason: self.text(body)? },
            Rule::substitute => Substitute { equations: self.labels(body), within: named(Rule::label) },
            Rule::solve => self.solve(body)?,
            Rule::show => StatementKind::Show(self.show(body)?),
            Rule::claim => self.claim(body)?,
            Rule::case => Case(self.text(body)?),
            Rule::exercise => Exercise(self.prose(&the(body, Rule::string))),
            Rule::import => Use(self.string(&the(body, Rule::string))),
            Rule::plot => {
                let [from, to] = self.sums(body)?.try_into().expect("a range has two ends");
                let log = |axis| all(body, Rule::log_axis).any(|clause| all(&clause, axis).next().is_some());
                let (log_x, log_y) = (log(Rule::kw_x), log(Rule::kw_y));
                let (columns, variable, caption) = (self.columns(body)?, named(Rule::name), self.text(body)?);
                Plot { columns, variable, from, to, log_x, log_y, caption }
            }
            Rule::table => {
                let (columns, variable) = (self.columns(body)?, named(Rule::name));
                Table { columns, variable, values: self.sums(body)?, caption: self.text(body)? }
            }
            _ => End,
        })
    }

    fn declaration(self, body: &Pair<Rule>) -> Parsed<StatementKind> {
        let names: Vec<Head> = all(body, Rule::head).map(|head| self.head(&head)).collect();
        let functions = body.as_rule() == Rule::functions;
        if let Some(Head { name, .. }) = names.iter().find(|head| head.parameters.is_empty() == functions) {
            let (span, name) = (name.span, name.text.clone());
            fail_if!(functions, span, ScriptError::FunctionWithoutVariables { name });
            return fail(span, ScriptError::SymbolWithVariables { name });
        }
        let bound = self.optional(body, Rule::bound, "a bound")?.map(|bound| {
            let sign = the(&bound, Rule::relation);
            match relation(sign.as_str()) {
                Relation::Equal | Relation::Approximately => fail(self.span(&sign), ScriptError::EqualityAsBound),
                relation => Ok((relation, self.sum(the(&bound, Rule::sum))?)),
            }
        });
        let (unit, about) = (self.declared_unit(body)?, self.about(body)?);
        Ok(StatementKind::Declare { names, unit, bound: bound.transpose()?, about })
    }

    fn solve(self, body: &Pair<Rule>) -> Parsed<StatementKind> {
        let condition = |chain: Terms| match &*chain.first.kind {
            TermKind::Call(name, inside) if name.text == "finite" && chain.links.is_empty() => match &inside[..] {
                [value] => Ok(Condition::Finite(value.clone())),
                _ => fail(chain.first.span, ScriptError::MalformedFinite),
            },
            _ => Ok(Condition::Equation(chain)),
        };
        let (unknowns, from) = (self.names(body, Rule::name), self.chains(body)?);
        let with = self.optional(body, Rule::conditions, "`with`")?.map(|with| self.chains(&with)).transpose()?;
        let for_all = self.optional(body, Rule::for_all, "`for all`")?;
        let for_all = for_all.map_or(Vec::new(), |clause| self.names(&clause, Rule::name));
        let conditions = with.into_iter().flatten().map(condition).collect::<Parsed<_>>()?;
        Ok(StatementKind::Solve { unknowns, from, conditions, for_all })
    }

    fn claim(self, body: &Pair<Rule>) -> Parsed<StatementKind> {
        let premises = self.optional(body, Rule::premises, "`from`")?;
        let share = self.optional(body, Rule::within, "`within`")?.map(|clause| the(&clause, Rule::number));
        let (refute, chain) = (all(body, Rule::kw_refute).next().is_some(), self.chain(the(body, Rule::chain))?);
        let from = premises.map_or(Vec::new(), |clause| self.labels(&clause));
        let within = share.map(|number| decimal(number.as_str(), self.span(&number))).transpose()?;
        Ok(StatementKind::Claim { refute, chain, from, within })
    }

    /// An expression with the clauses that say how to show it.
    pub(super) fn show(self, body: &Pair<Rule>) -> Parsed<Show> {
        let using = self.optional(body, Rule::using, "`using`")?;
        let unit = self.optional(body, Rule::in_unit, "`in`")?.map(|clause| the(&clause, Rule::unit));
        let digits = self.optional(body, Rule::digits, "`digits`")?.map(|clause| the(&clause, Rule::number));
        let read_digits = |number| count(&self.primary(number, None)?, "the number of digits", 1, Limit::Precision);
        let term = self.sum(the(body, Rule::sum))?;
        let using = using.map_or(Vec::new(), |clause| self.names(&clause, Rule::name));
        let unit = unit.map(|unit| Ok((self.unit(&unit)?, self.span(&unit)))).transpose()?;
        Ok(Show { term, using, unit, digits: digits.map(read_digits).transpose()? })
    }

    fn columns(self, body: &Pair<Rule>) -> Parsed<Vec<Column>> {
        let read = |column| Ok(Column { show: self.show(&column)?, name: self.text(&column)? });
        all(body, Rule::column).map(read).collect()
    }

    fn head(self, head: &Pair<Rule>) -> Head {
        let mut parameters = self.names(head, Rule::name);
        Head { name: parameters.remove(0), parameters }
    }

    fn about(self, body: &Pair<Rule>) -> Parsed<About> {
        let latex = self.optional(body, Rule::printed_as, "`as`")?;
        let latex = latex.map(|clause| self.formula(&the(&clause, Rule::formula)));
        Ok(About { description: self.text(body)?, latex })
    }

    fn declared_unit(self, body: &Pair<Rule>) -> Parsed<Option<Unit>> {
        self.optional(body, Rule::unit, "a unit")?.map(|unit| self.unit(&unit)).transpose()
    }

    fn names(self, parent: &Pair<Rule>, rule: Rule) -> Vec<Word> {
        all(parent, rule).map(|name| self.name(&name)).collect()
    }

    fn labels(self, parent: &Pair<Rule>) -> Vec<Word> {
        self.names(&the(parent, Rule::labels), Rule::label)
    }

    fn sums(self, parent: &Pair<Rule>) -> Parsed<Vec<Term>> {
        all(parent, Rule::sum).map(|sum| self.sum(sum)).collect()
    }

    /// A list of relations. In `x > 0,5` the item `5` is no relation, so the comma is reported as a decimal comma.
    fn chains(self, parent: &Pair<Rule>) -> Parsed<Vec<Terms>> {
        let read = |pair: Pair<Rule>| {
            let comma = pair.as_span().start().checked_sub(1).filter(|at| self.text.is_char_boundary(*at));
            let chain = self.chain(pair)?;
            let error = if chain.links.is_empty() { comma.and_then(|at| self.decimal_comma(at)) } else { None };
            error.map_or(Ok(chain), Err)
        };
        all(parent, Rule::chain).map(read).collect()
    }

    /// A clause that may stand anywhere among the others, but only once.
    fn optional<'a>(self, parent: &Pair<'a, Rule>, rule: Rule, what: &'static str) -> Parsed<Option<Pair<'a, Rule>>> {
        let mut found = all(parent, rule);
        let Some(first) = found.next() else { return Ok(None) };
        let Some(second) = found.next() else { return Ok(Some(first)) };
        let error = Diagnostic::new(self.span(&second), ScriptError::RepeatedClause { what });
        let error = error.label(self.span(&first), "given here first");
        Err(if rule == Rule::bound { error.hint("state the other with `assume`") } else { error })
    }

    /// The description, title or caption, if there is one.
    fn text(self, parent: &Pair<Rule>) -> Parsed<Option<Word>> {
        Ok(self.optional(parent, Rule::string, "text in quotes")?.map(|string| self.prose(&string)))
    }

    /// Text for readers, with its accents composed. A path stays as it is typed.
    fn prose(self, pair: &Pair<Rule>) -> Word {
        let word = self.string(pair);
        if word.text.is_ascii() { word } else { Word { text: word.text.nfc().collect(), ..word } }
    }

    /// The inside of a string, on one line.
    fn string(self, pair: &Pair<Rule>) -> Word {
        let mut inside = pair.as_str().chars();
        let start = self.span(pair).start + inside.next().map_or(0, char::len_utf8);
        inside.next_back();
        let lines: Vec<&str> = inside.as_str().lines().map(str::trim).collect();
        Word { text: lines.join(" ").replace("\\\"", "\""), span: Span::new(start, start + inside.as_str().len()) }
    }
}
