"""Text fields that understand queries: colours, errors, completion, brackets and line numbers."""
