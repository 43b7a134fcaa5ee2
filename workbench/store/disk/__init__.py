"""The index on disk: segment files, the catalog that lists them, and the workers that build them."""
