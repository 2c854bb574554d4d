"""The algorithms as pure logic: definitions, messages and steps. No trio, no I/O."""
