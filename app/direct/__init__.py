"""The `direct` engine: the same sets straight from the definitions, with no messages."""
