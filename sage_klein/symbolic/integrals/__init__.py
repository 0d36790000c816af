"""
An ``integral`` or a ``root_sum`` in; a ball from Arb that holds its value out.

Start with ``values.py``, which leaves integrals inside integrals to ``nested.py``. Only
``quadrature.py`` is plain numerics, for what Arb cannot bound.
"""
