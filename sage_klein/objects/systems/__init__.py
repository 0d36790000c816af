"""
The public classes for systems of linear differential equations: ``LinearSystem`` in ``system.py``,
and the vector of functions that is one of its solutions in ``solution.py``.
"""
