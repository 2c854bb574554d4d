"""Find large, almost fully connected groups in a graph, the way a real network would."""

from nearclique.result import NearClique, Result
from nearclique.runtime.errors import Error

__all__ = ["Error", "NearClique", "Result"]
