//! The moves that work on what is stated already: `let`, `substitute` and `neglect`.

use crate::author::{Author, Fact};
use crate::moves::X;
use crate::script::Kind;
use crate::term::Op::{Abs, Cos, Exp, Ln, Sin};
use crate::term::{Name, Order, Relation, Term, equal};
use crate::world::{COORDINATES, Meaning};

impl Author {
    pub fn define(&mut self, name: Name, value: Term) -> Fact {
        let (relation, is_law) = (equal(name, value), !COORDINATES.contains(&name));
        let label = self.add(Kind::Let, vec![relation.clone()], Vec::new());
        self.scope.defined.push(name);
        let is_cited = self.random.one_in(3);
        self.learn(if is_cited { self.stated(label, relation, is_law) } else { self.in_force(label, relation, is_law) })
    }

    pub fn undefined(&mut self, among: impl IntoIterator<Item = Name>) -> Option<Name> {
        let open = Vec::from_iter(among.into_iter().filter(|name| !self.scope.defined.contains(name)));
        (!open.is_empty()).then(|| self.random.pick(&open))
    }

    /// Gives a name the world's own value or formula.
    pub fn late_let(&mut self) {
        let symbols = self.script.world.0.iter().filter(|own| matches!(own.meaning, Meaning::Value(Term::Number(..))));
        let names = symbols.map(|own| own.name).chain(self.functions.iter().copied()).chain(['x']);
        let Some(name) = self.undefined(Vec::from_iter(names.filter(|name| self.script.declares(*name)))) else {
            return;
        };
        let is_function = self.functions.contains(&name);
        self.define(
            name,
            if is_function { self.worked_out(&name.into()) } else { self.script.world.exact(&name.into()) },
        );
    }

    /// Now and then a `let` comes between, and leaves the latest facts the likeliest.
    pub fn meanwhile(&mut self) {
        if self.random.one_in(5) {
            let (origin, known) = (std::mem::replace(&mut self.origin, "let"), self.scope.facts.len());
            self.late_let();
            let added = self.scope.facts.len() - known;
            self.scope.facts.rotate_right(added);
            self.origin = origin;
        }
    }

    /// A value that the world does not have, for a `case` to forget.
    pub fn suppose(&mut self) {
        self.origin = "suppose";
        if let Some(name) = self.undefined(self.constants.clone()) {
            let is_bounded = self.script.world.entry(name).bound.is_some();
            let value = self.random.pick(&[1, if is_bounded { 2 } else { 0 }]);
            self.define(name, value.into());
        }
    }

    pub fn substitute(&mut self) {
        let is_equation = |own: &Fact| own.is_stated && own.relation.order == Order::Equal;
        let is_usable = |own: &Fact| is_equation(own) && !matches!(own.relation.left, Term::Number(..));
        let law = match self.fact_that(is_usable) {
            Some(law) if !self.random.one_in(4) => law,
            _ => self.proved_value(),
        };
        let left = &law.relation.left;
        let within = self.fact_that(|own| is_equation(own) && own.cites != law.cites && own.relation.has(left));
        let within = within.unwrap_or_else(|| {
            let value = self.reading(left);
            let name = self.symbol(&value);
            self.given(equal(name, value))
        });
        self.substitute_in(&law, &within);
    }

    /// A labelled claim about a defined function, which holds in the domain alone, or at the present point alone.
    fn proved_value(&mut self) -> Fact {
        let plain = self.formula("x", false);
        let formula = if self.is_bounded() { plain.replaced(&X, &X.under(Abs)) } else { plain.clone() };
        let name = self.declare("x", Meaning::Formula(formula.clone()), None);
        let mut fact = self.define(name, formula).implies(equal(name, plain));
        if !self.scope.defined.contains(&'x') && self.random.one_in(2) {
            let here = self.define('x', self.script.world.exact(&X));
            fact = self.rewritten(&fact, &here);
        }
        self.check(fact)
    }

    /// The tool may find the left side in more places than this does, so the result follows only with the law.
    pub fn substitute_in(&mut self, law: &Fact, within: &Fact) -> Fact {
        let label = self.add(Kind::Substitute, Vec::new(), vec![law.cites[0], within.cites[0]]);
        let drawn = self.rewritten(within, law);
        let result = Fact { is_stated: false, ..self.stated(label, drawn.relation, drawn.is_law) };
        let with_law = self.random.one_in(3);
        self.learn(Fact { follows: drawn.follows && with_law, ..if with_law { result.and(law) } else { result } })
    }

    /// Two terms that differ, but have one value at the present point.
    pub fn equal_values(&mut self) {
        let (f, value) = (Term::from(self.new_function("x")), self.script.world.exact(&X));
        let (written, alike) = (&value * X * &f, X.power(2) * &f);
        if !self.scope.defined.contains(&'x') {
            self.define('x', value);
        }
        let (g, h) = (self.named("x", &written), self.named("x", alike.diff('x')));
        let (law, within) = (self.given(equal(&written, &g)), self.given(equal(&h, alike.diff('x') + &written - &g)));
        let result = self.substitute_in(&law, &within);
        self.learn(result.suggests(equal(h, g.diff('x'))));
    }

    /// Buries a truth under a term whose neglect brings it back. The term is zero in the world, or the law is false.
    pub fn neglect(&mut self) {
        let (f, k) = (Term::from(self.function()), Term::from(self.constant()));
        let is_law = self.random.one_in(2);
        let truth = if is_law { self.truth_about(f) } else { equal(self.symbol(&k * 2), &k * 2) };
        let value = self.random.pick(&[0.into(), k.clone(), self.script.world.exact(&k)]);
        let small = match self.random.below(4) {
            0 if is_law => self.named("xy", &k * 'y').diff('x'),
            1 => Term::from(self.symbol(value)) * &k,
            _ => self.symbol(value).into(),
        };
        let right = &truth.right;
        let buried = self.random.pick(&[
            right + &small,
            right - small.power(2) / 2,
            right * (&small + 1),
            right / (small.power(2) + 1),
            right * small.under(Cos),
            right * (small.under(Sin) / &small),
            right * (&small / (&small + 1).under(Ln)),
            right * ((small.under(Exp) - 1) / &small),
        ]);
        self.neglect_in(small, equal(&truth.left, buried), truth);
    }

    pub fn neglect_coordinate(&mut self) {
        let formula = self.formula("x", false);
        let term =
            self.random.pick(&[formula.diff('x'), &formula + X.under(Sin) / X, &formula + formula.integral('x', 0, 1)]);
        let limit = self.worked_out(&term.replaced(&(X.under(Sin) / X), &1.into()).at('x', 0));
        let name = self.symbol(&limit);
        self.neglect_in(X, equal(name, term), equal(name, limit));
    }

    fn neglect_in(&mut self, term: Term, within: Relation, left: Relation) {
        let is_law = self.is_law(&within);
        let within = self.add(Kind::Given, vec![within], Vec::new());
        self.meanwhile();
        let label = self.add(Kind::Neglect(term), Vec::new(), vec![within]);
        let result = self.stated(label, left.clone(), is_law);
        if self.random.one_in(3) {
            self.learn(result.suggests(equal(&left.left, 0)));
        }
        self.learn(result.implies(left));
    }
}
