"""Maximum flows and minimum cuts: the problem, its solution, and the function that joins them."""

from simplex._api.functions import max_flow
from simplex._model.max_flow import MaxFlowData, MaxFlowProblem
from simplex._model.results import ExactMaxFlow
from simplex._solution.max_flow import MaxFlowSolution
