"""The `nearclique` command, a module per sub-command."""
