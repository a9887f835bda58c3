//! The definitions and assumptions in force, in written form. It is all that a claim is judged under.

use std::cell::RefCell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Binder, Comparison, Constants, Definitions, Expr, Kind, Measure, Problem, Symbol, name_to_latex};

#[derive(Clone, Debug)]
pub struct Definition {
    pub body: Expr,
    pub measure: Measure,
    /// It gives a value to a name that was declared without one.
    pub declared: bool,
    /// Every assumption on the name is proved to hold for this value, so none narrows the domain.
    pub within_bounds: bool,
    pub solution: Option<Solution>,
}

/// What a solved definition is good for.
#[derive(Clone, Debug, Default)]
pub struct Solution {
    /// It solves its equation where these hold, edges included.
    pub holds_where: Vec<Comparison>,
    /// Names whose values went into it, so that it says nothing of other values.
    pub frozen: Vec<Symbol>,
    /// What it solves, as written.
    pub problem: Problem,
    /// The names in the problem that had no value, but for its unknowns and coordinates.
    pub open: Vec<Symbol>,
    pub constants: Constants,
    /// The bounds of its unknowns, and of the solutions that it rests on, with their formulas put in. It is no
    /// solution where one of them is broken.
    pub bounds: Vec<Comparison>,
    /// What was assumed for its sake.
    pub assumed: Vec<Comparison>,
}

#[derive(Clone, Debug)]
pub struct Assumption {
    pub comparison: Comparison,
    /// It is the bound in a declaration. A function obeys that at every argument in the domain.
    pub is_bound: bool,
}

impl Assumption {
    pub fn stated(comparison: Comparison) -> Assumption {
        Assumption { comparison, is_bound: false }
    }
}

#[derive(Default)]
pub struct Context {
    /// Each with its place in `defined`.
    definitions: FxHashMap<Symbol, (Definition, usize)>,
    /// The names in each definition.
    uses: FxHashMap<Symbol, Vec<Symbol>>,
    defined: Vec<Symbol>,
    /// The places in `defined` of constants that were declared first and given a formula later.
    filled_in: Vec<usize>,
    assumptions: Vec<Assumption>,
    /// For each name, the assumptions that constrain it, directly or through definitions.
    constraining: FxHashMap<Symbol, Vec<usize>>,
    indexed: Vec<Symbol>,
    /// The order in which names were introduced.
    ranks: FxHashMap<Symbol, usize>,
    /// Every name that some definition or function was ever made from.
    used: FxHashSet<Symbol>,
    /// Every name that some solution ever rested on, even if its formula does not hold it.
    relied_on: FxHashSet<Symbol>,
    /// The parameters of functions.
    coordinates: FxHashSet<Symbol>,
    /// Each symbol under the way it prints.
    spellings: FxHashMap<String, Symbol>,
    /// The sides of assumptions that have not been shown to be consistent.
    pub doubts: Vec<Expr>,
    /// The answers of `is_affected` and of `name_mentions`.
    affected: Answers,
    mentions: Answers,
}

/// Answers about a name and a variable.
type Answers = RefCell<FxHashMap<(Symbol, Symbol), bool>>;

/// The known answer, or else that of `find`. It counts as false while it is sought, so that a cycle ends.
fn memoized(memo: &Answers, name: &Symbol, variable: &Symbol, find: impl FnOnce() -> bool) -> bool {
    let key = (name.clone(), variable.clone());
    if let Some(known) = memo.borrow().get(&key) {
        return *known;
    }
    memo.borrow_mut().insert(key.clone(), false);
    let found = find();
    memo.borrow_mut().insert(key, found);
    found
}

/// A state of a context to go back to.
#[derive(Clone, Copy)]
pub struct Mark {
    defined: usize,
    assumptions: usize,
    indexed: usize,
    doubts: usize,
}

impl Context {
    pub fn definition(&self, name: &Symbol) -> Option<&Definition> {
        self.definitions.get(name).map(|(definition, _)| definition)
    }

    pub fn defined(&self) -> &[Symbol] {
        &self.defined
    }

    pub fn assumptions(&self) -> &[Assumption] {
        &self.assumptions
    }

    pub fn introduce(&mut self, name: &Symbol) {
        let next = self.ranks.len();
        self.ranks.entry(name.clone()).or_insert(next);
        self.used.extend(name.parameters.iter().cloned());
        self.coordinates.extend(name.parameters.iter().cloned());
        self.spellings.insert(name.latex.clone(), name.clone());
    }

    pub fn is_coordinate(&self, name: &Symbol) -> bool {
        self.coordinates.contains(name)
    }

    /// Whether some function has both as parameters.
    pub fn span_one_space(&self, one: &Symbol, other: &Symbol) -> bool {
        self.ranks.keys().any(|name| name.parameters.contains(one) && name.parameters.contains(other))
    }

    /// Whether it has the dimension of some coordinate, as a length `L` has beside `x`.
    pub fn is_extent(&self, name: &Symbol) -> bool {
        !name.dimension.is_none() && self.coordinates.iter().any(|coordinate| coordinate.dimension == name.dimension)
    }

    pub fn rank(&self, name: &Symbol) -> usize {
        self.ranks.get(name).copied().unwrap_or(usize::MAX)
    }

    /// The author's own symbol of this name, if it is a pure number with no value that `beside` does not use.
    pub fn spare(&self, name: &str, beside: &Expr) -> Option<&Symbol> {
        let own = self.spellings.get(&name_to_latex(name))?;
        let is_plain = own.dimension.is_none() && own.parameters.is_empty() && self.definition(own).is_none();
        (is_plain && !self.mentions(beside, own)).then_some(own)
    }

    /// Whether the author declared it, as opposed to the engine making it up.
    pub fn is_declared(&self, name: &Symbol) -> bool {
        self.ranks.contains_key(name)
    }

    pub fn measure(&self, name: &Symbol) -> Measure {
        self.definition(name).map_or_else(|| Measure::of_declared(name), |definition| definition.measure.clone())
    }

    pub fn is_solved(&self, name: &Symbol) -> bool {
        self.definition(name).is_some_and(|definition| definition.solution.is_some())
    }

    /// The assumptions that constrain a name, directly or through definitions.
    pub fn assumptions_on(&self, name: &Symbol) -> impl DoubleEndedIterator<Item = &Assumption> + use<'_> {
        self.constraining(name).iter().map(|index| &self.assumptions[*index])
    }

    /// Whether a node of the expressions, or of a definition that they use, passes the test.
    pub fn any_node(&self, exprs: &[&Expr], test: impl Fn(&Expr) -> bool) -> bool {
        let names = self.reach(exprs.iter().copied());
        names.iter().filter_map(|name| self.body(name)).chain(exprs.iter().copied()).any(|expr| expr.any(&test))
    }

    /// A new symbol with the first of these names that the author has not used.
    pub fn unused(&self, names: impl IntoIterator<Item = impl AsRef<str>>) -> Symbol {
        let mut symbols = names.into_iter().map(|name| Symbol::named(name.as_ref()));
        symbols.find(|symbol| !self.spellings.contains_key(&symbol.latex)).unwrap_or_else(|| Symbol::named("chi_aux"))
    }

    pub fn define(&mut self, name: &Symbol, definition: Definition) {
        if definition.declared {
            if self.used.contains(name) || !name.parameters.is_empty() {
                self.mentions.take();
                self.affected.take();
            }
            if name.parameters.is_empty() && !definition.body.names().is_empty() {
                self.filled_in.push(self.defined.len());
            }
            // A value from another file was tried against the bounds, but not against what is assumed here.
            let mut open = self.constraining(name).to_vec();
            open.retain(|place| !(definition.within_bounds && self.assumptions[*place].is_bound));
            open.into_iter().for_each(|place| self.index(place, [&definition.body]));
            if self.is_relied_on(name) {
                self.relied_on.extend(self.reach([&definition.body]));
            }
        }
        self.relied_on.extend(definition.solution.iter().flat_map(|solution| &solution.open).cloned());
        let uses = definition.body.names();
        self.used.extend(uses.iter().cloned());
        self.uses.insert(name.clone(), uses);
        self.definitions.insert(name.clone(), (definition, self.defined.len()));
        self.defined.push(name.clone());
    }

    /// Whether some definition or function was made from the name.
    pub fn is_used(&self, name: &Symbol) -> bool {
        self.used.contains(name)
    }

    /// Whether a value for the name may undo some solution.
    pub fn is_relied_on(&self, name: &Symbol) -> bool {
        self.relied_on.contains(name)
    }

    /// Whether giving `name` this value would close a circle of definitions.
    pub fn is_circular(&self, name: &Symbol, body: &Expr) -> bool {
        (self.used.contains(name) || body.names().contains(name)) && self.mentions(body, name)
    }

    pub fn assume(&mut self, assumption: Assumption) {
        let Comparison { left, right, .. } = &assumption.comparison;
        self.index(self.assumptions.len(), [left, right]);
        self.assumptions.push(assumption);
    }

    fn index<'a>(&mut self, assumption: usize, through: impl IntoIterator<Item = &'a Expr>) {
        for name in self.reach(through) {
            self.constraining.entry(name.clone()).or_default().push(assumption);
            self.indexed.push(name);
        }
    }

    pub fn mark(&self) -> Mark {
        let (defined, assumptions) = (self.defined.len(), self.assumptions.len());
        Mark { defined, assumptions, indexed: self.indexed.len(), doubts: self.doubts.len() }
    }

    pub fn rewind(&mut self, to: Mark) {
        for name in self.defined.drain(to.defined..) {
            self.definitions.remove(&name);
            self.uses.remove(&name);
        }
        for name in self.indexed.drain(to.indexed..) {
            self.constraining.entry(name).or_default().pop();
        }
        self.filled_in.retain(|place| *place < to.defined);
        self.assumptions.truncate(to.assumptions);
        self.doubts.truncate(to.doubts);
        self.mentions.take();
        self.affected.take();
    }

    /// The names that expressions use, through definitions too, nearest first.
    pub fn reach<'a>(&self, exprs: impl IntoIterator<Item = &'a Expr>) -> Vec<Symbol> {
        self.reach_new(exprs, &mut FxHashSet::default(), usize::MAX)
    }

    /// The same, leaving out the names in `seen` and adding to them, and stopping after about `most`.
    pub fn reach_new<'a>(
        &self,
        exprs: impl IntoIterator<Item = &'a Expr>,
        seen: &mut FxHashSet<Symbol>,
        most: usize,
    ) -> Vec<Symbol> {
        let mut found: Vec<Symbol> = exprs.into_iter().flat_map(Expr::names).collect();
        found.retain(|name| seen.insert(name.clone()));
        let mut next = 0;
        while next < found.len().min(most) {
            let name = found[next].clone();
            let used = name.parameters.iter().chain(self.uses.get(&name).into_iter().flatten());
            found.extend(used.filter(|name| !seen.contains(name) && seen.insert((*name).clone())).cloned());
            next += 1;
        }
        found
    }

    pub fn constraining(&self, name: &Symbol) -> &[usize] {
        self.constraining.get(name).map_or(&[], Vec::as_slice)
    }

    /// The assumptions that bear on the expressions, however indirectly, in order; `seen` as in `reach_new`.
    pub fn bearing_on<'a>(
        &self,
        exprs: impl IntoIterator<Item = &'a Expr>,
        seen: &mut FxHashSet<Symbol>,
    ) -> Vec<usize> {
        let (mut names, mut found) = (self.reach_new(exprs, seen, usize::MAX), std::collections::BTreeSet::new());
        while let Some(name) = names.pop() {
            for &index in self.constraining(&name) {
                let Assumption { comparison, is_bound } = &self.assumptions[index];
                let bounded = if let Kind::Name(own) = comparison.left.kind() { self.definition(own) } else { None };
                let is_settled = *is_bound && bounded.is_some_and(|own| own.within_bounds);
                if !is_settled && found.insert(index) {
                    names.extend(self.reach_new(comparison.sides(), seen, usize::MAX));
                }
            }
        }
        found.into_iter().collect()
    }

    /// Whether the value of an expression may change with `variable`, which hides its own definition.
    pub fn mentions(&self, expr: &Expr, variable: &Symbol) -> bool {
        match expr.kind() {
            Kind::Name(name) => self.name_mentions(name, variable),
            Kind::Call(name, arguments) => {
                arguments.iter().any(|argument| self.mentions(argument, variable))
                    || !name.parameters.contains(variable) && self.name_mentions(name, variable)
            }
            _ if let Some(Binder { operand, variables, outside, leaves_free }) = expr.binder() => {
                outside.iter().any(|part| self.mentions(part, variable))
                    || leaves_free && variables.iter().any(|own| self.name_mentions(own, variable))
                    || !variables.contains(&variable) && self.mentions(operand, variable)
            }
            _ => {
                let mut found = false;
                expr.each_child(|child| found = found || self.mentions(child, variable));
                found
            }
        }
    }

    pub fn name_mentions(&self, name: &Symbol, variable: &Symbol) -> bool {
        let body = self.body(name);
        if name == variable || body.is_none() && name.parameters.is_empty() {
            return name == variable;
        }
        memoized(&self.mentions, name, variable, || {
            name.parameters.iter().any(|parameter| self.name_mentions(parameter, variable))
                || body.is_some_and(|body| self.mentions(body, variable))
        })
    }

    /// Whether another value of `variable` may change a name, or take a solution in it out of its range.
    pub fn is_affected(&self, name: &Symbol, variable: &Symbol) -> bool {
        if self.name_mentions(name, variable) {
            return true;
        }
        let Some(Definition { body, solution, .. }) = self.definition(name) else { return false };
        let rests_on = |solution: &Solution| {
            solution.frozen.contains(variable)
                || solution.holds_where.iter().flat_map(Comparison::sides).any(|side| self.mentions(side, variable))
        };
        let passes_on = |used: &Symbol| self.is_affected(used, variable) && !self.name_mentions(used, variable);
        memoized(&self.affected, name, variable, || {
            solution.as_ref().is_some_and(rests_on) || body.names().iter().any(passes_on)
        })
    }

    /// Whether a sign of `name` may have settled a root, an absolute value or a branch in the expressions.
    pub fn branches_on(&self, exprs: &[&Expr], name: &Symbol) -> bool {
        let reached = self.reach(exprs.iter().copied());
        let solutions = reached.iter().filter_map(|name| self.definition(name)?.solution.as_ref());
        let branches = |node: &Expr| match node.kind() {
            Kind::Power(_, exponent) => exponent.as_rational().is_none_or(|exponent| !exponent.is_integer()),
            Kind::Apply(function, _) => function.branches(),
            kind => matches!(kind, Kind::Cases(_)),
        };
        solutions.flat_map(|solution| &solution.holds_where).any(|limit| limit.names().contains(name))
            || self.any_node(exprs, |node| branches(node) && self.mentions(node, name))
    }

    /// A constant that `operand` uses, and that was tied to `variable` only after `owner` was defined.
    pub fn tied_later(&self, owner: &Symbol, operand: &Expr, variable: &Symbol) -> Option<&Symbol> {
        let since = self.definitions.get(owner)?.1;
        let later = self.filled_in.iter().rev().take_while(|place| **place > since).map(|place| &self.defined[*place]);
        let mut others = later.filter(|name| *name != variable);
        others.find(|name| self.name_mentions(name, variable) && self.mentions(operand, name))
    }

    /// A function in `operand` that was solved along `variable`, and a parameter of it that was tied to that later.
    pub fn solved_before_tie(&self, operand: &Expr, variable: &Symbol) -> Option<(Symbol, Symbol)> {
        let ties = |name: &Symbol| name != variable && self.is_coordinate(name) && self.name_mentions(name, variable);
        let is_by = |node: &Expr| matches!(node.kind(), Kind::Derivative { by, .. } if by == variable);
        self.filled_in.iter().filter(|place| ties(&self.defined[**place])).find_map(|place| {
            let parameter = &self.defined[*place];
            let is_at_stake = |name: &Symbol| match self.definitions.get(name) {
                Some((Definition { solution: Some(solution), .. }, since)) if since < place => {
                    name.parameters.contains(parameter) && self.any_node(&solution.problem.exprs(), is_by)
                }
                _ => false,
            };
            Some((self.reach([operand]).into_iter().find(is_at_stake)?, parameter.clone()))
        })
    }

    /// Whether a function with no definition is among the names.
    pub fn has_unknown_function(&self, names: &[Symbol]) -> bool {
        names.iter().any(|name| !name.parameters.is_empty() && self.body(name).is_none())
    }
}

impl Definitions for Context {
    fn body(&self, name: &Symbol) -> Option<&Expr> {
        self.definition(name).map(|definition| &definition.body)
    }
}
