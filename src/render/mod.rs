//! From a report to Markdown and HTML. Rendering computes nothing.
