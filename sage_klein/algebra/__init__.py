"""
Exact polynomials, fields, primes and formal products, and no symbolic expressions.

Start with ``rings.py``, which names the types that all other folders use.
"""
