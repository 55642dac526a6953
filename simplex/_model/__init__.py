"""Problems and results as data. Making a problem validates it; it does not know how it is solved."""

from simplex._model.costs import CostTable, Routes
from simplex._model.max_flow import MaxFlowProblem
from simplex._model.network import FlowData, FlowProblem
from simplex._model.points import Distances, GreatCircles
from simplex._model.problem import Names, NetworkProblem, Problem
from simplex._model.results import ExactFlow, ExactMaxFlow, ExactPlan, Shipments
from simplex._model.transport import AssignmentProblem, TransportProblem
