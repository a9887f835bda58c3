//! Input past a limit gets an answer that names the limit.

use super::*;

#[test]
fn each_limit_is_named() {
    let (open, close) = ("(".repeat(100_000), ")".repeat(100_000));
    for (statement, limit) in [
        (format!("check {open}x{close} = x"), "nesting"),
        (format!("check ${open}x{close} = x$"), "the limit on"),
        (format!("symbol y [{open}m{close}]"), "nesting"),
        ("show 9^9^9^9".to_owned(), "size"),
        ("check 1e999999999 = 1".to_owned(), "number size"),
        ("check (a + b + c + d + e)^500 + 1 = (a + b + c + d + e)^499*(a + b + c + d) + e*(a + b + c + d + e)^499 + 1".to_owned(), "term count"),
        ("check diff(f, x, 1000000) = 0".to_owned(), "the order of a derivative"),
        ("show pi digits 100000".to_owned(), "digits"),
    ] {
        let script = format!("symbol a, b, c, d, e, x\nfunction f(x)\n{statement}\n");
        let run = Sandbox::with(&[("big.deriv", &script)]).run("check big.deriv").says(limit).says("past-limit]");
        assert!(matches!(run.status, 1 | 2), "{limit}: exit status {}", run.status);
    }
}

#[test]
fn the_root_of_a_long_number_is_not_factorised() {
    let number = "7".repeat(199) + "1";
    let script = format!("check sqrt({number})^2 = {number}\ncheck sqrt({number}) > 1e99\n");
    Sandbox::with(&[("root.deriv", &script)]).run("check root.deriv").exits(0);
}

#[test]
fn a_chain_that_doubles_is_never_written_out() {
    let links: String = (1..=60).map(|i| format!("let a_{i} = sin(a_{0}) + cos(a_{0})\n", i - 1)).collect();
    let script = format!("symbol a_0\n{links}check a_60 - cos(a_59) = sin(a_59)\nrefute a_60 = 7\n");
    Sandbox::with(&[("chain.deriv", &script)]).run("check chain.deriv").exits(0);
}
