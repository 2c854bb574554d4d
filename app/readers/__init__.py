"""Reading graphs: `load` for the package, `read_graph` for its users."""

from nearclique.readers.loading import load, read_graph
from nearclique.readers.reading import Reading

__all__ = ["Reading", "load", "read_graph"]
