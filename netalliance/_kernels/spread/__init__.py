"""Target sets: a cascade that can be undone, and the searches and proofs that rest on it."""
