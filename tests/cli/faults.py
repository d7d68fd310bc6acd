"""The questions of tests/faults.tsv, on the nets of nets/faults."""

import csv
from typing import NamedTuple

from support import ROOT


class Fault(NamedTuple):
    name: str
    arguments: list
    value: float
    slack: float  # the relative error of the value


def faults():
    with open(ROOT / "tests/faults.tsv", encoding="utf-8") as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    return [
        Fault(
            f"{row['net'].split('.')[0]} {row['options'].partition('--measure ')[2].split()[0]}",
            [f"nets/faults/{row['net']}", *row["options"].split()],
            float(row["value"]),
            float(row["slack"]),
        )
        for row in rows
    ]
