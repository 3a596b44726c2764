"""Small scenarios, as the tables of a file."""

from scenarios.library.lookup import open_source
from scenarios.traffic.preparing import CaseMaker


def queue(berths=3, occupancy=0.7, days=60, **more):
    """The M/M/c queue with a mean handling time of 10 h."""
    return {
        "days": days,
        "berths": [{"name": f"B{number}"} for number in range(berths)],
        "ship_classes": [{"name": "ship", "handling_hours": {"distribution": "exponential", "mean": 10}}],
        "arrivals": {"occupancy": occupancy},
        **more,
    }


def case_of(scenario=None, changes=None):
    return CaseMaker(open_source(scenario), changes).case()


def write_log(folder, calls=200):
    """A ship every 12 h that waits 1 h and stays 6 to 10 h, with a scenario of one berth for it."""
    lines = ["vessel,arrival,berthed,departed,class,length_m"]
    for number in range(calls):
        day, hour = f"2025-{1 + number // 56:02}-{1 + number // 2 % 28:02}", 12 * (number % 2)
        times = [f"{day} {hour + later:02}:00" for later in (0, 1, 7 + number % 5)]
        lines.append(",".join([f"Ship {number}", *times, "big" if number % 4 else "small", "150"]))
    (folder / "log.csv").write_text("\n".join(lines))
    (folder / "log.toml").write_text('format = 1\nberths = [{ name = "A" }]\n[calls]\nfile = "log.csv"\n')
    return folder / "log.toml"


def crane_quay(**more):
    """980 m and 8 cranes, for ships of 180 m that take 10 h with two cranes and 19 h with one."""
    depths = [{"to_m": 380, "depth_m": 10}, {"to_m": 980, "depth_m": 15}]
    cranes = {"cranes": 8, "crane_moves_per_hour": 20, "crane_exponent": 1, "fixed_hours": 1}
    return {
        "days": 30,
        "quays": [{"name": "Main", "length_m": 980, "clearance_m": 20, "depths": depths, **cranes}],
        "ship_classes": [{"name": "ship", "length_m": 180, "draft_m": 9, "moves": 360, "cranes": [1, 2]}],
        "arrivals": {"occupancy": 0.5},
        **more,
    }
