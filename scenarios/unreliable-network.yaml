# The α synchronizer carries the algorithm to a network that delays, reorders, loses and repeats
# packets, and in which one link is down for a while. The set is the one that the barrier gives.
name: The karate club on an unreliable network
graph: {dataset: karate}
network:
  synchronizer: alpha
  delay: [1, 30]
  loss: 0.2
  duplicate: 0.1
  outages:
    - {link: [0, 1], start: 100, end: 2000}
expect:
  includes: [[0, 1, 2, 3, 7, 13]]
