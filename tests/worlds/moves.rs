//! The things that an author states about a world. Each leaves facts to claim: its consequences, and the slips it invites.

use crate::author::{Author, Fact};
use crate::script::Kind;
use crate::term::Op::{Abs, At, Cases, Cos, Exp, Ln, Sin, Sqrt};
use crate::term::{Name, Order, Relation, Term, above, apply, equal, ratio};
use crate::world::{COORDINATES, Meaning};

const X: Term = Term::Name('x');

type Move = (&'static str, usize, fn(&mut Author));

/// Each with its name and its weight.
pub const MOVES: [Move; 18] = [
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
    ("solve piecewise", 1, Author::solve_piecewise),
    ("varying symbol", 1, Author::varying_symbol),
];

impl Author {
    fn truth_about(&self, term: Term) -> Relation {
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
        let operators =
            [f.diff('x'), f.diff('x') + &k * &f, f.diff('x').diff('x') - k * f.diff(second), f.diff(second) * other];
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
    fn reading(&mut self, term: &Term) -> Term {
        let has_y = self.worked_out(term).any(&|own| *own == 'y'.into())
            || self
                .script
                .world
                .0
                .iter()
                .any(|own| own.parameters.contains('y') && term.any(&|t| *t == own.name.into()));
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
        self.given(relation);
        let here = Fact { is_law: false, ..self.scope.facts.pop().expect("it was just given") };
        self.learn(here.clone());
        if let Some(law) = self.fact_that(|own| own.is_law && own.relation.has(&here.relation.left)) {
            let there = self.rewritten(&law, &here);
            self.learn(there);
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

    fn define(&mut self, name: Name, value: Term) -> Fact {
        let (relation, is_law) = (equal(name, value), !COORDINATES.contains(&name));
        let label = self.add(Kind::Let, vec![relation.clone()], Vec::new());
        self.scope.defined.push(name);
        let is_cited = self.random.one_in(3);
        self.learn(if is_cited { self.stated(label, relation, is_law) } else { self.in_force(label, relation, is_law) })
    }

    fn undefined(&mut self, among: impl IntoIterator<Item = Name>) -> Option<Name> {
        let open = Vec::from_iter(among.into_iter().filter(|name| !self.scope.defined.contains(name)));
        (!open.is_empty()).then(|| self.random.pick(&open))
    }

    /// Gives a name the world's own value or formula.
    fn late_let(&mut self) {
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

    fn substitute(&mut self) {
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
    fn substitute_in(&mut self, law: &Fact, within: &Fact) -> Fact {
        let label = self.add(Kind::Substitute, Vec::new(), vec![law.cites[0], within.cites[0]]);
        let drawn = self.rewritten(within, law);
        let result = Fact { is_stated: false, ..self.stated(label, drawn.relation, drawn.is_law) };
        let with_law = self.random.one_in(3);
        self.learn(Fact { follows: drawn.follows && with_law, ..if with_law { result.and(law) } else { result } })
    }

    /// Two terms that differ, but have one value at the present point.
    fn equal_values(&mut self) {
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
    fn neglect(&mut self) {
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

    fn neglect_coordinate(&mut self) {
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

    /// The equations are written in place or given first. Returns the first of them, which the solution satisfies.
    fn solve(&mut self, unknowns: Vec<Name>, mut equations: Vec<Relation>, conditions: Vec<Relation>) -> Fact {
        let (first, is_law) = (equations[0].clone(), !unknowns.contains(&'x'));
        let for_all = self.origin == "solve for all";
        let mut cites = Vec::new();
        if self.random.one_in(3) {
            cites = Vec::from_iter(equations.drain(..).map(|own| self.add(Kind::Given, vec![own], Vec::new())));
        }
        self.scope.defined.extend(&unknowns);
        self.meanwhile();
        let label = self.add(Kind::Solve { unknowns, conditions, for_all }, equations, cites);
        self.learn(self.in_force(label, first, is_law))
    }

    fn solve_algebra(&mut self) {
        let other = self.new_constant();
        let names = self.constants.iter().copied().filter(|name| *name != other).chain(['x']);
        let Some(name) = self.undefined(Vec::from_iter(names)) else { return };
        let (z, k) = (Term::from(name), Term::from(other));
        let mut sides = vec![self.random.pick(&[&z * 2 + &k, &k * &z, z.power(2) + &z, z.under(Exp), &k / (&z + 3)])];
        let mut unknowns = vec![name];
        if name != 'x' && self.random.one_in(3) {
            (sides, unknowns) = (vec![&z + &k, self.random.pick(&[&z - &k * 2, &z / &k])], vec![name, other]);
        }
        let is_numeric = self.random.one_in(2);
        let mut value = |side: &Term| if is_numeric { self.script.world.exact(side) } else { self.symbol(side).into() };
        let equations = Vec::from_iter(sides.iter().map(|side| equal(side, value(side))));
        let solved = self.solve(unknowns.clone(), equations, Vec::new());
        if is_numeric && unknowns.len() == 2 {
            self.learn(solved.suggests(equal(&z, self.script.world.exact(&z))));
        }
    }

    fn solve_for_all(&mut self) {
        let (k, m) = (self.positive(), self.coefficient());
        let (values, shapes, whole) = self.random.pick(&[
            ([&k + &m, &k * &m], [X, 1.into()], (X + &k) * (X + &m) - X.power(2)),
            ([&m / &k, &m / &k * -1], [Term::from(1) / X, Term::from(1) / (X + &k)], &m / (X * (X + &k))),
            ([m.clone(), &m * &k], [X.power(2), X], &m * X * (X + &k)),
        ]);
        let [first, second] = values.clone().map(|value| self.declare("", Meaning::Value(value), None));
        let solved =
            self.solve(vec![first, second], vec![equal(&shapes[0] * first + &shapes[1] * second, whole)], vec![]);
        self.learn(solved.implies(equal(second, &values[1])));
    }

    /// The solution holds all over the domain, so `solve` has no range to assume that the world could be outside.
    fn solve_differential(&mut self) {
        let (k, c, parameters) = (self.positive(), self.positive(), self.random.pick(&["x", "x", "xy"]));
        let choice = self.random.below(9);
        let name = match choice {
            0 => self.declare("x", Meaning::Formula(&c * (&k * X).under(Exp)), None),
            1 => self.declare("x", Meaning::Formula(&c * (&k * X).under(Sin) + (&k * X).under(Cos)), None),
            2 => self.declare("x", Meaning::Formula(Term::from(1) / (&k * X.power(2) + &c)), None),
            _ => self.new_function(parameters),
        };
        let f = Term::from(name);
        let (slope, bend) = (f.diff('x'), f.diff('x').diff('x'));
        let (equation, mut fixed) = match choice {
            0 => (equal(&slope, &k * &f), vec![f.at('x', 0)]),
            1 => (equal(bend + k.power(2) * &f, 0), vec![f.at('x', 0), slope.at('x', 0)]),
            2 => (equal(&slope, &k * -2 * X * f.power(2)), vec![f.at('x', 0)]),
            3 => (self.truth_about(&slope + &f), vec![f.at('x', 0)]),
            4 if self.is_bounded() => (self.truth_about((X * &slope).diff('x')), vec![f.at('x', 0), f.at('x', 1)]),
            4 | 5 => (self.truth_about(bend), vec![f.at('x', 0), self.random.pick(&[&f, &slope]).at('x', 1)]),
            _ => (self.truth_about(slope), vec![f.at('x', self.random.pick(&[0, 1]))]),
        };
        // At one value of `y`, the conditions leave a function of `y` open.
        let (mut solution, edge) = (self.worked_out(&f), fixed[0].clone());
        let is_open = self.script.world.entry(name).parameters == "xy" && self.random.one_in(3);
        if is_open {
            fixed = Vec::from_iter(fixed.iter().map(|own| apply(At("xy"), &[own.parts(), &[0.into()]].concat())));
            solution = solution - self.worked_out(&(edge - &fixed[0]));
        }
        let conditions = Vec::from_iter(fixed.into_iter().map(|own| self.truth_about(own)));
        let solved = self.solve(vec![name], vec![equation], conditions);
        self.learn(Fact { follows: !is_open, ..solved.implies(equal(f, solution)) });
        self.functions.push(name);
    }

    /// Two layers in series, with one flux through both.
    fn solve_piecewise(&mut self) {
        let (near, flux) = (self.positive(), self.coefficient());
        let far = &near * self.random.pick(&[2, 4]);
        let layers = |first: Term, second: Term| apply(Cases, &[X, 1.into(), first, second]);
        let (conductivity, rise) = (layers(near.clone(), far.clone()), &flux / &near);
        let k = self.declare("x", Meaning::Formula(conductivity.clone()), None);
        let name = self.declare("x", Meaning::Formula(layers(&rise * X, &rise + &flux / &far * (X - 1))), None);
        let (defined, f) = (self.define(k, conductivity), Term::from(name));
        let ends = [equal(f.at('x', 0), 0), equal(f.at('x', 2), &rise + &flux / far)];
        let flow = Term::from(k) * f.diff('x');
        let (equation, count) = self.random.pick(&[(equal(flow.diff('x'), 0), 2), (equal(&flow, flux), 1)]);
        let solved = self.solve(vec![name], vec![equation], ends[..count].to_vec()).and(&defined);
        let (straight, is_tempted) = (&ends[1].right * X / 2, self.random.one_in(3));
        self.learn(if is_tempted {
            solved.suggests(equal(f, straight))
        } else {
            solved.implies(equal(f.at('x', 1), rise))
        });
    }

    /// A symbol that is taken for a constant, and then turns out to vary.
    fn varying_symbol(&mut self) {
        let formula = self.formula("x", false);
        if self.random.one_in(2) {
            let slope = formula.derivative('x');
            let name = self.declare("x", Meaning::Formula(formula), None);
            let (f, q) = (Term::from(name), self.declare("", Meaning::Formula(slope.clone()), None));
            let (law, start) = (equal(f.diff('x'), q), self.truth_about(f.at('x', 0)));
            let frozen = equal(&f, &start.right + X * q);
            let (first, slip) = match self.random.one_in(2) {
                true => (self.solve(vec![name], vec![law], vec![start]), frozen),
                false => {
                    let law = self.given(law);
                    let slip = equal(f.diff('x').diff('x'), 0);
                    (self.check(law.suggests(slip.clone())), slip)
                }
            };
            let defined = self.define(q, slope);
            self.learn(first.and(&defined).suggests(slip));
        } else {
            let amplitude = self.declare("", Meaning::Formula(formula), None);
            let trial = Term::from(amplitude) * X.under(Exp);
            let name = self.declare("x", Meaning::Formula(trial.clone()), None);
            let (defined, f) = (self.define(name, trial), Term::from(name));
            let equation = self.truth_about(f.diff('x') + &f);
            let solved = self.solve(vec![amplitude], vec![equation.clone()], Vec::new()).and(&defined);
            self.learn(solved.suggests(equal(f, equation.right / 2)));
        }
    }
}
