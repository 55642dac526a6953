"""Solutions and failures, in the user's units and names."""

from simplex._solution.base import Solution
from simplex._solution.max_flow import MaxFlowSolution
from simplex._solution.network import FlowSolution
from simplex._solution.transport import AssignmentSolution, TransportSolution
