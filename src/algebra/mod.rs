//! Exact algebra on the normal form.

mod factor;
