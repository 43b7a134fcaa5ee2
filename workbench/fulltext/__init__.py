"""The selection tree, the FullMatch model and the two evaluators."""
