"""Pictures of a plan. `figure` chooses the kind, and the others each draw one."""
