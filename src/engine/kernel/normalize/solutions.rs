//! A solved name has a value only while, and where, its formula solves the problem as it was written.

use super::{Bindings, Normalizer, Pass};
use crate::base::Signs;
use crate::engine::kernel::{Atom, Base, End, Failure, Guarded, Need, Result, Stopped, Value};
use crate::engine::numeric;
use crate::expr::{
    Boundary, Breakdown, Comparison, Definition, Definitions, Expr, Invalid, Kind, Problem, Solution, Symbol,
    Unsupported,
};

/// The work that putting a solution back may take. It is a second test, and is repeated whenever values change.
const MOST_WORK: usize = 5_000;

const OUTSIDE: Failure = Failure::Unmet(Breakdown::OutsideSolution);

impl Pass<'_> {
    pub fn vouch_for(&self, name: &Symbol, definition: &Definition, at: &Bindings) -> Result<()> {
        let Some(solution) = &definition.solution else { return Ok(()) };
        if let Some((constant, variable)) = solution.constants.now_varying(self.context).cloned() {
            return Err(Invalid::SolvedForConstant { name: name.clone(), constant, variable }.into());
        }
        if let Some(given) = solution.open.iter().find(|open| self.context.definition(open).is_some())
            && self.has_lapsed(name, solution)
        {
            return Err(Invalid::SolutionLapsed { name: name.clone(), given: given.clone() }.into());
        }
        let moves = |expr: &Expr| at.values.iter().any(|(bound, _)| self.context.mentions(expr, bound));
        if let Some(frozen) = solution.frozen.iter().find(|frozen| at.get(frozen).is_some()) {
            return Err(Unsupported::Frozen { name: name.clone(), frozen: frozen.clone() }.into());
        }
        for limit in solution.holds_where.iter().filter(|limit| moves(&limit.left) || moves(&limit.right)) {
            if let Some((value, signs)) = self.instance(limit, at) {
                self.cx.require(&value, signs | Signs::ZERO, Need::Proof, Breakdown::OutsideSolution)?;
            }
        }
        let mut bounds = self.bounds_of(name).filter(|bound| moves(&bound.left) || moves(&bound.right));
        let is_broken = |(gap, signs): (Value, Signs)| !self.cx.sign(&gap).meets(signs | Signs::ZERO);
        if bounds.any(|bound| self.instance(bound, at).is_some_and(is_broken)) { Err(OUTSIDE) } else { Ok(()) }
    }

    fn bounds_of(&self, name: &Symbol) -> impl Iterator<Item = &Comparison> {
        self.context.definition(name).and_then(|own| own.solution.as_ref()).into_iter().flat_map(|own| &own.bounds)
    }

    /// Refuses a range or a limit that ends where a solution in the operand is shown to break its bound.
    pub fn keep_solutions_bounded(&self, of: &Expr, variable: &Symbol, end: &End, at: &Bindings) -> Result<()> {
        let is_bare = |name: &Symbol| of.any(|node| *node == name.into());
        for name in of.names().iter().filter(|name| self.context.is_solved(name) && is_bare(name)) {
            for bound in self.bounds_of(name).filter(|own| self.context.mentions(&own.left, variable)) {
                let there = self.pass(|pass| match end {
                    End::Finite(value) => pass.difference(bound, &at.with(variable, value.clone())),
                    End::Infinite { .. } => Ok(pass.limit(&bound.difference(), variable, end, at)?.representative()),
                });
                if there.is_ok_and(|gap| !self.cx.sign(&gap.value).meets(Signs::from(bound.relation) | Signs::ZERO)) {
                    return Err(OUTSIDE);
                }
            }
        }
        Ok(())
    }

    /// It counts as sound while it is put back. The notes need no test, since a verdict comes before them.
    fn has_lapsed(&self, name: &Symbol, solution: &Solution) -> bool {
        let known = self.cache.lapsed.borrow().get(name).copied();
        known.or(self.abbreviations.map(|_| false)).unwrap_or_else(|| {
            self.cache.lapsed.borrow_mut().insert(name.clone(), false);
            let lapsed = self.cx.without_suppositions(|| self.is_broken(&solution.problem));
            self.cache.lapsed.borrow_mut().insert(name.clone(), lapsed);
            lapsed
        })
    }
}

impl Normalizer<'_> {
    /// A variable for each coordinate of a problem, and the bindings that set them free.
    pub fn free_coordinates(&self, problem: &Problem) -> (Vec<(Symbol, Atom)>, Bindings) {
        let (mut at, mut coordinates) = (Bindings::default(), Vec::<(Symbol, Atom)>::new());
        for name in problem.coordinates() {
            if coordinates.iter().all(|(known, _)| known != name) {
                let (variable, freed) = self.unbind(name, &at);
                at = freed;
                coordinates.push((name.clone(), variable));
            }
        }
        (coordinates, at)
    }

    /// Whether the values of the unknowns provably fail an equation or a condition, with the definitions in force.
    pub fn is_broken(&self, problem: &Problem) -> bool {
        let put_back = || {
            let (coordinates, free) = self.free_coordinates(problem);
            let mut at = free.clone();
            let is_numerical = |body: &&Expr| body.any(|node| matches!(node.kind(), Kind::Root { .. }));
            for unknown in &problem.unknowns {
                let body = self.context.body(unknown).filter(|body| !is_numerical(body))?;
                at = at.with(unknown, self.value(body, &free).ok()?.value);
            }
            if let [unknown] = &problem.unknowns[..] {
                at.parameters = coordinates.into_iter().take(unknown.parameters.len()).map(|own| own.1).collect();
            } else if self.context.any_node(&problem.exprs(), Expr::is_calculus) && !coordinates.is_empty() {
                // Bindings can follow only one function through calculus.
                return None;
            }
            let fails = |equation: &Comparison, at: &Bindings| match self.difference(equation, at) {
                Ok(gap) => self.is_not_zero_somewhere(&gap, problem),
                Err(failure) => matches!(failure, Failure::Undefined(_)) || failure == OUTSIDE,
            };
            // A condition may lie outside what is assumed by now, so it takes the formula as written.
            let is_unmet = |condition: &Boundary| match condition {
                Boundary::Equation(equation) => fails(equation, &free),
                Boundary::Finite(expr) => matches!(self.value(expr, &free), Err(Failure::Undefined(_))),
            };
            Some(
                problem.equations.iter().any(|equation| fails(equation, &at))
                    || problem.conditions.iter().any(is_unmet),
            )
        };
        self.cx.fuel.at_most(MOST_WORK.min(self.cx.fuel.left() / 4), || self.cx.scoped(put_back)) == Some(true)
    }

    fn is_not_zero_somewhere(&self, gap: &Guarded, problem: &Problem) -> bool {
        // A search for a point is slow where there is none, so it is made only once every method has run its course.
        let is_hard = |atom: &Atom| matches!(atom.base(), Base::Unknown { .. } | Base::Integral { .. } | Base::Root(_));
        if gap.value.has(is_hard) || self.cx.prove(&gap.value, Signs::ZERO) != Err(Stopped(None)) {
            return false;
        }
        let assumptions = self.context.bearing_on(problem.exprs(), &mut Default::default()).into_iter();
        let mut wanted = Vec::from_iter(assumptions.map(|index| self.context.assumptions()[index].comparison.clone()));
        wanted.extend(gap.conditions.iter().map(|condition| self.comparison(&condition.value, condition.signs)));
        wanted.push(self.comparison(&gap.value, Signs::NOT_ZERO));
        numeric::find_point(&wanted, self.context).is_some()
    }
}
