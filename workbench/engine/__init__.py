"""Collections, results, hits and explanations."""
