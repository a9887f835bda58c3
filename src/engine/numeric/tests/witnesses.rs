use super::*;

/// The values in order, once the point has been checked.
fn witness(text: &str) -> Option<String> {
    let wanted = Names::default().comparisons(text);
    let point = find_point(&wanted, &NoDefinitions)?;
    for test in &wanted {
        assert!(test.relation.admits(compare(&test.left, &test.right, &point, &NoDefinitions).unwrap()), "{text}");
    }
    Some(point.iter().map(|(_, value)| value.to_string()).collect::<Vec<_>>().join(" "))
}

#[test]
fn values_are_round_where_they_can_be() {
    for (text, expected) in [
        ("a > 0, b > 0, (a + b)^2 != a^2 + b^2", "1 2"),
        ("a > b, b > 0, a != b", "1 1/2"),
        ("0 < eta, eta < 1", "1/2"),
        ("sqrt(x^2) != x", "-1"),
        ("x^2 <= 0", "0"),
        ("x + 1e-40 != x", "1"),
        ("sin(x) + 1e-200 != sin(x)", "1"),
        ("integrate(t, t, 0, x) != x", "1"),
        ("1 < 2", ""),
    ] {
        assert_eq!(witness(text).as_deref(), Some(expected), "{text}");
    }
}

#[test]
fn awkward_points_are_found() {
    for text in [
        "abs(x - 1000000) != 1000000 - x",
        "abs((x - 0.31415)*(x - 0.31416)) != (x - 0.31415)*(x - 0.31416)",
        "abs(x^2 - 0.62831*x + 0.098693364) != x^2 - 0.62831*x + 0.098693364",
        "cases(1: 7*x = 22, 0) != 0",
        "(3*x - 17)^2 <= 0",
        "T > 1e4, T < 10000.001",
        "x > 0, ln(x) > 50",
        "x > 0, ln(x) < -50",
        "x > 3, sin(x) >= 0, cos(x) < -0.99",
        "x > 0, exp(x) > 1e400",
        "a > 0, e > 0, K > 0, r > 0, H > 0, -a^2 - e^2 - 2*K*r + 2*H*r^2 > 0, a != e",
        "0 < k, k < 1, R > 0, r > 0, k*R <= r, r <= R, 1 - 2*r > 0, k != r",
        "a > 0, b > 0, c > 0, 7*a + 11*b = 13*c, a != b",
        "x > 0, y > 0, z > 0, w > 0, abs(x - 5000)*y*z*w != (5000 - x)*y*z*w",
        "a != 0, b != 0, c != 0, d != 0, e != 0, f != 0, sqrt(a^2)*b*c*d*e*f != a*b*c*d*e*f",
        "x > 0, y > 0, x*y > 1e6, x + y < 2100",
        "x^2 + y^2 < 1e-6, x*y > 0",
    ] {
        assert!(witness(text).is_some(), "{text}");
    }
}

#[test]
fn a_long_chain_is_ordered() {
    for relation in ["<", ">"] {
        let links: String = (1..20).map(|k| format!("a{k} {relation} a{}, ", k + 1)).collect();
        assert!(witness(&format!("{links} a1 > 0, a1 < 1, a20 > 0, a20 < 1, a1 != a20")).is_some());
    }
}

#[test]
fn there_is_no_point_against_what_is_true() {
    for text in [
        "sin(x)^2 + cos(x)^2 != 1",
        "(a + b)^2 != a^2 + 2*a*b + b^2",
        "a > 0, b > 0, c > 0, ln(a*b*c) - ln(a) - ln(b) - ln(c) != 0",
        "a > b, b > c, c > a",
        "x^2 < 0",
        "exp(x) <= 0",
        "1/(x - x) != 0",
        "2 < 1",
    ] {
        assert_eq!(witness(text), None, "{text}");
    }
}
