"""Compute other people's formulas, in memory: rightly, or not at all."""
