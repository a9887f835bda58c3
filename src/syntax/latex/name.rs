//! Finds declared names in a row, by how they print.

use super::atom::{Atom, Gap, Key, Kind, LONGEST_WORD, has_relation, outermost, span_of, word};
use super::reader::{Reader, Scripts};
use super::{Parsed, lower, print_key};
use crate::base::{Diagnostic, Span, alternatives, excerpt, spell_out, within_edits};
use crate::expr::{Function, Symbol};
use crate::syntax::tree::{Term, TermKind, Word};

/// The most atoms in a name, unless they are the letters of upright text.
const LONGEST_NAME: usize = 12;

/// How many names are compared with an undeclared one, so that a file full of errors costs no square.
const MOST_COMPARED: usize = 200;

/// Declared names that the first atoms of a row spell.
pub struct Match<'a> {
    /// More than one if they print alike.
    pub symbols: Vec<Symbol>,
    pub length: usize,
    /// What the last atom carries besides.
    pub scripts: Scripts<'a>,
    /// The name holds a superscript that could also be a power of a shorter name.
    could_be_power: bool,
}

pub struct Name<'a> {
    pub symbol: Symbol,
    pub span: Span,
    pub scripts: Scripts<'a>,
}

impl Name<'_> {
    pub fn word(&self) -> Word {
        Word { text: self.symbol.name.clone(), span: self.span }
    }
}

impl<'a> Reader<'a> {
    /// The longest name at the start of a row.
    pub fn name_at(&self, row: &'a [Atom]) -> Option<Match<'a>> {
        self.matches(row).pop()
    }

    /// Every name that starts the row, shortest first.
    fn matches(&self, row: &'a [Atom]) -> Vec<Match<'a>> {
        let (mut found, mut key, mut depth) = (Vec::new(), Key::default(), 0);
        for (index, atom) in row.iter().enumerate().take(LONGEST_WORD) {
            match atom.kind {
                Kind::Open('.') | Kind::Relation(_) | Kind::Begin(_) | Kind::LineBreak | Kind::Unit(_) => break,
                Kind::Digit(_) | Kind::Numeral(_) if index == 0 => break,
                Kind::Mark('°' | '∞' | '∇' | '∂') => {}
                Kind::Mark(_) | Kind::Close(_) if depth == 0 => break,
                Kind::Open(_) => depth += 1,
                Kind::Close(_) => depth -= 1,
                _ => {}
            }
            key.push_base(atom);
            if key.is_too_long() || index >= LONGEST_NAME && atom.upright.is_none() {
                break;
            }
            if depth == 0 {
                found.extend(self.ending_with(&key, atom, index + 1));
            }
            key.push_scripts(atom.primes, &atom.sub, &atom.sup);
        }
        found
    }

    /// The name that `key` and as many as possible of the scripts of its last atom make.
    fn ending_with(&self, key: &Key, atom: &'a Atom, length: usize) -> Option<Match<'a>> {
        let with = |primes: usize, sub: usize, sup: usize| {
            let mut key = key.clone();
            key.push_scripts(primes, &atom.sub[..sub], &atom.sup[..sup]);
            let scripts = Scripts { primes: atom.primes - primes, sub: &atom.sub[sub..], sup: &atom.sup[sup..] };
            let symbols = self.printing_as(&key);
            (!symbols.is_empty()).then_some(Match { symbols, length, scripts, could_be_power: false })
        };
        let (sub, sup) = (atom.sub.len(), atom.sup.len());
        // In `y^{+2}` the mark is part of the name, and the rest is a power.
        let marked = sup > 1 && atom.sup[0].is("+*");
        let raised = [(sup > 0, sup), (marked, 1)]
            .into_iter()
            .find_map(|(applies, count)| if applies { with(atom.primes, sub, count) } else { None });
        let plain = with(atom.primes, sub, 0);
        if let Some(raised) = raised {
            let is_value = |atom: &'a Atom| atom.is_digit() || self.name_at(std::slice::from_ref(atom)).is_some();
            let is_signed = marked && atom.sup[0].is("+");
            return Some(Match {
                could_be_power: plain.is_some() && (is_signed || atom.sup.iter().all(is_value)),
                ..raised
            });
        }
        // What is left over may be the primes of a derivative, or a point such as `_{y=0}`.
        let sub = if has_relation(&atom.sub) { 0 } else { sub };
        let retry = |primes| (primes < atom.primes || sub < atom.sub.len()).then(|| with(primes, sub, 0)).flatten();
        let is_curve = |found: &Match| found.symbols.iter().any(|symbol| symbol.parameters.len() == 1);
        plain.or_else(|| retry(atom.primes)).or_else(|| retry(0).filter(is_curve))
    }

    /// Of names that differ only in the shape of a letter, such as `ϵ` and `ε`, the one with the same shape.
    fn printing_as(&self, key: &Key) -> Vec<Symbol> {
        let symbols = self.names.printing_as(&key.loose());
        if symbols.len() < 2 {
            return symbols;
        }
        let is_same = |symbol: &&Symbol| lower::atoms(&symbol.latex, 0).is_ok_and(|row| Key::of(&row) == *key);
        let same: Vec<Symbol> = symbols.iter().filter(is_same).cloned().collect();
        if same.is_empty() { symbols } else { same }
    }

    /// Whether shorter names, one after another, also spell the first `length` atoms.
    pub fn splits(&self, row: &'a [Atom], length: usize) -> bool {
        let mut reached = vec![false; length];
        reached[0] = true;
        for at in 0..length {
            let is_euler = row[at].letter() == Some('e') && row[at].gap > Gap::None && row[at].sub.is_empty();
            let steps = if reached[at] { self.matches(&row[at..]) } else { continue };
            for end in steps.iter().map(|step| at + step.length).chain(is_euler.then_some(at + 1)) {
                match reached.get_mut(end) {
                    Some(place) => *place = true,
                    None if at > 0 => return true,
                    None => {}
                }
            }
        }
        false
    }

    /// Reads a declared name, if one comes next.
    pub fn name(&mut self) -> Parsed<Option<Name<'a>>> {
        let row = self.rest;
        let mut found = self.matches(row);
        while let [.., _, longest] = &found[..]
            && self.splits(row, longest.length)
        {
            let atoms = &row[..longest.length];
            let is_one_piece = atoms.iter().all(|atom| atom.upright.is_some() && atom.upright == row[0].upright);
            // A blank must follow a command such as `\Delta`, so there it says nothing.
            let is_spaced = atoms.windows(2).any(|pair| {
                let after_latin = pair[0].letter().is_some_and(|letter| letter.is_ascii());
                pair[1].gap > Gap::Blank || pair[1].gap == Gap::Blank && after_latin
            });
            if is_spaced {
                found.pop();
            } else if is_one_piece {
                break;
            } else {
                let name = format!("`\\mathrm{{{}}}` for `{}`", self.quote(span_of(atoms)), longest.symbols[0].name);
                return Err(self.ambiguous(span_of(atoms), name, "`\\cdot` between the factors of a product"));
            }
        }
        let Some(Match { symbols, length, scripts, could_be_power }) = found.pop() else { return Ok(None) };
        if length == 1 && self.at_lone_word() {
            return Err(self.undeclared());
        }
        let last = &row[length - 1];
        let span = Span::new(row[0].span.start, if scripts.sup.is_empty() { last.end } else { last.span.end });
        if symbols.len() > 1 {
            let mut names: Vec<String> = symbols.iter().map(|symbol| format!("`{}`", symbol.name)).collect();
            names.sort();
            let message = format!("`{}` could be {}, which print alike", self.quote(span), alternatives(&names));
            return Err(Diagnostic::new(span, message).hint("make them differ with `as $…$`"));
        }
        let symbol = symbols[0].clone();
        if could_be_power {
            let name = format!("`{}` outside the `$` signs for that name", symbol.name);
            return Err(self.ambiguous(span_of(&row[..length]), name, "the base in brackets for a power"));
        }
        if length == 1 && last.letter() == Some('e') && last.upright.is_some() && !scripts.sup.is_empty() {
            let power = format!("an italic `e` for a power of `{}`", symbol.name);
            return Err(self.ambiguous(last.whole(), "`\\exp(…)`", power));
        }
        self.take(length);
        self.mention(&symbol);
        Ok(Some(Name { symbol, span, scripts }))
    }

    /// Whether one upright word such as `\mathrm{Ra}` comes next. It is set so in order not to read as a product.
    fn at_lone_word(&self) -> bool {
        let (font, length) = (self.rest[0].upright, word(self.rest).1);
        let is_outside = |neighbour: Option<&Atom>| neighbour.is_none_or(|atom| atom.upright != font);
        font.is_some() && length > 1 && is_outside(self.last) && is_outside(self.rest.get(length))
    }

    /// A name that stands as a variable, and so has no scripts of its own.
    pub fn variable(&mut self) -> Parsed<Word> {
        let mark = self.seen.len();
        let Some(name) = self.name()? else { return Err(self.not_a_name()) };
        self.seen.truncate(mark);
        match name.scripts {
            Scripts { primes: 0, sub: [], sup: [] } => Ok(name.word()),
            _ => Err(Diagnostic::new(self.since(name.span.start), "expected the name of a variable here")),
        }
    }

    pub fn not_a_name(&self) -> Diagnostic {
        match self.rest.first() {
            Some(Atom { kind: Kind::Letter(_) | Kind::Accent(..), .. }) => self.undeclared(),
            Some(atom) => Diagnostic::new(atom.whole(), "expected the name of a variable here"),
            None => self.unexpected(),
        }
    }

    /// The last letter of an upright word is not Euler's number.
    pub fn at_euler(&self) -> bool {
        let atom = &self.rest[0];
        let in_word = self.last.is_some_and(|last| last.upright == atom.upright && atom.gap == Gap::None);
        atom.sub.is_empty() && (atom.upright.is_none() || !in_word && word(self.rest).1 == 1)
    }

    pub fn euler(&mut self) -> Parsed<Term> {
        let atom = self.take(1);
        let exponent = if atom.sup.is_empty() { Term::integer(atom.span, 1) } else { self.value_of(&atom.sup)? };
        let term = Term::new(atom.whole(), TermKind::Builtin(Function::Exp.name(), vec![exponent]));
        self.with_scripts(term, Scripts { primes: atom.primes, ..Scripts::default() })
    }

    /// The error for a letter that starts no declared name.
    pub fn undeclared(&self) -> Diagnostic {
        let first = &self.rest[0];
        let length = if first.upright.is_some() { word(self.rest).1.max(1) } else { 1 };
        let (last, start) = (&self.rest[length - 1], self.word_start(first));
        let mut key = Key::of(&self.rest[..length - 1]);
        key.push_base(last);
        key.push_scripts(last.primes, &last.sub, &[]);
        let (key, span) = (key.loose(), Span::new(start, last.span.end));
        let error = Diagnostic::new(span, format!("no declared name prints as `{}`", self.quote(span)));

        let spelled = spell_out(&key.replace(['{', '}'], ""));
        let ahead = outermost(self.rest)
            .take(LONGEST_NAME)
            .skip(length)
            .map(|(index, _)| Key::of(&self.rest[..=index]).loose());
        let unbraced: Vec<String> = ahead.map(|key| key.replace(['{', '}'], "")).collect();
        let distance = |symbol: &Symbol| {
            let theirs = print_key(&symbol.latex).ok()?;
            let is_near = key.len() > 3 && within_edits(&key, &theirs, 1);
            let clues = [symbol.name == spelled, unbraced.contains(&theirs.replace(['{', '}'], "")), is_near];
            clues.iter().position(|clue| *clue)
        };
        let all = self.names.all();
        let likely = all.iter().filter(|symbol| symbol.name == spelled).chain(all.iter().take(MOST_COMPARED));
        let near = likely.filter_map(|symbol| Some((distance(symbol)?, &symbol.name, symbol)));
        match near.min_by_key(|(distance, name, _)| (*distance, *name)) {
            Some((_, name, symbol)) => error.hint(format!("`{name}` prints as `{}`", excerpt(&symbol.latex))),
            None if key == "d" => error.hint("a `d` belongs in `\\frac{dy}{dx}`, or at the end of an integral"),
            None => error.hint("declare it with `symbol`, and say how it prints with `as $…$` if need be"),
        }
    }

    /// Where the upright word that holds an atom starts, if the atom is in the middle of one.
    fn word_start(&self, atom: &Atom) -> usize {
        let in_word = atom.gap == Gap::None
            && self.last.is_some_and(|last| last.letter().is_some() && last.upright == atom.upright);
        atom.upright.filter(|_| in_word).unwrap_or(atom.span.start).min(atom.span.start)
    }
}
