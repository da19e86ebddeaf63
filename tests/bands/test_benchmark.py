from support import benchmark

import fdpbands as fb
from fdpbands._bands import calibration
from fdpbands._bands.crossing import crossing


def test_both_sides_take_turns_and_get_the_same_statistic(monkeypatch):
    monkeypatch.setattr(benchmark, "LEAST_SECONDS", 0)
    order = []

    def lane(name, seconds):
        return lambda: order.append(name) or seconds.pop(0)

    race = benchmark.Race(lane("ours", [1, 9, 2]), {"theirs": lane("theirs", [4, 3, 20])})
    (row,) = benchmark.measure(race)
    assert order == ["ours", "theirs", "theirs", "ours", "ours", "theirs"]
    assert (row["seconds"], row["baseline_seconds"]) == (2, 4)
    assert (row["lowest_ratio"], row["highest_ratio"]) == (0.1, 3)


def test_a_cold_run_calibrates_anew(monkeypatch):
    fb.prediction_band("ub", 50)
    passes = []
    monkeypatch.setattr(
        calibration, "crossing", lambda *a, **k: passes.append(1) or crossing(*a, **k)
    )
    benchmark.timed(lambda: fb.prediction_band("ub", 50))()
    assert not passes
    benchmark.timed(lambda: fb.prediction_band("ub", 50), cold=True)()
    assert passes
