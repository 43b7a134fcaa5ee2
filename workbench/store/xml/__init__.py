"""From a file as it was saved to a node table: source, pieces, references, mending if need be, parsing."""
