"""Linear programs: flow problems written as one, and those that are flow problems in disguise."""

from simplex._linear import solve
