//! Numbers from the written form: rigorous enclosures, and quick estimates to search with.
