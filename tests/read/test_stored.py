"""Results that release 0.1.0 read from files and pickled, beside the names that it gave them."""

import gzip
import pickle
from pathlib import Path

import pytest

STORED = Path(__file__).parent / "stored" / "results_of_0.1.0.pickle.gz"
DESIGNS = {
    **dict.fromkeys(["w.csv", "w.parquet", "w.xlsx"], "knockoffs"),
    **dict.fromkeys(["x.pin", "x.pep.xml", "x.mzid", "msgf.tsv", "own.csv"], "one decoy"),
    "decoys.csv": "several decoys",
}


@pytest.mark.parametrize("name", DESIGNS)
def test_they_open_with_their_names(name):
    result, names = pickle.loads(gzip.decompress(STORED.read_bytes()))[name]
    competition, source = result.competition, result.competition.source
    found = {key: column.tolist() for key, column in source.names(competition.indices).items()}
    assert found == names
    assert source.design == DESIGNS[name]
    assert f"We ranked {len(competition)} " in result.methods()
    assert name in source.describe()
    assert len(result.to_dataframe()) == result.n_discoveries
