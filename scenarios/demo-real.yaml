# Who appears with whom in Victor Hugo's novel, from the data that networkx ships.
# No group here is a large share of the 77 characters, so one sampling often misses.
# Several versions and a generous ε make up for that.
name: The closest circle in Les Misérables
graph: {dataset: les_miserables}
algorithm: paper
epsilon: 0.25
sample_size: 5
versions: 4
min_size: 4
expect:
  size_at_least: 7
  density_at_least: 0.85
