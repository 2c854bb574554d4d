"""What each step of each algorithm does, in a sentence or two."""

CAPTIONS = {
    "paper": {
        "sample": "Each vertex tosses a coin. Those that land in the sample S tell their "
        "neighbours.",
        "tree": "Sampled vertices flood the smallest ID they know. Each component of S gets a "
        "tree, with its smallest ID as the root.",
        "ids": "The component's IDs go up to the root and back down, so that all can list its "
        "subsets X in the same order.",
        "announce": "The component introduces itself to its neighbours, and each hangs itself on "
        "the tree.",
        "k_vectors": "For every subset X, a participant tells its neighbours whether it is in "
        "K(X): adjacent to almost all of X.",
        "k_counts": "The members of every K(X) are counted up the tree, a few counts a round.",
        "k_sizes": "The root sends every size |K(X)| back down.",
        "k_relay": "Members of K(X) repeat its size to their neighbours. One that is adjacent to "
        "almost all of K(X) is in T(X).",
        "t_counts": "The members of every T(X) are counted up the tree.",
        "t_size": "The root picks the X with the largest T(X) as its candidate, and announces "
        "that size.",
        "vote": "Each participant acknowledges the largest candidate it has heard of, and aborts "
        "the others.",
        "verdict": "One abort ends a candidate. Otherwise the root announces X, and the members "
        "of T(X) take the root's name as their label.",
    },
    "refined": {
        "cores": "Neighbours swap their degrees, then an estimate of their core number: how "
        "dense their surroundings are.",
        "sample": "A vertex tosses coins, with worse odds the denser its surroundings. If sampled, "
        "it becomes a root and invites its well-connected neighbours to its tree.",
        "roster": "Each vertex tells its neighbours of higher degree which trees it is on, so one "
        "end of every edge knows in which trees that edge lies.",
        "edges": "The edges among a tree's vertices flow up to its root.",
        "propose": "The root searches those edges for a near-clique, and tells each vertex whether "
        "it is in this candidate.",
        "vote": "A member acknowledges its largest undecided candidate. Once it belongs to a "
        "winner, it aborts all others.",
        "verdict": "A candidate without an abort wins. Any other drops the members that are taken, "
        "and stands again if a near-clique is left.",
        "announce": "The second pass begins, in round 16, 32, 64, …: members of the winning "
        "sets tell their neighbours.",
        "apply": "Outsiders who know enough members of a winner apply to it. The best applications "
        "go up to its root.",
        "admit": "The root admits the best applicants to its tree, for a second and more thorough "
        "search.",
        "label": "The root of each final winner tells the members their label: the smallest ID "
        "among them.",
    },
    "shingles": {
        "shingle": "Each vertex draws a random number and tells its neighbours.",
        "label": "Each vertex takes as its leader whoever drew the smallest number around it. "
        "Those with one leader form a candidate.",
        "degree": "Each vertex tells its leader how many of its neighbours chose that leader too.",
        "verdict": "The leader adds up those degrees. Its set survives if it is large and dense "
        "enough.",
    },
    "neighbors": {
        "neighbors": "Each vertex sends its whole list of neighbours, however far that exceeds the "
        "budget.",
        "propose": "Each vertex finds a largest clique that it is in, and tells its neighbours.",
        "vote": "Each vertex votes for the largest proposed clique that holds it. A clique wins if "
        "all its members vote for it.",
    },
}
