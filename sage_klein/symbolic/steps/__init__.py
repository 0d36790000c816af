"""
Formulas with steps and impulses, as functions on the real line.

``heaviside_form.py`` writes all steps with Heaviside's function and finds their points.
``pieces.py`` then splits a formula into one formula for each interval, and the impulses between
them. If the points are symbolic, ``ordering.py`` says in which order they lie. ``corners.py``
gives an answer a value at its steps.
"""
