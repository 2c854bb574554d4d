# Corollary 2.3: a clique of n / log log n vertices is found almost whole, and ever more nearly so.
# Each case asks for (1 - ε) of the clique, with ε falling. Since log₂ log₂ n only moves from
# 3 to 3.6 here, this agrees with the corollary but is no test of its asymptotics.
name: A clique of slightly sublinear size
graph: {generator: planted, background: 0.02}
algorithm: paper
engine: direct
sample_size: 10
repeat: 10
expect: {density_at_least: 0.99, success_rate_at_least: 0.6}
cases:
  - {graph: {n: 256, size: 86}, epsilon: 0.2, expect: {size_at_least: 69}}
  - {graph: {n: 1024, size: 309}, epsilon: 0.1, expect: {size_at_least: 279}}
  - {graph: {n: 4096, size: 1143}, epsilon: 0.05, expect: {size_at_least: 1086}}
