//! Scripts: splits the text into statements, and parses each on its own so that an error affects only one.

mod explain;
mod fault;
mod shape;
mod statement;
mod term;
#[cfg(test)]
mod tests;
mod token;

use pest::Parser;
use pest::iterators::{Pair, Pairs};

use super::tree::{Broken, Show, Statement};
use super::{Parsed, failure, lines, span_at};
use crate::base::{Diagnostic, Span, spell_out, within_edits};
use fault::ScriptError;
use token::{CLAUSE_WORDS, STATEMENT_WORDS, Token, TokenKind, tokens};

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/script.pest"]
struct ScriptGrammar;

/// The statements of `text`, which starts at byte `start` of the file.
pub fn read_script(text: &str, start: usize) -> Vec<Result<Statement, Broken>> {
    let starts = lines(text, 0).filter(|(_, line)| starts_statement(line)).map(|(at, _)| at);
    let cuts: Vec<usize> = [0].into_iter().chain(starts).chain([text.len()]).collect();
    let passages = cuts.windows(2).flat_map(|cut| Passage { text, start }.part(cut[0], cut[1]).split_at_strays());
    let mut statements = Vec::new();
    for passage in passages {
        statements.push(passage.statement().map_err(|error| passage.broken(error)));
    }
    statements
}

/// Reads `= h in [W/(m^2*K)] digits 3`.
pub fn read_value(text: &str, start: usize) -> Parsed<Show> {
    let passage = Passage { text, start };
    let whole = passage.parse(Rule::inline_value)?.next().expect("a parse has its rule");
    passage.show(&whole)
}

/// The children of a match that are of one rule.
fn all<'a>(parent: &Pair<'a, Rule>, rule: Rule) -> impl Iterator<Item = Pair<'a, Rule>> + use<'a> {
    parent.clone().into_inner().filter(move |child| child.as_rule() == rule)
}

fn starts_statement(line: &str) -> bool {
    let mut words = tokens(line);
    let (mut first, mut second) = (words.next(), words.next());
    if second.is_some_and(|token| token.text == ":") {
        (first, second) = (words.next(), words.next());
    }
    let quotes = second.is_some_and(|token| matches!(token.kind, TokenKind::String | TokenKind::Unclosed));
    first.is_some_and(|word| STATEMENT_WORDS.contains(&word.text) || word.text == "exercise" && quotes)
}

/// The keyword that a word may be a slip for.
fn near_keyword(word: &str) -> Option<&'static str> {
    let word = word.to_lowercase();
    let keywords = || STATEMENT_WORDS.iter().copied().chain(["exercise"]);
    let near = |edits| keywords().find(|known| within_edits(&word, known, edits));
    near(0).or_else(|| near(usize::from(word.len() > 2))).or_else(|| near(if word.len() > 5 { 2 } else { 0 }))
}

/// A stretch of script, and where in the file it starts.
#[derive(Clone, Copy)]
struct Passage<'a> {
    text: &'a str,
    start: usize,
}

impl<'a> Passage<'a> {
    fn part(self, from: usize, to: usize) -> Passage<'a> {
        Passage { text: &self.text[from..to], start: self.start + from }
    }

    fn span(self, pair: &Pair<Rule>) -> Span {
        span_at(self.start, pair)
    }

    fn token_span(self, token: &Token) -> Span {
        Span::new(self.start + token.start, self.start + token.end())
    }

    /// Trims blanks and comments, and cuts before each line that cannot continue a statement and looks like the
    /// start of one, such as `chek a = b`. The statement above it then still stands.
    fn split_at_strays(self) -> Vec<Passage<'a>> {
        let (mut passages, mut rest) = (Vec::new(), tokens(self.text));
        let (mut first, mut last, mut depth) = (rest.clone().next().map_or(0, |token| token.start), None::<Token>, 0);
        while let Some(token) = rest.next() {
            let may_start = token.starts_line && depth == 0;
            if let Some(last) = last.filter(|last| may_start && is_stray(*last, token, rest.clone())) {
                passages.push(self.part(first, last.end()));
                first = token.start;
            }
            depth += i32::from(token.text == "(") - i32::from(token.text == ")");
            last = Some(token);
        }
        passages.extend(last.map(|last| self.part(first, last.end())));
        passages
    }

    fn parse(self, rule: Rule) -> Parsed<Pairs<'a, Rule>> {
        self.check_shape()?;
        ScriptGrammar::parse(rule, self.text).map_err(|error| self.explain(failure(error)))
    }

    /// The label, if the statement has one, and the tokens after it.
    fn after_label(self) -> (Option<&'a str>, impl Iterator<Item = Token<'a>> + Clone) {
        let colon = tokens(self.text).take(8).enumerate().find(|(_, token)| token.text == ":");
        let label = colon.map(|(index, colon)| (index + 1, self.text[..colon.start].trim()));
        let label = label.filter(|(_, label)| !label.contains(char::is_whitespace));
        (label.map(|(_, label)| label), tokens(self.text).skip(label.map_or(0, |(count, _)| count)))
    }

    fn broken(self, error: Diagnostic) -> Broken {
        let (label, mut rest) = self.after_label();
        let first = rest.next().map_or("", |token| token.text);
        let assigns = rest.clone().next().is_some_and(|token| token.text == "=");
        let keyword = if assigns { None } else { near_keyword(first) };
        let mut names = if assigns { vec![spell_out(first)] } else { Vec::new() };
        if matches!(keyword, Some("symbol" | "function" | "let" | "solve")) {
            let (mut depth, mut listing) = (0, true);
            for token in rest.take_while(|token| !matches!(token.text, "=" | "from")) {
                depth += i32::from(token.text == "(") - i32::from(token.text == ")");
                let is_name = depth == 0 && listing && !token.is_keyword();
                match token.kind {
                    TokenKind::Word if is_name => names.push(spell_out(token.text)),
                    TokenKind::Mark('<' | '>' | '≤' | '≥') => listing = false,
                    TokenKind::Mark(',') => listing = true,
                    _ => {}
                }
            }
        }
        Broken { error, names, label: label.map(spell_out), opens_scope: matches!(keyword, Some("case" | "exercise")) }
    }
}

/// Whether the line that starts with `first` is a statement gone wrong, given the token before it and those after.
fn is_stray<'a>(before: Token, first: Token, rest: impl Iterator<Item = Token<'a>>) -> bool {
    let line: Vec<Token> = rest.take(6).take_while(|token| !token.starts_line).collect();
    let complete =
        before.ends_value() || before.kind == TokenKind::String || matches!(before.text, "end" | "case" | "%");
    let continues = CLAUSE_WORDS.contains(&first.text) || first.text == "log";
    let labelled = line.iter().any(|token| token.text == ":") && first.starts_value();
    let looks_new = near_keyword(first.text).is_some()
        || line.first().is_some_and(|second| second.text == "=" || second.starts_value() && second.text != "(");
    labelled || complete && first.kind == TokenKind::Word && !continues && looks_new
}
