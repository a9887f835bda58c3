//! Factorising polynomials over the integers.
