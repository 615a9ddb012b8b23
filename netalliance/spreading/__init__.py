"""Target sets: the cheapest sets whose cascade reaches everyone, or a share of everyone."""
