"""Reading graph files."""
