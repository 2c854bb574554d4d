# Corollary 2.2: for a near-clique of linear size, the rounds do not depend on n.
# The sample is fixed, n grows sixteenfold, and one bound on the rounds serves every size.
name: "Constant time: rounds against n"
graph: {generator: planted, density: 0.992, background: 0.1}
algorithm: paper
epsilon: 0.2
samples: [[0, 1, 2, 3, 4]]
expect: {rounds_at_most: 45, density_at_least: 0.95}
cases:
  - {graph: {n: 50, size: 25}, expect: {size_at_least: 20}}
  - {graph: {n: 100, size: 50}, expect: {size_at_least: 40}}
  - {graph: {n: 200, size: 100}, expect: {size_at_least: 80}}
  - {graph: {n: 400, size: 200}, expect: {size_at_least: 160}}
  - {graph: {n: 800, size: 400}, expect: {size_at_least: 320}}
