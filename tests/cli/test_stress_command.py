import shlex

from command import nearclique
from nearclique.protocol import shingles


def test_a_seeded_slice_over_all_algorithms_is_clean():
    ran = nearclique("stress", "stress-all", "--runs", 60, "--seed", 600)
    assert (ran.status, ran.out[:43]) == (0, "60 stress runs from seed 600: no divergence")


def test_a_failure_prints_the_command_that_replays_it(tmp_path, monkeypatch):
    draws = []

    def by_order_of_waking(n, _):
        draws.append(None)
        return (len(draws) - 1) % n

    monkeypatch.setattr(shingles, "draw_shingle", by_order_of_waking)
    (path := tmp_path / "my scenario.yaml").write_text(
        "graph: {dataset: karate}\nalgorithm: shingles"
    )
    ran = nearclique("stress", path, "--runs", 1, "--seed", 3)
    assert ran.status == 1
    assert ran.out.startswith("divergence with seed 3")
    draws.clear()
    _, *replay = shlex.split(ran.out.splitlines()[1].removeprefix("Replay it: "))
    assert nearclique(*replay) == ran


def test_another_engine_is_refused(tmp_path):
    (path := tmp_path / "s.yaml").write_text("graph: {dataset: karate}\nengine: direct")
    ran = nearclique("stress", path)
    assert (ran.status, "Leave engine out" in ran.err) == (2, True)
