"""What networkx reads about the backend on every `import networkx`. It must import nothing."""

FUNCTIONS = (
    "capacity_scaling",
    "max_flow_min_cost",
    "maximum_flow",
    "maximum_flow_value",
    "min_cost_flow",
    "min_cost_flow_cost",
    "minimum_cut",
    "minimum_cut_value",
    "minimum_weight_full_matching",
    "network_simplex",
)
_WITH_LOWER = ("capacity_scaling", "min_cost_flow", "min_cost_flow_cost", "network_simplex")
_LOWER = {"lower : string, optional": "The attribute that holds the least flow that an edge must carry."}


def describe() -> dict[str, object]:
    return {
        "backend_name": "ettree",
        "project": "ettree",
        "package": "simplex",
        "short_summary": "Compiled, exact minimum-cost flows, maximum flows and assignments.",
        "functions": {
            name: {"additional_parameters": _LOWER} if name in _WITH_LOWER else {} for name in FUNCTIONS
        },
    }
