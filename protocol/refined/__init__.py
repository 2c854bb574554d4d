"""`refined`: the paper's three stages, changed so that they answer on real graphs."""
