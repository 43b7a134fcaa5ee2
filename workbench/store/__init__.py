"""XML files as columns: reading, segments, postings, the catalog and indexing."""
