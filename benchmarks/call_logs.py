"""How fast logs import, and how well the inferred quay and the fit stand in for real ones.

python -m benchmarks.call_logs speed
python -m benchmarks.call_logs speed-against CHECKOUT
python -m benchmarks.call_logs real FOLDER
python -m benchmarks.call_logs recovery
"""

import os
import sys
import zipfile
from collections import Counter
from collections.abc import Iterator
from datetime import datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pandas as pd

import berthwise
from benchmarks.processes import timed

_REAL: dict[str, dict[str, Any]] = {
    "casablanca-export.csv": {
        "where": ["Type Navire=PORTE CONTENEUR"],
        "since": "2024-01-01",
        "until": "2024-12-31",
    },
    "barcelona-2023.csv": {"where": ["VAIXELLTIPUS=Portacontenidors"]},
    "busan-2024.xlsx": {},
    "busan-schedule.csv": {},
    "virginia-schedule.csv": {},
}
_Call = tuple[str, list[datetime], int, float]


def _calls(count: int) -> Iterator[_Call]:
    """Vessel, the three times, berth and length."""
    rng = np.random.default_rng(1)
    minutes = np.column_stack([np.cumsum(rng.integers(1, 20, count)), *rng.integers(60, 2000, (2, count))])
    for number, offsets in enumerate(minutes.cumsum(axis=1).tolist()):
        times = [datetime(2005, 1, 1) + timedelta(minutes=offset) for offset in offsets]
        yield f"SEÑORA {number % 5000}", times, number % 200, 100 + number % 2999 / 10


def _write_clean(path: Path, count: int) -> None:
    with path.open("w", encoding="utf-8") as file:
        file.write("call,vessel,arrival,berthed,departed,berth,length_m\n")
        for number, (vessel, times, berth, length) in enumerate(_calls(count)):
            file.write(f"{number},{vessel},{','.join(map(str, times))},{berth},{length:.1f}\n")


def _write_export(path: Path, count: int) -> None:
    """Thirty columns in cp1252, with split day-first dates, decimal commas and one bad row in a hundred."""
    times_headers = [
        f"{part} {name}" for name in ("arrivée", "accostage", "départ") for part in ("Date", "Heure")
    ]
    with path.open("w", encoding="cp1252") as file:
        print(
            "Escales\n\nNavire",
            *times_headers,
            "Poste;Longueur",
            *(f"Note {n}" for n in range(21)),
            sep=";",
            file=file,
        )
        for number, (vessel, times, berth, length) in enumerate(_calls(count)):
            cells = [f"{time:%d/%m/%Y;%H:%M}" for time in (times if number % 100 else times[::-1])]
            metres = f"{length:.1f}".replace(".", ",")
            print(vessel, *cells, berth, metres, *["some remark"] * 21, sep=";", file=file)


def _write_workbook(path: Path, count: int) -> None:
    """Nine columns, with times as serial numbers."""
    main = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
    links = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"

    def relation(kind: str, target: str) -> str:
        return (
            f'<Relationships><Relationship Id="a" Type="{links}/{kind}" Target="{target}"/></Relationships>'
        )

    def row(number: int, values: list[Any]) -> bytes:
        cells = (
            f'<c r="{column}{number}" t="str"><v>{value}</v></c>'
            if isinstance(value, str)
            else f'<c r="{column}{number}"><v>{value}</v></c>'
            for column, value in zip("ABCDEFGHI", values, strict=True)
        )
        return f'<row r="{number}">{"".join(cells)}</row>'.encode()

    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book:
        book.writestr("_rels/.rels", relation("officeDocument", "xl/workbook.xml"))
        book.writestr("xl/_rels/workbook.xml.rels", relation("worksheet", "worksheets/sheet1.xml"))
        sheets = '<sheets><sheet name="Calls" sheetId="1" r:id="a"/></sheets>'
        book.writestr("xl/workbook.xml", f'<workbook {main} xmlns:r="{links}">{sheets}</workbook>')
        with book.open("xl/worksheets/sheet1.xml", "w") as sheet:
            sheet.write(f"<worksheet {main}><sheetData>".encode())
            sheet.write(row(1, ["Vessel", "ATA", "ATB", "ATD", "Berth", "LOA", "Draft", "Moves", "Agent"]))
            for number, (vessel, times, berth, length) in enumerate(_calls(count), 2):
                serials = [(time - datetime(1899, 12, 30)) / timedelta(days=1) for time in times]
                sheet.write(row(number, [vessel, *serials, berth, length, 9.5, 800, "Agent"]))
            sheet.write(b"</sheetData></worksheet>")


_WRITERS = {"clean.csv": _write_clean, "export.csv": _write_export, "workbook.xlsx": _write_workbook}


def speed(folder: Path, kinds: list[str]) -> None:
    """Import 100,000 and 1,000,000 rows of each kind of file, start-up and writing included."""
    for name in kinds or _WRITERS:
        seconds = []
        for count in (100_000, 1_000_000):
            _WRITERS[name](folder / name, count)
            cost = timed("import", folder / name, "--out", folder / "out.csv")
            seconds.append(cost.seconds)
            size = (folder / name).stat().st_size / 1e6
            print(
                f"{name}, {size:.0f} MB: {cost.seconds:.1f} s, {cost.megabytes:.0f} MB. "
                f"{cost.output.split(';')[0]}"
            )
        print(f"ten times the rows take {seconds[1] / seconds[0]:.1f} times as long")


def speed_against(folder: Path, other: Path, repeats: int = 3) -> None:
    """The least CPU time to import 100,000 rows here, over that of another checkout, run by turns."""

    def cpu_seconds(checkout: Path, log: Path) -> float:
        before = os.times()
        out = folder / f"{checkout.name}.csv"
        timed("import", log, "--out", out, env=os.environ | {"PYTHONPATH": str(checkout)})
        after = os.times()
        return after.children_user + after.children_system - before.children_user - before.children_system

    checkouts = Path(__file__).resolve().parents[1], other.resolve()
    for name, write in _WRITERS.items():
        write(folder / name, 100_000)
        turns = [[cpu_seconds(checkout, folder / name) for checkout in checkouts] for _ in range(repeats)]
        here, there = np.min(turns, axis=0)
        print(f"{name}: {here:.2f} s against {there:.2f} s, a ratio of {here / there:.2f}", flush=True)


def _fcfs_wait(scenario: Any, replications: int = 1) -> float:
    calls = berthwise.run(scenario, policy="fcfs", workers=1, replications=replications).calls
    return float(calls.loc[calls["warmup"] == 0, "wait_h"].mean())


def real(folder: Path, logs: Path) -> None:
    """The mean wait in each log, under FCFS on its inferred quay, and under FCFS in its fitted scenario."""
    for name, options in _REAL.items():
        log = berthwise.import_log(logs / name, out=folder / "clean.csv", **options)
        fit = berthwise.fit(folder / "clean.csv")
        observed = (log.calls["berthed"] - log.calls["arrival"]).mean() / pd.Timedelta(hours=1)
        print(
            f"{name}: {log.counts}\n  {len(fit.scenario['berths'])} berths; observed {observed:.1f} h, "
            f"replayed {_fcfs_wait(folder / 'clean.csv'):.1f} h, fitted "
            f"{_fcfs_wait(fit.scenario, replications=50):.1f} h; {fit.scenario['arrivals']['pattern']}; "
            f"{dict(Counter(fit.quality['verdict']))}"
        )


def recovery(folder: Path, seeds: int = 20) -> None:
    """Fit the `calls.csv` of a simulated year of the mixed quay, under each arrival pattern."""
    true = berthwise.run("mixed-quay", policy="fcfs", replications=1, workers=1).summary["scenario"]
    # A log shows only handling divided by speed, so both are put on the fit's scale: the fastest berth is 1.
    fastest = max(berth["speed"] for berth in true["berths"])
    means = {ships["name"]: ships["handling_hours"]["mean"] / fastest for ships in true["ship_classes"]}
    speeds = {berth["name"]: berth["speed"] / fastest for berth in true["berths"]}
    for pattern in ("poisson", "erlang", "bunched", "seasonal", "liner"):
        found, mean_errors, speed_errors = [], [], []
        for seed in range(seeds):
            changes = {"days": 365, "arrivals.pattern": pattern}
            study = berthwise.run(
                "mixed-quay", policy="fcfs", replications=1, workers=1, seed=seed, set=changes
            )
            study.calls.to_csv(folder / "calls.csv", index=False)
            fit = berthwise.fit(folder / "calls.csv").scenario
            found.append(fit["arrivals"]["pattern"])
            mean_errors += [
                ships["handling_hours"]["mean"] / means[ships["name"]] - 1 for ships in fit["ship_classes"]
            ]
            speed_errors += [berth.get("speed", 1) / speeds[berth["name"]] - 1 for berth in fit["berths"]]
        print(
            f"{pattern}: found in {found.count(pattern)} of {seeds}; mean absolute error of mean handling "
            f"{np.abs(mean_errors).mean():.1%}, of berth speed {np.abs(speed_errors).mean():.1%}"
        )


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        match sys.argv[1:]:
            case ["speed", *kinds]:
                speed(Path(scratch), kinds)
            case ["speed-against", checkout]:
                speed_against(Path(scratch), Path(checkout))
            case ["real", logs]:
                real(Path(scratch), Path(logs))
            case ["recovery"]:
                recovery(Path(scratch))
            case _:
                sys.exit(__doc__)
