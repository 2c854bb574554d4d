from fractions import Fraction
from itertools import combinations

import networkx as nx
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import nearclique
from graphs import planted, sets, small_graphs, with_high_ids
from nearclique.protocol.refined import rules, search
from recovery import worst_recovery


def assert_promises(graph, result, epsilon, min_size=3, min_attachment=0):
    seen = set()
    for clique in result.cliques:
        inside, size = graph.subgraph(clique.members), clique.size
        weakest = min(degree for _, degree in inside.degree)
        assert seen.isdisjoint(clique.members)
        assert size == len(inside) >= min_size
        assert nx.is_connected(inside)
        assert 2 * inside.size() >= (1 - Fraction(epsilon)) * size * (size - 1)
        assert weakest >= Fraction(min_attachment) * (size - 1)
        assert clique.label == min(clique.members)
        if size > 1:
            assert clique.density == pytest.approx(nx.density(inside))
            assert clique.attachment == pytest.approx(weakest / (size - 1))
        seen |= clique.members
    assert seen == {v for v, label in result.labels.items() if label is not None}


@settings(max_examples=200)
@given(
    small_graphs(30),
    st.fractions(0, Fraction(1, 2), max_denominator=20),
    st.sampled_from([0, 0, "1/3", "3/4", 1]),
    st.integers(1, 5),
    st.sampled_from([1, 8]),
    st.sampled_from([7, 16, 300]),
    st.sampled_from([0, 0, 120]),
    st.integers(0, 99),
)
@example(nx.empty_graph(0), 0, 0, 3, 8, 16, 0, 0)
@example(nx.path_graph(9), Fraction(1, 2), 0, 3, 8, 16, 0, 0)
def test_every_promise_holds_on_both_engines(
    graph, epsilon, min_attachment, min_size, versions, bandwidth, first_id, seed
):
    graph = with_high_ids(graph, first_id)
    promised = {"epsilon": epsilon, "min_size": min_size, "min_attachment": min_attachment}
    options = {**promised, "versions": versions, "seed": seed}
    actors = nearclique.find(graph, bandwidth=bandwidth + bool(first_id), **options)
    assert_promises(graph, actors, **promised)
    assert actors.complete
    assert actors.stats.max_link_bits <= actors.stats.budget_bits
    assert actors.cliques == nearclique.find(graph, engine="direct", **options).cliques


@given(small_graphs(30), st.integers(1, 45), st.integers(0, 99))
def test_a_cut_run_keeps_the_promises(graph, limit, seed):
    cut = nearclique.find(graph, epsilon=0.2, max_rounds=limit, seed=seed)
    assert_promises(graph, cut, "1/5")
    if cut.complete:
        assert cut.cliques == nearclique.find(graph, epsilon=0.2, seed=seed).cliques


def test_a_run_cut_in_its_second_pass_reports_the_first():
    graph = nx.karate_club_graph()
    rounds = nearclique.find(graph).stats.rounds
    results = [nearclique.find(graph, max_rounds=limit) for limit in range(1, rounds + 1)]
    for result in results:
        assert_promises(graph, result, "1/10")
    assert {(r.complete, bool(r.cliques)) for r in results} == {
        (False, False),
        (False, True),
        (True, True),
    }


@pytest.mark.parametrize("seed", range(5))
def test_the_karate_club_gives_its_best_set(seed):
    assert sets(nearclique.find(nx.karate_club_graph(), seed=seed))[0] == (0, [0, 1, 2, 3, 7, 13])


def test_it_matches_an_exhaustive_search_on_small_graphs():
    def largest(graph):
        return next(
            size
            for size in range(12, 0, -1)
            for members in combinations(graph, size)
            if 10 * sum(v in graph[u] for u, v in combinations(members, 2)) >= 4 * size * (size - 1)
        )

    for seed in range(10):
        graph = nx.gnp_random_graph(12, 0.55, seed=seed)
        assert nearclique.find(graph, epsilon=0.2).cliques[0].size == largest(graph)


@pytest.mark.parametrize("seed", range(4))
def test_ten_planted_sets_are_each_recovered(seed):
    assert worst_recovery(seed) >= 0.9


def test_min_attachment_prevents_padding():
    graph = nx.complete_graph(30)
    graph.add_edges_from((v, 30 + v) for v in range(5))
    (padded,) = nearclique.find(graph).cliques
    (tight,) = nearclique.find(graph, min_attachment=0.5).cliques
    assert (padded.size, padded.attachment) == (31, 1 / 30)
    assert (tight.size, tight.attachment) == (30, 1)


def test_a_set_that_loses_a_borrowed_vertex_stands_again():
    graph = nx.complete_graph(12)
    graph.add_edges_from(combinations(range(11, 20), 2))
    found = sets(nearclique.find(graph, epsilon=0))
    assert found == [(0, list(range(12))), (12, list(range(12, 20)))]


@pytest.mark.parametrize("engine", ["actors", "direct"])
def test_no_root_takes_in_all_neighbors_of_a_hub(engine, monkeypatch):
    sizes = []
    monkeypatch.setattr(rules, "ROOM", 40)
    real = search._Set.__init__
    monkeypatch.setattr(
        search._Set,
        "__init__",
        lambda self, g, *rest: (sizes.append(len(g)), real(self, g, *rest))[1],
    )
    # Three hubs that all the others know: each hub is sampled, and everybody applies to them.
    graph = nx.complete_bipartite_graph(3, 400)
    graph.add_edges_from(combinations(range(3), 2))
    result = nearclique.find(graph, engine=engine, versions=40)
    assert result.cliques[0].size == 5
    assert 40 < max(sizes) <= 40 + 5


def test_turning_applicants_away_is_the_same_on_both_engines(monkeypatch):
    monkeypatch.setattr(rules, "ROOM", 4)
    graph = planted(70, 14, 0.9, 0.3)
    assert nearclique.find(graph).cliques == nearclique.find(graph, engine="direct").cliques


def test_min_size_does_not_hide_a_set_that_only_the_second_pass_can_reach():
    graph = nx.complete_graph(30)
    graph.add_edge(0, 30)
    assert [clique.size for clique in nearclique.find(graph, min_size=31).cliques] == [31]
