# What the theorem does not cover. A member of T(X) must know all but ε of K(X), itself included,
# and no vertex is its own neighbour. So K(X) needs 1/ε vertices, and paper misses even the
# perfect cliques of five in Zachary's karate club.
name: Groups too small for the paper's algorithm
graph: {dataset: karate}
engine: direct
epsilon: 0.1
repeat: 100
cases:
  - {algorithm: paper, expect: {sets_at_most: 0}}
  - {algorithm: refined, expect: {size_at_least: 5, density_at_least: 0.9}}
