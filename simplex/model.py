"""What a problem is. Making one validates it.

A problem's costs and amounts are plain arrays: integers for integer data and floats otherwise, with `inf`
for an unlimited capacity or a forbidden route. `problem.exact` has the same numbers without rounding.
A problem may share memory with the arrays that it was given; it never changes them.
"""

from simplex._model.costs import CostMatrix, Routes
from simplex._model.network import FlowData, FlowProblem
from simplex._model.points import Distances, GreatCircles
from simplex._model.problem import NetworkProblem, Problem
from simplex._model.transport import AssignmentProblem, TransportData, TransportProblem, _Places
from simplex._numbers.inputs import forbidding, read_masses
