"""The scoring models."""
