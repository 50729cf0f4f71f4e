"""Benchmarks of the takt binary: a race against CP-SAT, and growth with size."""
