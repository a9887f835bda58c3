use std::iter::Peekable;
use std::str::Chars;

use super::*;

fn collect(terms: impl IntoIterator<Item = (Vec<u32>, BigInt)>) -> Sparse {
    let mut sum = BTreeMap::<Vec<u32>, BigInt>::new();
    terms.into_iter().for_each(|(powers, c)| *sum.entry(powers).or_default() += c);
    sum.into_iter().filter(|(_, c)| !c.is_zero()).collect()
}

fn times(f: &Sparse, g: &Sparse) -> Sparse {
    collect(
        f.iter().flat_map(|(a, c)| g.iter().map(move |(b, d)| (a.iter().zip(b).map(|(a, b)| a + b).collect(), c * d))),
    )
}

fn constant(c: impl Into<BigInt>) -> Sparse {
    vec![(vec![0; 12], c.into())]
}

/// Expands text such as `3a^2(b-c)`, in the variables `a` to `l`.
fn expand(text: &str) -> Sparse {
    fn digits(text: &mut Peekable<Chars>) -> String {
        std::iter::from_fn(|| text.next_if(char::is_ascii_digit)).collect()
    }
    fn sum(text: &mut Peekable<Chars>) -> Sparse {
        let (mut terms, mut term) = (Sparse::new(), constant(1));
        while let Some(next) = text.next().filter(|next| *next != ')') {
            let mut base = match next {
                '+' | '-' => {
                    terms.append(&mut term);
                    term = constant(if next == '+' { 1 } else { -1 });
                    continue;
                }
                '(' => sum(text),
                'a'..='l' => vec![(('a'..='l').map(|x| u32::from(x == next)).collect(), 1.into())],
                _ => constant(format!("{next}{}", digits(text)).parse::<BigInt>().unwrap()),
            };
            let mut count: u32 = text.next_if_eq(&'^').map_or(1, |_| digits(text).parse().unwrap());
            if let [(powers, c)] = base.as_mut_slice() {
                powers.iter_mut().for_each(|power| *power *= count);
                (*c, count) = (c.pow(count), 1);
            }
            (0..count).for_each(|_| term = times(&term, &base));
        }
        collect(terms.into_iter().chain(term))
    }
    sum(&mut text.chars().peekable())
}

/// How many factors there are, with repeats, once they are seen to multiply back.
fn count(polynomial: &Sparse) -> u32 {
    let factors = factor(polynomial);
    let repeated = factors.iter().flat_map(|(factor, count)| (0..*count).map(move |_| factor));
    let product = repeated.fold(constant(1), |product, factor| times(&product, factor));
    assert!(product == *polynomial || times(&product, &constant(-1)) == *polynomial);
    factors.iter().map(|(_, count)| count).sum()
}

const COMPLETE: &[(&str, u32)] = &[
    ("a-b", 1),
    ("8h+3ca-3cb", 1),
    ("a^2+b^2", 1),
    ("a^2-b^3", 1),
    ("a^2+a+1", 1),
    ("a^2+b^2+c^2", 1),
    ("a^4-10a^2+1", 1),
    ("a^4+b^4", 1),
    ("ab+cd+ac-bd", 1),
    ("a^4+4b^4", 2),
    ("a^2-b^2", 2),
    ("a^3+b^3", 2),
    ("a^4-b^4", 3),
    ("a^4+a^2+1", 2),
    ("a^100-1", 9),
    ("a^60-b^60", 12),
    ("(2a-b)(c-d)", 2),
    ("(a-b)(c-d)(8h+3c(e-f))", 3),
    ("c^2-(a+b)c+ab", 2),
    ("(a+b+1)^2(a-b)", 3),
    ("(a+b)^5(a-b)^4(a+2b)", 10),
    ("(a-b)(b-c)(c-a)", 3),
    ("a^3+b^3+c^3-3abc", 2),
    ("(a-1)(a-2)(a-3)(2a+5)(3a^2+1)(a^3-2)", 6),
    ("(ab+c+1)(ac+b+2)(bc+a+3)", 3),
    ("((b+1)a^2+b^2+3)((b^2+2)a^2+ab+1)", 2),
    ("(a+b+c+d+e)^2-(f+g+h+i+j)^2", 2),
    ("(a+b+c+d+e+f+g+h+i+j)^3", 3),
    ("(ab^2c^3d+e^2fg+hij^2)(ab^2c^3d-2e^2fg+3hij^2)", 2),
    ("(123456789012345a+7)(11a-987654321098765)", 2),
    ("(10^30a+b+1)^2", 2),
];

#[test]
fn what_a_course_meets_is_factorised_completely() {
    for (text, factors) in COMPLETE {
        assert_eq!(count(&expand(text)), *factors, "{text}");
    }
}

const LARGE: &[&str] = &[
    "a^1000000-1",
    "a^999983-b^999983",
    "a^1000000+a+1",
    "a^127+a+1",
    "(a^5000+b^7+1)(a^4000-b^9+2)",
    "(a+b+c+d+1)^9+1",
    "(10^900a^2+7^900b+1)(3^900a^2+b^2+11^900)",
    "a^16-136a^14+6476a^12-141912a^10+1513334a^8-7453176a^6+13950764a^4-5596840a^2+46225",
];

#[test]
fn what_is_too_large_still_multiplies_back() {
    for text in LARGE {
        assert!(count(&expand(text)) >= 1, "{text}");
    }
}

#[test]
fn random_products_split_at_least_as_far_as_they_were_built() {
    let mut state = 1_u64;
    let mut below = |limit: u64| {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (state >> 33) % limit
    };
    for _ in 0..150 {
        let (variables, mut product, mut least) = (1 + below(4), constant(1), 0);
        for _ in 0..2 + below(2) {
            let terms = (0..2 + below(3)).map(|_| {
                (
                    (0..12).map(|x| if x < variables { below(3) as u32 } else { 0 }).collect(),
                    (below(19) as i64 - 9).into(),
                )
            });
            let search = Factorizer { fuel: Fuel::new(FACTORING), depth: 0 };
            if let Some(factor) = search.primitive(collect(terms)).filter(|factor| factor.len() > 1) {
                (product, least) = (times(&product, &factor), least + count(&factor));
            }
        }
        assert!(least == 0 || count(&product) == least, "{product:?}");
    }
}

#[test]
fn division_is_exact_or_nothing() {
    let divided = |a: &str, b: &str| divide(&expand(a), &expand(b)).map(collect);
    assert_eq!(divided("a^3-b^3", "a-b"), Some(expand("a^2+ab+b^2")));
    assert_eq!(divided("6a^2b+4ab", "2ab"), Some(expand("3a+2")));
    assert_eq!(divided("a-a", "a+1"), Some(Vec::new()));
    for (dividend, divisor) in [("a^3+b^3", "a-b"), ("a+1", "2a+2"), ("a+1", "a-a"), ("a^1000000-1", "a-1")] {
        assert_eq!(divided(dividend, divisor), None);
    }
}
