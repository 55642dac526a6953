"""From a validated problem to the int64 engine and back, without losing a digit.

Every float is an integer times a power of two, so rounds on the leading digits end, with the exact optimum of
the numbers as given. Integers of ordinary size take one round and are not copied.
"""
