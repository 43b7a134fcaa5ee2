"""The search form, for searching without writing a query."""
