# Section 4.1: λ versions take at most λ times the rounds of one.
# Every version gets the same sample, so all of them queue for the same edges.
name: "Boosting: rounds grow at most linearly"
graph: {generator: planted, n: 60, size: 30, background: 0.1}
algorithm: paper
epsilon: 0.2
expect: {size_at_least: 24, sets_at_most: 1}
cases:
  - {name: 1 version, samples: [&S [0, 1, 2, 3, 4, 5]], expect: {rounds_at_most: 60}}
  - {name: 2 versions, samples: [*S, *S], expect: {rounds_at_most: 120}}
  - {name: 4 versions, samples: [*S, *S, *S, *S], expect: {rounds_at_most: 240}}
  - {name: 8 versions, samples: [*S, *S, *S, *S, *S, *S, *S, *S], expect: {rounds_at_most: 480}}
