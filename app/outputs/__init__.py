"""Writing results to files."""

from nearclique.outputs.document import result_document, result_json
from nearclique.outputs.writing import check_output, write_output

__all__ = ["check_output", "result_document", "result_json", "write_output"]
