"""
Systems of linear differential equations, and right sides with steps and impulses. A single equation
with such a right side is solved as a system, since its solution is passed on as a vector.

``equations.py`` has the equations as they are read, and ``first_order.py`` writes them as ``Y' = A
Y + b``, over a field of ``coefficients.py``. ``uncoupling.py`` turns that into scalar equations,
for the unknowns that ``reduction.py`` and ``splitting.py`` suggest, and ``solver.py`` solves these.

``problem.py`` adds the given values and the intervals between the steps, with
``singular_series.py`` for a start at a singular point. From it, ``formulas.py`` finds the
solution's formulas and ``validity.py`` their intervals, and ``values.py`` computes numbers.
``solved_system.py`` holds both, and ``unknown_function.py`` presents one unknown like the solution
of a single equation.
"""
