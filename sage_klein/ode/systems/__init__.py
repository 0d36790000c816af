"""Systems of linear differential equations. ``equations.py`` has the equations as they are read."""
