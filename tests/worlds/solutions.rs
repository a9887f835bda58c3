//! The moves that `solve`, with equations and conditions of which the world is the solution.

use crate::author::{Author, Fact};
use crate::moves::X;
use crate::script::Kind;
use crate::term::Op::{At, Cases, Cos, Exp, Sin};
use crate::term::{Name, Relation, Term, apply, equal};
use crate::world::Meaning;

impl Author {
    /// The equations are written in place or given first, and too few of them hold for all `x`. Returns the first.
    fn solve(&mut self, unknowns: Vec<Name>, mut equations: Vec<Relation>, conditions: Vec<Relation>) -> Fact {
        let (first, is_law) = (equations[0].clone(), !unknowns.contains(&'x'));
        let for_all = unknowns.len() > equations.len();
        let mut cites = Vec::new();
        if self.random.one_in(3) {
            cites = Vec::from_iter(equations.drain(..).map(|own| self.add(Kind::Given, vec![own], Vec::new())));
        }
        self.scope.defined.extend(&unknowns);
        self.meanwhile();
        let label = self.add(Kind::Solve { unknowns, conditions, for_all }, equations, cites);
        self.learn(self.in_force(label, first, is_law))
    }

    pub fn solve_algebra(&mut self) {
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

    pub fn solve_for_all(&mut self) {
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
    pub fn solve_differential(&mut self) {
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
        let (equation, fixed) = match choice {
            0 => (equal(&slope, &k * &f), vec![f.at('x', 0)]),
            1 => (equal(bend + k.power(2) * &f, 0), vec![f.at('x', 0), slope.at('x', 0)]),
            2 => (equal(&slope, &k * -2 * X * f.power(2)), vec![f.at('x', 0)]),
            3 => (self.truth_about(&slope + &f), vec![f.at('x', 0)]),
            4 if self.is_bounded() => (self.truth_about((X * &slope).diff('x')), vec![f.at('x', 0), f.at('x', 1)]),
            4 | 5 => (self.truth_about(bend), vec![f.at('x', 0), self.random.pick(&[&f, &slope]).at('x', 1)]),
            _ => (self.truth_about(slope), vec![f.at('x', self.random.pick(&[0, 1]))]),
        };
        let conditions = Vec::from_iter(fixed.into_iter().map(|own| self.truth_about(own)));
        let solved = self.solve(vec![name], vec![equation], conditions);
        self.learn(solved.implies(self.truth_about(f)));
        self.functions.push(name);
    }

    /// A condition at one value of `y`, which leaves a function of `y` open.
    pub fn solve_underdetermined(&mut self) {
        let formula = self.formula("x", false) + self.formula("y", false);
        let name = self.declare("xy", Meaning::Formula(formula), None);
        let f = Term::from(name);
        let corner = self.truth_about(apply(At("xy"), &[f.clone(), 0.into(), 0.into()]));
        let solved = self.solve(vec![name], vec![self.truth_about(f.diff('x'))], vec![corner]);
        self.learn(solved.suggests(equal(f.diff('y'), 0)));
    }

    /// Two layers in series, with one flux through both.
    pub fn solve_piecewise(&mut self) {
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
    pub fn varying_symbol(&mut self) {
        if self.random.one_in(2) {
            let formula = self.formula("x", false);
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
            let formula = self.coefficient() * self.random.pick(&[X, X.under(Exp)]);
            let amplitude = self.declare("", Meaning::Formula(formula), None);
            let trial = Term::from(amplitude) * X.under(Exp);
            let name = self.declare("x", Meaning::Formula(trial.clone()), None);
            let (defined, f) = (self.define(name, trial), Term::from(name));
            let equation = self.truth_about(f.diff('x') + &f);
            let solved = self.solve(vec![amplitude], vec![equation.clone()], Vec::new()).and(&defined);
            // At a value of `x` the amplitude is a number, so only its slope tells the slip from the truth.
            self.learn(solved.suggests(equal(f.diff('x'), equation.right.diff('x') / 2)));
        }
    }
}
