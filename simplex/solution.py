"""What an optimum is.

Results are integers where the data that they depend on are integers, and otherwise the floats nearest to
the exact results. `solution.exact` has the same results without rounding.
"""

from simplex._model.results import ExactFlow, ExactPlan, Shipments
from simplex._solution.network import FlowSolution
from simplex._solution.transport import AssignmentSolution, TransportSolution
