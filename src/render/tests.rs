//! Whole pages, from source text.
