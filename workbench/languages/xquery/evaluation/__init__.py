"""From a syntax tree to closures that evaluate it. Static errors are found on the way."""
