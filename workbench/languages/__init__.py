"""The query languages: each turns text into a syntax tree and evaluates it."""
