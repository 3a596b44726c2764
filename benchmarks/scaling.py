"""How a study scales with workers and with the number of runs.

python -m benchmarks.scaling
"""

from benchmarks.processes import timed

if __name__ == "__main__":
    timed("compare", "--set", "days=12")  # compiles, if need be
    one, two = (timed("compare", "--replications", 32, "--workers", workers) for workers in (1, 2))
    print(
        f"64 runs: {one.seconds:.1f} s on one worker, {two.seconds:.1f} s on two: "
        f"{one.seconds / two.seconds:.2f} times as fast"
    )
    few, many = (timed("compare", "--policies", "fcfs,spt", "--replications", count) for count in (200, 2000))
    print(
        f"400 runs: {few.seconds:.1f} s, 4,000: {many.seconds:.1f} s: {many.seconds / few.seconds:.1f} times"
    )
    growth = 1000 * (many.megabytes - few.megabytes) / 3600
    print(f"coordinator: {few.megabytes:.0f} MB, then {many.megabytes:.0f} MB: {growth:.1f} kB per run")
