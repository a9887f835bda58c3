//! Reads declared names, and says why a letter starts none.

use super::matcher::{LONGEST_NAME, NameMatch};
use super::{ReadError, Reader, Scripts};
use crate::base::{Arrange, Diagnostic, Span, alternatives, excerpt, spell_out, within_edits};
use crate::expr::{Function, Symbol};
use crate::syntax::latex::atom::{Gap, MathAtom, Nucleus, PrintKey, outermost, span_of, word};
use crate::syntax::{Parsed, Term, TermKind, Word, fail, print_key};

/// How many names are compared with an undeclared one, so that many errors do not take quadratic time.
const MOST_COMPARED: usize = 200;

pub struct NameUse<'a> {
    pub symbol: Symbol,
    /// The declared name, at the place of this use.
    pub word: Word,
    pub scripts: Scripts<'a>,
}

impl<'a> Reader<'a> {
    /// The declared name that comes next, without reading it.
    pub fn next_name(&self) -> Option<NameMatch<'a>> {
        self.names.name_at(self.cursor.rest)
    }

    /// Reads a declared name, if one comes next.
    pub fn name(&mut self) -> Parsed<Option<NameUse<'a>>> {
        let row = self.cursor.rest;
        let mut found = self.names.matches(row);
        while let [.., _, longest] = &found[..]
            && self.names.splits(row, longest.length)
        {
            let atoms = &row[..longest.length];
            let is_one_piece = atoms.iter().all(|atom| atom.upright.is_some() && atom.upright == row[0].upright);
            // A blank must follow a command such as `\Delta`, so there it separates nothing.
            let is_latin = |atom: &MathAtom| atom.letter().is_some_and(|letter| letter.is_ascii());
            let separates = |pair: &[MathAtom]| pair[1].gap > if is_latin(&pair[0]) { Gap::None } else { Gap::Blank };
            if !atoms.windows(2).any(separates) {
                if is_one_piece {
                    break;
                }
                let (span, name) = (span_of(atoms), &longest.symbols[0].name);
                let whole = format!("`\\mathrm{{{}}}` for `{name}`", self.cursor.quote(span));
                return self.cursor.ambiguous(span, whole, "`\\cdot` between the factors of a product");
            }
            found.pop();
        }
        let Some(NameMatch { symbols, length, scripts, could_be_power }) = found.pop() else { return Ok(None) };
        if length == 1 && self.cursor.at_lone_word() {
            return Err(self.undeclared());
        }
        let last = &row[length - 1];
        let span = Span::new(row[0].span.start, if scripts.sup.is_empty() { last.end } else { last.span.end });
        if symbols.len() > 1 {
            let mut names: Vec<String> = symbols.iter().map(|symbol| format!("`{}`", symbol.name)).collect();
            names.arrange();
            let (text, names) = (self.cursor.quote(span), alternatives(&names));
            return fail(span, ReadError::NamesPrintAlike { text, names });
        }
        let symbol = symbols[0].clone();
        if could_be_power {
            let name = format!("`{}` outside the `$` signs for that name", symbol.name);
            return self.cursor.ambiguous(span_of(&row[..length]), name, "the base in brackets for a power");
        }
        if length == 1 && last.letter() == Some('e') && last.upright.is_some() && !scripts.sup.is_empty() {
            let power = format!("an italic `e` for a power of `{}`", symbol.name);
            return self.cursor.ambiguous(last.whole(), "`\\exp(…)`", power);
        }
        self.cursor.take(length);
        self.mention(&symbol);
        Ok(Some(NameUse { word: Word { text: symbol.name.clone(), span }, symbol, scripts }))
    }

    /// A name that stands as a variable, and so has no scripts of its own.
    pub fn variable(&mut self) -> Parsed<Word> {
        let (mark, name) = (self.seen.len(), self.required_name()?);
        self.seen.truncate(mark);
        match name.scripts {
            Scripts { primes: 0, sub: [], sup: [] } => Ok(name.word),
            _ => fail(self.cursor.since(name.word.span.start), ReadError::ExpectedVariable),
        }
    }

    pub fn required_name(&mut self) -> Parsed<NameUse<'a>> {
        self.name()?.ok_or_else(|| match self.cursor.rest.first() {
            Some(MathAtom { kind: Nucleus::Letter(_) | Nucleus::Accent(..), .. }) => self.undeclared(),
            Some(atom) => Diagnostic::new(atom.whole(), ReadError::ExpectedVariable),
            None => self.cursor.unexpected(),
        })
    }

    pub fn euler(&mut self) -> Parsed<Term> {
        let atom = self.cursor.take(1);
        let exponent = if atom.sup.is_empty() { Term::integer(atom.span, 1) } else { self.value_of(&atom.sup)? };
        let term = Term::new(atom.whole(), TermKind::Builtin(Function::Exp.name(), vec![exponent]));
        self.with_scripts(term, Scripts { primes: atom.primes, ..Scripts::default() })
    }

    /// The error for a letter that starts no declared name.
    pub fn undeclared(&self) -> Diagnostic {
        let (row, first) = (self.cursor.rest, &self.cursor.rest[0]);
        let length = if first.upright.is_some() { word(row).1.max(1) } else { 1 };
        let (last, start) = (&row[length - 1], self.cursor.word_start(first));
        let mut key = PrintKey::of(&row[..length - 1]);
        key.push_base(last);
        key.push_scripts(last.primes, &last.sub, &[]);
        let (key, span) = (key.loose(), Span::new(start, last.span.end));
        let error = Diagnostic::new(span, ReadError::UndeclaredName { text: self.cursor.quote(span) });

        let spelled = spell_out(&key.replace(['{', '}'], ""));
        let ends = outermost(row).take(LONGEST_NAME).skip(length).map(|(index, _)| index);
        let unbraced: Vec<_> = ends.map(|end| PrintKey::of(&row[..=end]).loose().replace(['{', '}'], "")).collect();
        let distance = |symbol: &Symbol| {
            let theirs = print_key(&symbol.latex).ok()?;
            let is_near = key.len() > 3 && within_edits(&key, &theirs, 1);
            let clues = [symbol.name == spelled, unbraced.contains(&theirs.replace(['{', '}'], "")), is_near];
            clues.iter().position(|clue| *clue)
        };
        let all = self.names.0.all();
        let likely = all.iter().filter(|symbol| symbol.name == spelled).chain(all.iter().take(MOST_COMPARED));
        let near = likely.filter_map(|symbol| Some((distance(symbol)?, &symbol.name, symbol)));
        match near.min_by_key(|(distance, name, _)| (*distance, *name)) {
            Some((_, name, symbol)) => error.hint(format!("`{name}` prints as `{}`", excerpt(&symbol.latex))),
            None if key == "d" => error.hint("a `d` belongs in `\\frac{dy}{dx}`, or at the end of an integral"),
            None => error.hint("declare it with `symbol`, and say how it prints with `as $…$` if need be"),
        }
    }
}
