"""Trains treebench's boosted trees and LightGBM on the same events, and times both.

    pip install lightgbm numpy
    python3 benches/lightgbm_peer.py $CORPORA/craft/train $CORPORA/craft/dev
"""

import argparse
import json
import subprocess
import tempfile
import time
from pathlib import Path

import lightgbm
import numpy as np
from numpy.typing import NDArray


def read_events(path: Path, features: int) -> tuple[NDArray[np.float32], NDArray[np.uint16]]:
    table = np.fromfile(path, dtype="<u2").reshape(-1, features + 1)
    return np.ascontiguousarray(table[:, :-1], dtype=np.float32), table[:, -1]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("train")
    parser.add_argument("test")
    parser.add_argument("--treebench", default="target/release/treebench")
    parser.add_argument("--rounds", type=int, default=100, help="LightGBM's rounds")
    arguments = parser.parse_args()

    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        command = [arguments.treebench, "experiment", "boosting", "--events", scratch]
        subprocess.run([*command, "--train", arguments.train, "--test", arguments.test], check=True)
        schema = json.loads((folder / "schema.json").read_text())
        unordered: list[bool] = schema["unordered"]
        train_rows, train_classes = read_events(folder / "train.u16", len(unordered))
        test_rows, test_classes = read_events(folder / "test.u16", len(unordered))

    # Column sampling as in treebench.
    settings = {"objective": "multiclass", "num_class": schema["classes"], "feature_fraction": 0.3}
    settings |= {"lambda_l2": 1.0, "force_col_wise": True, "verbose": -1}
    categorical = [column for column, is_unordered in enumerate(unordered) if is_unordered]
    started = time.perf_counter()
    events = lightgbm.Dataset(train_rows, train_classes, categorical_feature=categorical)
    booster = lightgbm.train(settings, events, arguments.rounds)
    training = time.perf_counter() - started

    started = time.perf_counter()
    probabilities = booster.predict(test_rows, num_threads=1)
    microseconds = (time.perf_counter() - started) * 1e6 / len(test_rows)
    accuracy = 100 * np.mean(probabilities.argmax(axis=1) == test_classes)
    loss = -np.mean(np.log(probabilities[np.arange(len(test_rows)), test_classes]))
    print(
        f"LightGBM {lightgbm.__version__}, {arguments.rounds} rounds: training {training:.1f} s, "
        f"accuracy {accuracy:.2f}, log loss {loss:.4f}, {microseconds:.2f} microseconds an event"
    )


if __name__ == "__main__":
    main()
