//! Random formulas and assumptions. A claim is a law whose `A`, `B` and `C` are formulas, rewritten by laws in turn.

use std::path::Path;

use super::Random;
use super::terms::Symbols;
use crate::base::{Rational, Source};
use crate::expr::{Assumption, Comparison, Context, Expr, Function, Kind, Symbol};
use crate::syntax;
use crate::syntax::tree::{ItemKind, StatementKind};

const SHAPES: &str = "A + B; A + B; A - B; A - B; A*B; A*B; A*B; A/B; A/B; -A; A^2; A^3; 1/A; A^(1/3); A^(3/2);
    A^(-1/2); A^a; A^B; 2^A; sqrt(A); sqrt(A); abs(A); abs(A); exp(A); ln(A); sin(A); cos(A); tan(A); atan(A);
    asin(A); sinh(A); cosh(A); tanh(A); cases(A if x < B, C); cases(A if B >= 0); diff(A, x); integrate(A*t, t, 0, B)";

/// Each holds wherever both of its sides are defined.
const IDENTITIES: &str = "A + B = B + A; A*(B + C) = A*B + A*C; (A + B)^2 = A^2 + 2*A*B + B^2; A = A + B - B;
    (A - B)*(A + B) = A^2 - B^2; A/B + C = (A + B*C)/B; 1/A - 1/B = (B - A)/(A*B); A = A*B/B; A/(B/C) = A*C/B;
    (A^3 - B^3)/(A - B) = A^2 + A*B + B^2; sqrt(A^2) = abs(A); sqrt(A)^2 = A; sqrt(A*B) = sqrt(A)*sqrt(B);
    sqrt(A*B) = sqrt(abs(A))*sqrt(abs(B)); sqrt(A/B) = sqrt(A*B)/abs(B); sqrt(A^2*B) = abs(A)*sqrt(B);
    A^(3/2) = A*sqrt(A); (A^2)^(1/4) = sqrt(abs(A)); 1/(sqrt(A) + sqrt(B)) = (sqrt(A) - sqrt(B))/(A - B);
    sqrt(A^2 + 2*A*B + B^2) = abs(A + B); (A^(1/3))^3 = A; sqrt(A + B + 2*sqrt(A)*sqrt(B)) = sqrt(A) + sqrt(B);
    sqrt(8*A) = 2*sqrt(2)*sqrt(A); abs(A*B) = abs(A)*abs(B); abs(A - B) = abs(B - A); abs(A)^2 = A^2;
    A/abs(A) = abs(A)/A; A^(B + C) = A^B*A^C; (A*B)^C = A^C*B^C; (A^2)^B = abs(A)^(2*B); A^B = exp(B*ln(A));
    A^(a + 1) = A*A^a; 4^A = 2^(2*A); exp(A + B) = exp(A)*exp(B); exp(A)^B = exp(A*B); ln(exp(A)) = A; exp(ln(A)) = A;
    ln(A*B) = ln(A) + ln(B); ln(A/B) = ln(abs(A)) - ln(abs(B)); ln(A^2) = 2*ln(abs(A)); ln(A^B) = B*ln(A);
    log10(A) = ln(A)/ln(10); sin(A)^2 = 1 - cos(A)^2; sin(A + B) = sin(A)*cos(B) + cos(A)*sin(B);
    cos(2*A) = 1 - 2*sin(A)^2; tan(A) = sin(A)/cos(A); cos(A) = sin(pi/2 - A); sin(A + pi) = -sin(A);
    tan(A/2) = sin(A)/(1 + cos(A)); sqrt(1 - sin(A)^2) = abs(cos(A)); tan(atan(A)) = A; cos(asin(A)) = sqrt(1 - A^2);
    cos(atan(A)) = 1/sqrt(1 + A^2); acos(A) = pi/2 - asin(A); atan(A) + atan(1/A) = pi/2*A/abs(A);
    cosh(A)^2 = 1 + sinh(A)^2; sinh(A) = (exp(A) - exp(-A))/2; tanh(A) = 1 - 2/(exp(2*A) + 1);
    cosh(A + B) = cosh(A)*cosh(B) + sinh(A)*sinh(B); erfc(A) = 1 + erf(-A); abs(A) = cases(A if A >= 0, -A);
    cases(A if B < 0, C) = cases(C if B >= 0, A); A = cases(A if B > 1, A);
    cases(A if A > B, B) = (A + B + abs(A - B))/2; C*cases(A if x < 1, B) = cases(C*A if x < 1, C*B);
    diff(A*B, x) = diff(A, x)*B + A*diff(B, x); diff(sin(A), x) = cos(A)*diff(A, x);
    diff(ln(abs(A)), x) = diff(A, x)/A; diff(sqrt(A), x) = diff(A, x)/(2*sqrt(A));
    diff(abs(A), x) = A/abs(A)*diff(A, x); diff(A, x, 2) = diff(diff(A, x), x);
    integrate(t^2, t, A, B) = (B^3 - A^3)/3; integrate(1/t, t, A, B) = ln(B/A); integrate(1/t^2, t, A, B) = 1/A - 1/B;
    integrate(abs(t), t, 0, A) = A*abs(A)/2; integrate(cos(A*t), t, 0, B) = sin(A*B)/A;
    integrate(1/(1 + t^2), t, 0, A) = atan(A); integrate(t*exp(t), t, 0, A) = (A - 1)*exp(A) + 1;
    integrate(sqrt(t), t, 0, A) = 2/3*A^(3/2); integrate(exp(-A*t), t, 0, inf) = 1/A;
    integrate(t^A, t, 0, 1) = 1/(A + 1)";

const INEQUALITIES: &str = "A^2 + B^2 >= 2*A*B; abs(A) >= A; abs(A + B) <= abs(A) + abs(B); A^2 + 1 > 0; A + B^2 >= A;
    A + exp(B) > A; exp(A) >= 1 + A; ln(A) <= A - 1; sqrt(A) >= 0; sqrt(A^2 + 1) > A;
    sqrt(A) + sqrt(B) >= sqrt(A + B); sin(A) <= 1; cos(A) + 2 > 0; cosh(A) >= 1; cosh(A) > sinh(A); tanh(A) < 1;
    atan(A) < pi/2; A*atan(A) >= 0; abs(A) + 1/abs(A) >= 2; A^2/(1 + A^2) < 1; exp(A) != 0; 1/A != 0;
    cases(A if A > B, B) >= B; integrate(t^2, t, 0, abs(A)) >= 0";

/// Each is true for some signs or ranges only, and so tempts a simplifier.
const FALLACIES: &str = "sqrt(A^2) = A; abs(A) = A; abs(A) = -A; (A^B)^C = A^(B*C); (A^2)^(3/2) = A^3;
    sqrt(A^2*B) = A*sqrt(B); sqrt(A/B) = sqrt(A*B)/B; A*sqrt(1/A^2) = 1; abs(A + B) = abs(A) + abs(B);
    asin(sin(A)) = A; atan(tan(A)) = A; acos(cos(A)) = abs(A); sqrt(1 - sin(A)^2) = cos(A);
    sqrt(cosh(A)^2 - 1) = sinh(A); atan(A) + atan(1/A) = pi/2; atan(A) + atan(B) = atan((A + B)/(1 - A*B));
    cases(A if B < 0, C) = cases(A if B <= 0, C); cases(A if B > 0, C) = A; cases(1 if A != 0, 0) = 1;
    diff(abs(A), x) = diff(A, x); integrate(abs(t), t, 0, A) = A^2/2; abs(A)^B = A^B";

const DOUBTFUL: &str = "A > 0; A >= 0; A < B; A <= B; A != B; A^2 > 0; A^2 >= A; A*B >= 0; A + B > A; 1/A < 1;
    A^B > 0; sqrt(A) > 0; sqrt(A) <= A; ln(A) > 0; exp(A) > 1; sin(A) <= A; cos(A) < 1; abs(A) > A; A + 1/A >= 2;
    A^3 > B^3; integrate(t^2, t, A, B) >= 0";

const BOUNDS: &str = "A > 0; A > 0; A > 0; A < 0; A < 0; A >= 0; A <= 0; A != 0; A > 1; A < 1; A > -1; A > B; A >= B;
    A*B > 0; A + B < 0";

pub struct Laws {
    free: Vec<Symbol>,
    bound: Symbol,
    holes: Vec<Symbol>,
    shapes: Vec<Comparison>,
    bounds: Vec<Comparison>,
    pub identities: Vec<Comparison>,
    pub inequalities: Vec<Comparison>,
    pub fallacies: Vec<Comparison>,
    pub doubtful: Vec<Comparison>,
}

impl Laws {
    pub fn new() -> Laws {
        let symbols = Symbols(["x", "y", "a", "rho_l", "t", "A", "B", "C"].map(Symbol::named).to_vec());
        let read = |laws: &str| laws.split(';').map(|law| read(law.trim(), &symbols)).collect::<Vec<_>>();
        let shapes: Vec<String> = SHAPES.split(';').map(|shape| format!("{0} = {0}", shape.trim())).collect();
        Laws {
            free: symbols.0[..4].to_vec(),
            bound: symbols.named("t"),
            holes: symbols.0[5..].to_vec(),
            shapes: read(&shapes.join(";")),
            bounds: read(BOUNDS),
            identities: read(IDENTITIES),
            inequalities: read(INEQUALITIES),
            fallacies: read(FALLACIES),
            doubtful: read(DOUBTFUL),
        }
    }

    /// Assumptions that all hold at one hidden point, and so are consistent.
    pub fn context(&self, random: &mut Random) -> Context {
        let mut context = Context::default();
        self.free.iter().chain([&self.bound]).for_each(|symbol| context.introduce(symbol));
        let value = |random: &mut Random| Rational::new(*random.pick(&[-7, -2, 1, 3, 6, 9]), 4);
        let hidden: Vec<(Symbol, Rational)> = self.free.iter().map(|name| (name.clone(), value(random))).collect();
        for _ in 0..random.below(9) {
            let first = random.below(self.free.len());
            let names = [0, 1 + random.below(3)].map(|step| Expr::from(&self.free[(first + step) % self.free.len()]));
            let comparison = random.pick(&self.bounds).map(|side| self.filled(side, &names));
            let order = crate::engine::numeric::compare(&comparison.left, &comparison.right, &hidden, &context);
            if comparison.relation.admits(order.unwrap()) {
                context.assume(Assumption { comparison, is_bound: false });
            }
        }
        context
    }

    fn filled(&self, pattern: &Expr, with: &[Expr]) -> Expr {
        pattern.replace(&mut |node| self.holes.iter().position(|hole| *node == hole.into()).map(|at| with[at].clone()))
    }

    fn leaf(&self, random: &mut Random) -> Expr {
        match random.below(16) {
            0..=2 => (*random.pick(&[0, 1, 1, 2, 2, 3, 5])).into(),
            3 => Expr::from(1) / (2 + random.below(3) as i64).into(),
            4 => -Expr::from(1 + random.below(2) as i64),
            5 if random.one_in(2) => Kind::Pi.into(),
            5..=9 => (&self.free[0]).into(),
            _ => random.pick(&self.free).into(),
        }
    }

    /// Two formulas that are equal wherever both are defined.
    fn equals(&self, depth: usize, random: &mut Random) -> [Expr; 2] {
        if depth == 0 || random.one_in(3) {
            let leaf = self.leaf(random);
            return [leaf.clone(), leaf];
        }
        let laws = if random.one_in(4) { &self.identities } else { &self.shapes };
        let Comparison { left, right, .. } = self.instance(laws, depth - 1, random);
        if random.one_in(2) { [left, right] } else { [right, left] }
    }

    /// One of the laws, with different forms of the same formulas on its two sides.
    pub fn instance(&self, laws: &[Comparison], depth: usize, random: &mut Random) -> Comparison {
        let law = random.pick(laws);
        let parts = [depth, depth.saturating_sub(random.below(2)), 0].map(|depth| self.equals(depth, random));
        let side = |index: usize| self.filled(law.sides()[index], &parts.each_ref().map(|forms| forms[index].clone()));
        Comparison::new(side(0), law.relation, side(1))
    }

    pub fn formula(&self, random: &mut Random) -> Expr {
        let laws = if random.one_in(2) { &self.identities } else { &self.shapes };
        let Comparison { left, right, .. } = self.instance(laws, 2, random);
        if random.one_in(2) { left } else { right }
    }

    /// The formula with one slip, which seldom keeps its value.
    pub fn mutated(&self, expr: &Expr, random: &mut Random) -> Expr {
        let target = random.pick(&expr.nodes()).clone();
        let slip = match (target.kind(), random.below(6)) {
            (Kind::Infinity, _) => target.clone(),
            (Kind::Apply(_, inner), 0 | 1) => inner[0].clone(),
            (Kind::Negative(inner) | Kind::Power(inner, _), 0 | 1) => inner.clone(),
            (Kind::Apply(_, inner), 2) => {
                let other = *random.pick(Function::ALL);
                Kind::Apply(
                    other,
                    if other.takes(1) { vec![inner[0].clone()] } else { vec![inner[0].clone(), 1.into()] },
                )
                .into()
            }
            (Kind::Sum(parts) | Kind::Product(parts), 0) => random.pick(parts).clone(),
            (Kind::Quotient(a, b), 0 | 1) => b.clone() / a.clone(),
            (_, 0 | 1) => self.leaf(random),
            (_, 2) => target.clone() + Rational::new(1, *random.pick(&[1, 2, 1_000_000_000])).into(),
            (_, 3) => -target.clone(),
            (_, 4) => target.clone().apply(Function::Abs),
            _ => self.leaf(random) * target.clone(),
        };
        expr.replace(&mut |node| (node.address() == target.address()).then(|| slip.clone()))
    }

    /// The start of a script with these assumptions, to show a fault by.
    pub fn script(&self, context: &Context) -> String {
        let names: Vec<&str> = self.free.iter().chain([&self.bound]).map(|symbol| symbol.name.as_str()).collect();
        let assumed = context.assumptions().iter().map(|assumption| format!("assume {}\n", assumption.comparison));
        format!("symbol {}\n{}", names.join(", "), assumed.collect::<String>())
    }
}

fn read(law: &str, symbols: &Symbols) -> Comparison {
    let document = syntax::parse(&Source::decode(Path::new("law.deriv"), format!("check {law}").as_bytes()));
    if let ItemKind::Block { statements, .. } = &document.items[0].kind
        && let Ok(StatementKind::Claim { chain, .. }) = statements[0].as_ref().map(|statement| &statement.kind)
    {
        return symbols.chain(chain).comparisons().next().unwrap();
    }
    panic!("`{law}` is no claim")
}
