"""The vertex programs: protocol steps driven on the runtime's Node."""
