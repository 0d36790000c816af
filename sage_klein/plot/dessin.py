"""The dessin d'enfant of a Belyi map: the preimage of [0, 1], black above 0 and white above 1."""

from __future__ import annotations

from collections.abc import Sequence
from statistics import mode

import numpy
from sage.plot.graphics import Graphics
from sage.plot.line import line
from sage.plot.point import point
from sage.rings.infinity import Infinity

from ..covering.factored import Fibre
from ..covering.tiling import corners_of, tiling_of
from ..hypergeometric.groups import Group
from .embedding import embedded
from .layout import Array, Edge, HalfGraph, Node
from .style import MARK_COLOUR, label
from .true_places import seen_from_a_pole, true_places

VIEWS = ("balanced", "plane")
_COLLAPSED = 1e-3


def dessin(group: Group, fibres: Sequence[Fibre], view: str) -> Graphics:
    """The picture, in the X-plane or spread out evenly."""
    if view == "plane":
        return _in_plane(*true_places(fibres))
    nodes, edges, outer = embedded(tiling_of(group, fibres), corners_of(fibres))
    graph = HalfGraph([node.position for node in nodes], edges)
    if graph.narrowest_gap() < _COLLAPSED:
        nodes, edges, outer = seen_from_a_pole(fibres)
        graph = _spread_around_the_widest(nodes, edges)
    curves = graph.untangled()
    everything = numpy.concatenate(curves)
    beyond = everything.real.max() + 0.08 * numpy.ptp(everything.real)
    placed = [node._replace(position=complex(z)) for node, z in zip(nodes, graph.points)]
    placed += [outer._replace(position=complex(beyond))] if outer.label else []
    return _drawn(placed, curves, everything)


def _spread_around_the_widest(nodes: Sequence[Node], edges: Sequence[Edge]) -> HalfGraph:
    """Stretch the distances from the real node with most edges, until they are about even."""
    ends = [nodes[i].position for edge in edges for i in (edge.black, edge.white)]
    hub = mode(z for z in ends if not z.imag)
    places = numpy.array([node.position for node in nodes]) - hub
    radii = numpy.quantile(numpy.abs(places[places != 0]), numpy.linspace(0, 1, 9))

    def spread(z: Array) -> list[complex]:
        # A smooth count of the radii below r; a kink could make the edges' chords cross.
        counted = (1 / (numpy.abs(z)[:, None] + radii)).sum(axis=1)
        return list(z * (counted + 0.5 / radii[-1]))

    moved = [edge._replace(inner=spread(numpy.array(edge.inner) - hub)) for edge in edges]
    return HalfGraph(spread(places), moved)


def _in_plane(nodes: Sequence[Node], edges: Sequence[Edge]) -> Graphics:
    paths = ([nodes[b].position, *inner, nodes[w].position] for b, inner, w in edges)
    curves = [numpy.array([z for z in path if z is not Infinity]) for path in paths]
    finite = [node for node in nodes if node.position is not Infinity]
    bounded = [
        c
        for c, e in zip(curves, edges)
        if Infinity not in (nodes[e.black].position, nodes[e.white].position)
    ]
    return _drawn(finite, curves, numpy.concatenate([[node.position for node in finite], *bounded]))


def _drawn(nodes: Sequence[Node], curves: Sequence[Array], in_view: Array) -> Graphics:
    """The upper half and its mirror image."""
    in_view = numpy.append(in_view, [node.position for node in nodes if node.label])
    left, right, top = in_view.real.min(), in_view.real.max(), in_view.imag.max()
    margin, size = 0.06 * max(right - left, 2 * top), max(12, min(70, 1200 // len(curves)))
    picture = Graphics()
    for curve in curves:
        for sign in (1, -1) if curve.imag.any() else (1,):
            xy = numpy.stack([curve.real, sign * curve.imag], axis=1).tolist()
            picture += line(xy, color="#2c3e50", thickness=1.2, zorder=1)
    for node in nodes:
        u, v = node.position.real, node.position.imag
        for at in {(u, v), (u, -v)} if node.kind < 2 else ():
            fill = "white" if node.kind else "black"
            picture += point(at, color=fill, markeredgecolor="black", size=size, zorder=3)
        if node.label:
            marker = {"marker": "X", "size": 1.5 * size} if node.kind == 2 else {"size": 3.5 * size}
            picture += point((u, v), color=MARK_COLOUR, zorder=2, **marker)
            marked = [n.position.real for n in nodes if n.label]
            is_hemmed_in = (
                sorted(marked)[len(marked) // 2] == u
                and sum(abs(m - u) < margin for m in marked) > 1
            )
            picture += label(node.label, (u, (-0.9 if is_hemmed_in else 0.8) * margin))
    picture.set_aspect_ratio(1)
    picture.axes(False)
    picture.set_axes_range(left - margin, right + margin, -top - 1.5 * margin, top + 1.5 * margin)
    return picture
