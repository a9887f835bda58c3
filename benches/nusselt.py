"""The symbolic part of nusselt.deriv in SymPy: no units, no steps, no notes."""
from sympy import Expr, Rational, diff, integrate, simplify, solve, sqrt, symbols

x, y, L, g, rho_v, drho, mu, k, cp, hfg, Tw, dT, d = symbols(
    "x y L g rho_v drho mu k cp hfg Tw dT d", positive=True)
a, b = symbols("a b")
rho, quarter = rho_v + drho, Rational(1, 4)


def check(left: Expr, right: Expr) -> None:
    assert simplify(left - right) == 0


u = integrate(integrate((rho_v - rho) * g / mu, y), y) + a * y + b
u = u.subs(solve([u.subs(y, 0), diff(u, y).subs(y, d)], [a, b]))
check(u, g * drho * d**2 / mu * (y / d - (y / d) ** 2 / 2))
T = a * y + b
T = T.subs(solve([T.subs(y, 0) - Tw, T.subs(y, d) - Tw - dT], [a, b]))
check((Tw + dT - T) / dT, 1 - y / d)
flow = integrate(rho * u, (y, 0, d))
check(flow, g * rho * drho * d**3 / (3 * mu))
deficit = integrate(rho * u * cp * (Tw + dT - T), (y, 0, d))
check(deficit / (cp * rho * g * drho * dT * d**3 / mu), Rational(1, 8))
h_mod = hfg + simplify(deficit / flow)
check(h_mod, hfg + Rational(3, 8) * cp * dT)
q = k * diff(T, y).subs(y, 0)
x_of_d = integrate(simplify(diff(hfg * flow + deficit, d) / q), d)
(delta,) = solve(x_of_d - x, d)
check(delta**4, 4 * mu * k * dT * x / (g * rho * drho * h_mod))
h = (q / dT).subs(d, delta)
h_bar = integrate(h, (x, 0, L)) / L
check(h_bar, Rational(4, 3) * h.subs(x, L))
check(h_bar**4 / (g * rho * drho * h_mod * k**3 / (mu * dT * L)), (2 * sqrt(2) / 3) ** 4)
print("all hold")
