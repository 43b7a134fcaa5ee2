"""The panel where a search is put: its tabs, its choosers, its history, and running it."""
