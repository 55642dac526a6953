"""Seeded models of the applications in which people solve flow problems, after their papers.

Each is a dict of the arguments of a function of simplex.
"""
