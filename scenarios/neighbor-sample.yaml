# The end of section 5: step 4f may be estimated from a sample of each vertex's neighbours.
# The paper gives no analysis. A member has about 120 neighbours here, and 3 of them are too few.
name: Estimating step 4f from sampled neighbours
graph: {generator: planted, n: 200, size: 100, density: 0.992, background: 0.2}
algorithm: paper
engine: direct
epsilon: 0.2
samples: [[0, 1, 2, 3]]
repeat: 20
expect: {size_at_least: 90, density_at_least: 0.95}
cases:
  - {neighbor_sample: 3, expect: {success_rate_at_most: 0.1}}
  - {neighbor_sample: 30, expect: {success_rate_at_least: 0.9}}
  - {neighbor_sample: 200}
