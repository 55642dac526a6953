"""Maximum flows. Each method has a function `maximise`, which works on a residual graph."""
