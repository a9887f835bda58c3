//! The things that an author states about a world. Each leaves facts to claim: its consequences, and the slips it invites.

use crate::author::{Author, Fact};
use crate::script::Kind;
use crate::term::Op::{Abs, At, Exp, Sqrt};
use crate::term::{Name, Order, Relation, Term, above, apply, equal, ratio};

pub const X: Term = Term::Name('x');

type Move = (&'static str, usize, fn(&mut Author));

/// Each with its name and its weight.
pub const MOVES: [Move; 19] = [
    ("profile", 5, Author::profile),
    ("differential law", 4, Author::differential_law),
    ("chain", 2, Author::chain),
    ("other argument", 1, Author::other_argument),
    ("condition", 3, Author::condition),
    ("present point", 4, Author::present_point),
    ("inequality", 3, Author::inequality),
    ("roots", 2, Author::roots),
    ("let", 3, Author::late_let),
    ("substitute", 4, Author::substitute),
    ("equal values", 1, Author::equal_values),
    ("neglect", 3, Author::neglect),
    ("neglect coordinate", 1, Author::neglect_coordinate),
    ("solve algebra", 3, Author::solve_algebra),
    ("solve for all", 1, Author::solve_for_all),
    ("solve differential", 3, Author::solve_differential),
    ("solve underdetermined", 1, Author::solve_underdetermined),
    ("solve piecewise", 1, Author::solve_piecewise),
    ("varying symbol", 1, Author::varying_symbol),
];

impl Author {
    pub fn truth_about(&self, term: Term) -> Relation {
        equal(&term, self.worked_out(&term))
    }

    fn profile(&mut self) {
        let plain = Term::from(self.function());
        let plain = self.truth_about(plain);
        match self.random.below(6) {
            // A smooth function can be cancelled down, even where the factor is zero.
            0 => {
                let law = self.given(plain.map(|side| X.power(2) * side));
                self.learn(law.implies(plain));
            }
            1 => {
                let (zero, wrong) = (Term::from(self.symbol(0)), equal(&plain.left, &plain.right + X));
                let law = self.given(wrong.map(|side| &zero * side));
                self.learn(law.suggests(wrong));
            }
            2 | 3 if self.is_bounded() => drop(self.given(plain.map(|side| side.replaced(&X, &X.under(Abs))))),
            _ => drop(self.given(plain)),
        }
    }

    fn differential_law(&mut self) {
        let (name, k, other) = (self.function(), self.coefficient(), self.function());
        let (f, second) = (Term::from(name), if self.script.world.entry(name).parameters == "xy" { 'y' } else { 'x' });
        // A nonlinear law with a large right side can cost the tool seconds.
        let product = f.diff(second) * other;
        let coupled = if self.worked_out(&product).size() < 12 { product } else { f.diff(second) + other };
        let operators = [f.diff('x'), f.diff('x') + &k * &f, f.diff('x').diff('x') - k * f.diff(second), coupled];
        let operator = self.random.pick(&operators);
        self.given(self.truth_about(operator));
    }

    /// Functions that are each defined by the one before, stated in any order.
    fn chain(&mut self) {
        let first = self.function();
        let (parameters, mut links) = (self.script.world.entry(first).parameters, Vec::new());
        let (mut last, mut whole) = (Term::from(first), Term::from(first));
        for _ in 0..2 + self.random.below(4) {
            let (k, by) = (self.positive(), parameters.chars().nth(self.random.below(4)).unwrap_or('x'));
            let link = if self.random.one_in(4) { k * &last } else { last.diff(by) };
            whole = link.replaced(&last, &whole);
            last = self.named(parameters, &link);
            links.push(equal(&last, link));
        }
        self.random.shuffle(&mut links);
        let links = Vec::from_iter(links.into_iter().map(|link| self.given(link)));
        let all = links[1..].iter().fold(links[0].clone(), |all, link| all.and(link));
        self.learn(Fact { follows: all.is_law, ..all.implies(equal(last, whole)) });
    }

    /// A law along `x`, of a function whose parameter is `y`.
    fn other_argument(&mut self) {
        let called = Term::from(self.new_function("y")).at('y', X);
        let law = self.given(self.truth_about(called));
        self.scope.facts.pop();
        self.learn(Fact { is_law: false, ..law.implies(law.relation.map(|side| side.diff('x'))) });
    }

    /// A value of a term that depends on no coordinate.
    pub fn reading(&mut self, term: &Term) -> Term {
        let has_y = self.script.world.varies(term, 'y');
        let (x, y) = (self.place(), self.place());
        match self.random.one_in(3) {
            true if !has_y => term.integral('x', self.random.pick(&[0.into(), ratio(-1, 2)]), 1),
            _ if has_y => apply(At("xy"), &[term.clone(), x, y]),
            _ => term.at('x', x),
        }
    }

    fn condition(&mut self) {
        let (name, place) = (self.function(), self.place());
        let f = self.random.pick(&[name.into(), name.into(), Term::from(name).diff('x')]);
        let value = match self.script.world.entry(name).parameters {
            "xy" if !self.random.one_in(3) => {
                self.given(self.truth_about(apply(At("xy"), &[f.clone(), X, place])));
                if let Some(law) = self.scope.facts.last().cloned().filter(|_| self.random.one_in(3)) {
                    self.learn(law.suggests(equal(f, &law.relation.right)));
                }
                return;
            }
            _ => self.reading(&f),
        };
        let relation = if self.random.one_in(2) { equal(self.symbol(&value), value) } else { self.truth_about(value) };
        self.given(relation);
    }

    /// An equation that holds here alone, and what a law says with it.
    fn present_point(&mut self) {
        let (k, exact) = (self.positive(), self.script.world.exact(&X));
        let has_y = |name: &Name| self.script.world.entry(*name).parameters == "xy" && self.script.declares(*name);
        let relation = match self.random.below(6) {
            0 if self.functions.iter().any(has_y) => {
                let edge = Term::from(self.new_function("x"));
                equal('y', &edge + self.symbol(Term::from('y') - &edge))
            }
            0 => equal('y', X + self.symbol(Term::from('y') - X)),
            1 => equal(self.symbol(&k * X.power(2)), k * X.power(2)),
            2 => equal(X, self.symbol(X)),
            _ => equal(X, exact),
        };
        let here = Fact { is_law: false, ..self.given(relation) };
        *self.scope.facts.last_mut().expect("it was just given") = here.clone();
        let is_usable = |own: &Fact| own.is_stated && own.is_law && own.relation.has(&here.relation.left);
        let law = match self.fact_that(is_usable) {
            Some(law) => law,
            None if here.relation.left != X => return,
            None => {
                let f = self.function();
                self.given(self.truth_about(f.into()))
            }
        };
        let there = self.rewritten(&law, &here);
        let there = if self.random.one_in(2) { self.substitute_in(&here, &law) } else { self.check(there) };
        if there.relation.order == Order::Equal && self.random.one_in(2) {
            self.learn(there.suggests(there.relation.map(|side| side.diff('x'))));
        }
    }

    fn inequality(&mut self) {
        let (a, k) = (Term::from(self.constant()), self.positive());
        let (relation, is_assumed) = match self.random.below(5) {
            0 => {
                self.scope.is_narrowed = true;
                (above(5, X), true)
            }
            1 | 2 => {
                let (rest, is_convex) = (self.coefficient(), self.random.one_in(2));
                let f = self.named("x", if is_convex { a * X.power(2) + rest * X } else { a * X + k * X.under(Exp) });
                self.given(self.truth_about(f.clone()));
                (above(if is_convex { f.diff('x').diff('x') } else { f.diff('x') }, 0), !self.random.one_in(3))
            }
            _ => match self.script.world.number(&(&a - &k)) {
                0.0 => (Relation { order: Order::AtLeast, ..above(a, 0) }, false),
                gap => (if gap > 0.0 { above(a, k) } else { above(k, a) }, self.random.one_in(2)),
            },
        };
        if is_assumed {
            let label = self.add(Kind::Assume, vec![relation.clone()], Vec::new());
            self.learn(self.in_force(label, relation.clone(), self.is_law(&relation)));
        } else {
            self.given(relation);
        }
    }

    /// An equation to which squaring adds a root, or which has a second one.
    fn roots(&mut self) {
        let root = Term::from(self.random.pick(&[2, 3, 4]));
        let z = Term::from(self.symbol(&root));
        let (relation, other, is_extraneous) = self.random.pick(&[
            (equal((&z + (root.power(2) - &root)).under(Sqrt), &z), Term::from(1) - &root, true),
            (equal((&z - &root * 3).under(Abs), &z * 2), &root * -3, true),
            (equal(z.power(2) - &z, root.power(2) - &root), Term::from(1) - &root, false),
        ]);
        let law = self.given(relation);
        self.learn(law.suggests(equal(&z, other)));
        self.learn(Fact { follows: is_extraneous, ..law.implies(equal(z, root)) });
    }
}
