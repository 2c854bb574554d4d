"""A CONGEST network for any vertex program."""
