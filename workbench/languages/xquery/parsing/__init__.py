"""From a query's text to its syntax tree: a scanner, and one module for each area of the grammar."""
