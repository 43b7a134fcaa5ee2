"""The search form without its widgets: what it holds, and the query that it writes."""
