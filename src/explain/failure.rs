//! In words: why something could not be worked out.

use super::{Formatter, Presenter};
use crate::base::{Message, Signs, message};
use crate::engine::kernel::{Assignment, Atom, Base, Failure, Unsolved, Value};
use crate::expr::{Comparison, Expr, Format};

impl Presenter<'_> {
    /// Values are written in the style of the formulas that the failure is `about`.
    pub fn failure(&self, failure: &Failure, about: &[&Expr]) -> Message {
        match failure {
            Failure::Undefined(why) => {
                let why = Message::from(*why);
                Message { text: format!("this is defined nowhere: {}", why.text), ..why }
            }
            Failure::Unmet(why) => (*why).into(),
            Failure::Invalid(why) => why.clone().into(),
            Failure::Unsupported(why) => why.clone().into(),
            Failure::Limit(limit) => (*limit).into(),
            Failure::Sign(value) | Failure::Unbounded(value) => {
                let test = self.formatter(about, &[]).comparison(value, Signs::POSITIVE);
                message!("depends-on-sign": "the result depends on whether `{test}`" => "an `assume` would settle that")
            }
            Failure::Unsolved(why) => self.unsolved(why, &self.formatter(about, &[])),
        }
    }

    fn unsolved(&self, why: &Unsolved, formatter: &Formatter) -> Message {
        let zero = |value: &Value| formatter.comparison(value, Signs::ZERO);
        let unless = |value: &Value| {
            format!("`{}`; rule that out with `assume {}`", zero(value), formatter.comparison(value, Signs::NOT_ZERO))
        };
        let is_numerical = |value: &Value| value.atoms().any(|atom| matches!(atom.base(), Base::Root(_)));
        let one = |(unknown, value): &(Atom, Value)| match self.number(value, &Format::default()) {
            Some((number, _)) if is_numerical(value) => format!("`{unknown:?} ≈ {number}`"),
            _ => format!("`{unknown:?} = {}`", formatter.write(value)),
        };
        let root = |root: &Assignment| root.iter().map(one).collect::<Vec<_>>().join(", ");
        match why {
            Unsolved::FurtherRoot(at) => message!("further-root": "there may be a further root where {}", unless(at)),
            Unsolved::FurtherSolutions(at) => {
                message!("further-solutions": "there are further solutions where {}", unless(at))
            }
            Unsolved::MayBreakDown(at) => message!("solution-may-break":
                "the solution may break down where `{}`; bounds that exclude this would help", zero(at)),
            Unsolved::InconsistentEquations(at) => {
                message!("inconsistent-equations": "these equations contradict each other unless `{}`", zero(at))
            }
            Unsolved::InconsistentConditions(at) => {
                message!("inconsistent-conditions": "these conditions contradict each other unless `{}`", zero(at))
            }
            Unsolved::NoRootLeft(roots) => {
                let barred = |(values, broken): &(Assignment, Option<Comparison>)| match broken {
                    Some(assumption) => format!("{} breaks `{assumption}`", root(values)),
                    None => format!("{} does not satisfy the equation", root(values)),
                };
                message!("no-root-left": "no root is left: {}", roots.iter().map(barred).collect::<Vec<_>>().join("; "))
            }
            Unsolved::SeveralRoots(roots) => {
                let roots = roots.iter().map(root).collect::<Vec<_>>().join("; ");
                message!("several-roots": "several roots are left, and an `assume` has to choose: {roots}")
            }
            Unsolved::SeveralSolutions(unknown, all) => {
                let all: Vec<String> = all.iter().map(|value| format!("`{}`", formatter.write(value))).collect();
                message!("several-solutions":
                    "several solutions are left, and a bound on `{unknown}` has to choose: {}", all.join(", "))
            }
            Unsolved::RootNotVerified(values) => {
                message!("root-not-verified": "the root {} could not be confirmed by putting it back", root(values))
            }
        }
    }
}
