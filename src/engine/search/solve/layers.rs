//! Equations that differentiate across a jump, as that of a composite wall does.
//!
//! Each piecewise formula is first taken for a smooth function, so that a derivative of it is not lost. It is put back
//! once that derivative has been integrated away. The solution stands only if all that the written equation
//! differentiates is then continuous.

use super::ode::Ode;
use super::{Posed, Solver, try_map};
use crate::base::Signs;
use crate::engine::kernel::{Atom, Base, Change, Condition, Failure, Result, Value};
use crate::expr::{Breakdown, Declaration, Definitions, Expr, Kind, Symbol, Unsupported};

pub(super) const ACROSS_JUMP: Failure = Failure::Unsupported(Unsupported::EquationAcrossJump);

/// Each smooth stand-in, with the piecewise value that it stands for.
pub(super) type Layers = Vec<(Symbol, Value)>;

pub(super) fn has_jump(conditions: &[Condition], x: &Atom) -> bool {
    conditions.iter().any(|condition| condition.otherwise == Breakdown::Jump && condition.value.depends_on(x))
}

impl Solver<'_> {
    /// The equation as a value that has to be zero, with smooth functions in place of its piecewise formulas.
    pub(super) fn smoothed(&self, posed: &Posed, coordinate: &Symbol) -> Result<(Value, Layers)> {
        let (cx, mut pieces) = (self.cx, Vec::new());
        let written = self.without_pieces(&self.problem.equations[0].difference(), coordinate, &mut pieces)?;
        let value = |expr: &Expr| Ok::<_, Failure>(self.normalizer.value(expr, &posed.at)?.value);
        let layers = try_map(pieces, |(name, piece): (Symbol, Expr)| {
            let piece = value(&piece)?;
            cx.assume(&value(&(&name).into())?, cx.sign(&piece));
            Ok((name, piece))
        })?;
        Ok((self.open(&value(&written)?)?, layers))
    }

    fn without_pieces(&self, expr: &Expr, x: &Symbol, pieces: &mut Vec<(Symbol, Expr)>) -> Result<Expr> {
        let (context, unknown) = (self.normalizer.context, &self.problem.unknowns[0]);
        self.cx.spend(1)?;
        let is_piecewise = |node: &Expr| matches!(node.kind(), Kind::Cases(_)) && context.mentions(node, x);
        if !context.any_node(&[expr], is_piecewise) {
            return Ok(expr.clone());
        }
        let name = match expr.kind() {
            Kind::Name(name) if name != x => Some(name),
            Kind::Call(name, at) if at.iter().cloned().eq(name.parameters.iter().map(Expr::from)) => Some(name),
            _ => None,
        };
        if let Some(body) = name.and_then(|name| context.body(name)) {
            return self.without_pieces(body, x, pieces);
        }
        if is_piecewise(expr) && !context.mentions(expr, unknown) {
            if pieces.iter().all(|(_, known)| known != expr) {
                let parameters = unknown.parameters.clone();
                pieces
                    .push((Symbol::new(Declaration { parameters, ..(*Symbol::named("kappa")).clone() }), expr.clone()));
            }
            return pieces.iter().find(|(_, known)| known == expr).map(|(name, _)| name.into()).ok_or(ACROSS_JUMP);
        }
        let mut parts = try_map(expr.children(), |child| self.without_pieces(&child, x, pieces))?.into_iter();
        Ok(expr.map(|child| parts.next().unwrap_or_else(|| child.clone())))
    }
}

impl Ode<'_> {
    fn layer_of(&self, atom: &Atom) -> Option<&Value> {
        let Base::Unknown { function, .. } = atom.base() else { return None };
        self.layers.iter().find(|(name, _)| name == function).map(|(_, piece)| piece)
    }

    fn has_slope_of_layer(&self, value: &Value) -> bool {
        value.has(|atom| self.layer_of(atom).is_some() && atom.jet_order() != Some(0))
    }

    /// Puts the piecewise formulas back.
    pub fn with_layers(&self, value: &Value) -> Result<Value> {
        if self.layers.is_empty() {
            return Ok(value.clone());
        }
        let is_own = |arguments: &[Value]| {
            arguments.iter().zip(&self.posed.coordinates).all(|(argument, own)| argument.as_atom() == Some(&own.1))
        };
        self.solver.cx.rebuild(value, &|atom| match (self.layer_of(atom), atom.base()) {
            (None, _) => Ok(Change::Enter),
            (Some(piece), Base::Unknown { arguments, .. }) if atom.jet_order() == Some(0) && is_own(arguments) => {
                Ok(Change::Replace(piece.clone()))
            }
            (Some(_), _) => Err(ACROSS_JUMP),
        })
    }

    /// An antiderivative that is continuous from one layer to the next.
    pub fn integral_across_layers(&self, value: &Value) -> Result<Value> {
        let (cx, x) = (self.solver.cx, self.x);
        let plain = |value: &Value| cx.antiderivative(value, x)?.ok_or(ACROSS_JUMP)?.value(cx);
        if self.has_slope_of_layer(value) {
            return plain(value);
        }
        let value = self.with_layers(value)?;
        let Some(edge) = cx.steps(&value, x).pop() else { return plain(&value) };
        let [below, above] = self.on_each_side(&value, &edge, |piece| self.integral_across_layers(piece))?;
        let step = cx.substitute(&cx.sub(&below, &above)?, x, &self.joint(&edge)?).map_err(|_| ACROSS_JUMP)?;
        Ok(cx.cases(&edge.value(), Signs::NEGATIVE, below, cx.add(&above, &step)?))
    }

    /// One formula for each layer, if the value is the same wherever two meet.
    pub fn layer_by_layer(&self, value: &Value) -> Result<Value> {
        let cx = self.solver.cx;
        let Some(edge) = cx.steps(value, self.x).pop().filter(|_| cx.jumps(value, self.x).is_empty()) else {
            return Ok(value.clone());
        };
        let [below, above] = self.on_each_side(value, &edge, |piece| self.layer_by_layer(piece))?;
        Ok(cx.cases(&edge.value(), Signs::NEGATIVE, below, above))
    }

    fn on_each_side(&self, value: &Value, edge: &Atom, work: impl Fn(&Value) -> Result<Value>) -> Result<[Value; 2]> {
        let (cx, x) = (self.solver.cx, self.x);
        let [below, above] = cx.either_side(value, edge, x)?;
        let on = |side, piece: &Value| {
            cx.supposing(&edge.value(), side, || {
                if cx.steps(piece, x).contains(edge) { Err(ACROSS_JUMP) } else { work(piece) }
            })
        };
        Ok([on(Signs::NEGATIVE, &below)?, on(Signs::POSITIVE, &above)?])
    }

    /// Where two layers meet.
    fn joint(&self, edge: &Atom) -> Result<Value> {
        let (slope, intercept) = self.solver.cx.linear(&edge.value(), self.x)?.ok_or(ACROSS_JUMP)?;
        Ok(-intercept.over(&slope)?)
    }

    pub fn is_finite_on_both_sides(&self, solution: &Value, edge: &Atom) -> Result<bool> {
        let (cx, joint) = (self.solver.cx, self.joint(edge)?);
        Ok(cx.either_side(solution, edge, self.x)?.iter().all(|piece| cx.substitute(piece, self.x, &joint).is_ok()))
    }

    /// Makes sure that the written equation, with the solution put in, differentiates nothing that jumps.
    pub fn keep_fluxes(&self, solution: &Value) -> Result<()> {
        let gap = self.solver.normalizer.difference(&self.solver.problem.equations[0], &self.trying(solution))?;
        if has_jump(&gap.conditions, self.x) { Err(ACROSS_JUMP) } else { Ok(()) }
    }
}
