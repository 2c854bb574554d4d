# Lemma 5.1: a sample S takes O(2^|S|) rounds. Each bound below is 20 + 0.75·2^|S|.
# All of S lies in one clique, which is the worst case: a single component.
name: "The price of a larger sample: rounds against 2^|S|"
graph: {generator: planted, n: 60, size: 30, background: 0.1}
algorithm: paper
epsilon: 0.2
expect: {size_at_least: 24}
cases:
  - {name: "|S| = 2", samples: [[0, 1]], expect: {rounds_at_most: 23}}
  - {name: "|S| = 4", samples: [[0, 1, 2, 3]], expect: {rounds_at_most: 32}}
  - {name: "|S| = 6", samples: [[0, 1, 2, 3, 4, 5]], expect: {rounds_at_most: 68}}
  - {name: "|S| = 8", samples: [[0, 1, 2, 3, 4, 5, 6, 7]], expect: {rounds_at_most: 212}}
  - {name: "|S| = 10", samples: [[0, 1, 2, 3, 4, 5, 6, 7, 8, 9]], expect: {rounds_at_most: 788}}
