//! Says in plain words why a statement does not parse.

use super::token::TokenKind::{Formula, Mark, Number};
use super::token::{STATEMENT_WORDS, Token, TokenKind, tokens};
use super::{Passage, Rule, ScriptError, near_keyword};
use crate::base::{Arrange, Diagnostic, Span, alternatives, excerpt, spell_out, within_edits};

impl Passage<'_> {
    /// The grammar stopped at byte `at`, where one of `expected` had to stand.
    pub(super) fn explain(self, (at, expected): (usize, Vec<Rule>)) -> Diagnostic {
        if let Some(error) = self.explain_start() {
            return error;
        }
        let before = tokens(&self.text[..at]).last();
        let wanted = describe(&expected);
        let Some(found) = tokens(&self.text[at..]).next() else {
            let last = before.map_or(Span::new(self.start, self.start), |token| self.token_span(&token));
            let text = excerpt(before.map_or("", |token| token.text));
            return Diagnostic::new(last, ScriptError::IncompleteStatement { wanted, text });
        };
        let found = Token { start: found.start + at, ..found };
        let (span, text) = (self.token_span(&found), excerpt(found.text));
        let wants = |rules: &[Rule]| rules.iter().any(|rule| expected.contains(rule));
        let after_value = wants(&[Rule::times]);

        if let Some(error) = before.and_then(|before| self.decimal_comma(before.start).or(self.decimal_comma(at))) {
            return error;
        }
        if found.text == "==" {
            return Diagnostic::new(span, ScriptError::DoubleEquals);
        }
        let reserved = found.is_keyword() || matches!(spell_out(found.text).as_str(), "pi" | "inf");
        if reserved && wants(&[Rule::name, Rule::label]) {
            return Diagnostic::new(span, ScriptError::ReservedName { text });
        }
        let is_meant = |word: &String| word.len() > 1 && within_edits(&found.text.to_lowercase(), word, 1);
        let clause = if found.text.len() > 2 { expected.iter().filter_map(keyword).find(is_meant) } else { None };
        let is_second_value = after_value && found.starts_value() && clause.is_none();
        if let (Some(before), true) = (before, is_second_value) {
            return self.missing_operator(before, found);
        }
        let error = Diagnostic::new(span, ScriptError::UnexpectedToken { wanted, text: text.clone() });
        let hint = match found.kind {
            _ if clause.is_some() => clause.map(|word| format!("did you mean `{word}`?")),
            _ if STATEMENT_WORDS.contains(&found.text) => Some("a statement starts on a line of its own".to_owned()),
            TokenKind::Unit if after_value => Some(format!("a unit follows a plain number: multiply by `1 {text}`")),
            TokenKind::Word if found.starts_value() && !after_value && wants(&[Rule::comma, Rule::unit]) => {
                let fixes = [(Rule::comma, "separate names with commas"), (Rule::unit, "write a unit like `[m]`")];
                let fixes = fixes.iter().filter(|(rule, _)| expected.contains(rule)).map(|(_, fix)| fix.to_string());
                Some(alternatives(&fixes.collect::<Vec<_>>()))
            }
            _ => advice(found.kind, &expected).map(str::to_owned),
        };
        Diagnostic { hints: Vec::from_iter(hint), ..error }
    }

    /// What is wrong with the label or the keyword, if anything.
    fn explain_start(self) -> Option<Diagnostic> {
        let (label, mut rest) = self.after_label();
        if self.text.starts_with("= ") {
            return None;
        }
        if let Some(label) = label
            && let Some(fault) = label_fault(label, rest.clone().next())
        {
            return Some(Diagnostic::new(Span::new(self.start, self.start + label.len()), fault));
        }
        let first = rest.next().filter(|first| !STATEMENT_WORDS.contains(&first.text) && first.text != "exercise")?;
        let assigns = rest.clone().next().is_some_and(|second| second.text == "=");
        let has_equals = rest.any(|token| token.text == "=");
        let hint = match near_keyword(first.text) {
            Some(keyword) if !assigns => &format!("did you mean `{keyword}`?"),
            _ if has_equals => "put `let` before a definition, `given` before a law or `check` before a claim",
            _ => "a statement starts with a word such as `symbol`, `let` or `check`, and a comment with `#`",
        };
        let fault = ScriptError::ExpectedKeyword { text: excerpt(first.text) };
        Some(Diagnostic::new(self.token_span(&first), fault).hint(hint))
    }

    fn missing_operator(self, before: Token, found: Token) -> Diagnostic {
        let (left, right) = (excerpt(before.text), excerpt(found.text));
        let fault = ScriptError::MissingOperator { left: left.clone(), right: right.clone() };
        let error = Diagnostic::new(self.token_span(&found), fault);
        let lead = self.text[..before.start].trim_end_matches([' ', '-', '+']);
        let is_exponent = lead.ends_with('^') || lead.ends_with("**");
        error.hint(match (before.kind, found.kind) {
            (Mark(')'), Mark('(')) => "a product needs `*`: write `(…)*(…)`".to_owned(),
            (Number, Number) => "write a number without spaces, or a product with `*`".to_owned(),
            _ if found.text == "and" => "join conditions in a chain, as in `0 < x < 1`, or with commas".to_owned(),
            (Number, TokenKind::Word) if before.end() < found.start && !is_exponent => {
                format!("write `{left}*{right}` for a product, or `{left} [{right}]` for a unit")
            }
            _ => format!("a product needs `*`: write `{left}*{right}`"),
        })
    }

    /// The error for a comma at byte `at` that has a digit of a number on each side.
    pub(super) fn decimal_comma(self, at: usize) -> Option<Diagnostic> {
        let (before, after) = (&self.text[..at], self.text[at..].strip_prefix(',')?);
        let stem = before.trim_end_matches(|last: char| last.is_ascii_digit());
        let whole = &before[stem.len()..];
        let fraction = &after[..after.find(|next: char| !next.is_ascii_digit()).unwrap_or(after.len())];
        if whole.is_empty() || fraction.is_empty() || stem.ends_with(|last: char| last.is_alphabetic() || last == '_') {
            return None;
        }
        let (whole, fraction) = (excerpt(whole), excerpt(fraction));
        let span = Span::new(self.start + at, self.start + at + 1);
        let thousands = if fraction.len() == 3 { format!(", or `{whole}{fraction}`") } else { String::new() };
        Some(Diagnostic::new(span, ScriptError::DecimalComma { whole, fraction, thousands }))
    }
}

/// What is wrong with a label, given the token after its colon.
fn label_fault(label: &str, next: Option<Token>) -> Option<ScriptError> {
    let text = excerpt(label);
    match tokens(label).collect::<Vec<_>>()[..] {
        [word] if word.is_keyword() || matches!(word.text, "pi" | "inf") => Some(ScriptError::ReservedLabel { text }),
        [word] if word.kind == TokenKind::Word => next.is_none().then_some(ScriptError::LabelWithoutStatement { text }),
        _ => Some(ScriptError::MalformedLabel { text }),
    }
}

fn keyword(rule: &Rule) -> Option<String> {
    match rule {
        Rule::printed_as => Some("as".to_owned()),
        Rule::conditions => Some("with".to_owned()),
        _ => format!("{rule:?}").strip_prefix("kw_").map(str::to_owned),
    }
}

fn describe(expected: &[Rule]) -> String {
    let after_value = expected.contains(&Rule::times);
    let phrase = |rule: &Rule| {
        let words = match rule {
            Rule::times => "an operator",
            Rule::plus | Rule::minus | Rule::open | Rule::unit | Rule::relation if after_value => return None,
            Rule::factor | Rule::argument | Rule::plus | Rule::minus => "a value",
            Rule::name | Rule::number | Rule::open | Rule::formula if expected.contains(&Rule::pi) => "a value",
            Rule::name => "a name",
            Rule::label => "a label",
            Rule::number => "a number",
            Rule::string => "text in double quotes",
            Rule::formula => "a formula between `$` signs",
            Rule::unit => "a unit in square brackets",
            Rule::relation => "a bound such as `> 0`",
            Rule::equals => "`=`",
            Rule::close => "`)`",
            Rule::comma => "`,`",
            Rule::percent => "`%`",
            Rule::EOI => "the end of the statement",
            _ => return keyword(rule).map(|word| format!("`{word}`")),
        };
        Some(words.to_owned())
    };
    let mut phrases: Vec<String> = expected.iter().filter_map(phrase).collect();
    phrases.arrange_by_key(|phrase| (phrase.starts_with("the"), phrase.starts_with('`'), phrase.clone()));
    phrases.dedup();
    if phrases.is_empty() { "something else".to_owned() } else { alternatives(&phrases) }
}

/// A hint for a habit from another notation, such as `|x|` for `abs(x)`.
fn advice(found: TokenKind, expected: &[Rule]) -> Option<&'static str> {
    let wants = |rule| expected.contains(&rule);
    Some(match found {
        TokenKind::Unit => "square brackets hold a unit; group with `( )`",
        Formula if wants(Rule::name) => "give it a plain name, and say how it prints with `as $…$`",
        Mark('{' | '}') => "group with `( )`; LaTeX stands between `$` signs",
        Mark('\\') => "LaTeX stands between `$` signs",
        Mark('\'' | '‘' | '’') if wants(Rule::string) && !wants(Rule::times) => {
            "text stands in double quotes; a name prints with a prime after `as $f'$`"
        }
        Mark('\'' | '’' | '′') => "write a derivative as `diff(f, x)`",
        Mark('|') => "write an absolute value as `abs(x)`",
        Mark('√') => "write a root as `sqrt(x)`",
        Mark('!') => "write a factorial as `gamma(n + 1)`",
        Mark('°' | '℃') => "a unit stands in square brackets: `20 [°C]`, `30 [deg]`",
        Mark('%') => "a percentage is written `5 [%]`, and a comment starts with `#`",
        Mark(';') => "a statement ends with its line, and needs no `;`",
        Mark('/') if !wants(Rule::times) => "a comment starts with `#`",
        Mark('~' | '≃' | '≅') => "write `≈` or `~=`",
        Mark(':') if wants(Rule::equals) => "a definition is written `let a = …`",
        Mark('=') if wants(Rule::times) => "only one `=` can stand here; a chain belongs in `check`",
        _ => return None,
    })
}
