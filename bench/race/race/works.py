"""Generates a works that uses every feature of the plant model and of routings.

It has a hall for each 2,000 operations. Each order is cut, turned, pressed, washed, painted, baked, assembled and
packed, and some are packed in the next hall, so that the halls form one problem.
"""

from random import Random

from race.instances import Json

STEPS = 8
ORDERS_PER_HALL = 250
DAY = 24 * 60
#: The orders of a hall arrive over this many days, which loads its presses and its paint booth to about 85 %.
DAYS = 28
COLOURS = ("white", "grey", "red", "black")
WEEKDAYS = ["mon", "tue", "wed", "thu", "fri"]

CALENDARS: list[Json] = [
    {
        "id": "two shifts",
        "shifts": [{"days": WEEKDAYS, "from": "06:00", "to": "22:00"}],
        "closed": ["2027-03-26"],
        "open": [{"from": "2027-03-13T06:00", "to": "2027-03-13T14:00"}],
    },
    {"id": "office", "shifts": [{"days": WEEKDAYS, "from": "08:00", "to": "16:00"}]},
    {
        "id": "rota",
        "cycle": {"start": "2027-03-01", "days": 8},
        "shifts": [{"cycle_days": [1, 2, 3, 4, 5, 6, 7], "from": "00:00", "to": "24:00"}],
    },
]


def item_setup(item: int) -> int:
    return 10 + item * 7 % 25


def _resources(hall: str, items: int, own_setups: bool) -> list[Json]:
    def some(kind: str, count: int, **fields: object) -> list[Json]:
        return [{"id": f"{hall} {kind} {number}", "calendar": "two shifts", **fields} for number in range(count)]

    by_item: Json = {"initial_family": "item 0"}
    if not own_setups:
        pairs = [(one, other) for one in range(items) for other in range(items) if one != other]
        by_item["setups"] = [{"from": f"item {a}", "to": f"item {b}", "duration": item_setup(b)} for a, b in pairs]
    darker = [(a, b) for number, a in enumerate(COLOURS) for b in COLOURS[number + 1 :]]
    saws = some("saw", 2)
    saws[1] |= {"efficiency": 0.8, "cost_rate": 1}
    window = {"from": "2027-03-15", "to": "2027-03-19", "capacity": 2}
    return [
        *saws,
        *some("lathe", 3, cost_rate=2, **by_item),
        *some("operator", 4),
        *some("press", 2, setup_demands={f"{hall} setter 0": 1}, **by_item),
        *some("setter", 1),
        *some("mould", 4, held_in_setup=True),
        *some("washer", 2, blocking=True),
        *some("booth", 1, default_setup=25, setups=[{"from": a, "to": b, "duration": 8} for a, b in darker]),
        {"id": f"{hall} oven", "calendar": "rota", "batch": True, "capacity": 6},
        *some("fitters", 1, capacity=3, capacity_windows=[window]),
        *some("packing", 1),
    ]


def order(name: str, hall: str, packing_hall: str, random: Random, items: int = 20, own_setups: bool = True) -> Json:
    """Without dates, and without the frames that orders make for each other."""
    # Drawn alike for any number of items, so that the plants differ in nothing else.
    item = int(random.random() * items)
    family, operator = f"item {item}", f"{hall} operators"

    def set_up(machine: str) -> Json:
        return {"family": family} | ({"setup": {f"{hall} {machine}": item_setup(item)}} if own_setups else {})

    def made_or_bought(demands: Json, per_piece: float, days: int) -> list[Json]:
        bought = {"id": "buy", "duration": days * DAY, "per_piece": 0, "cost": 900, "meta": {"supplier": "outside"}}
        return [{"id": "make", "per_piece": per_piece, "demands": demands}, bought]

    quantity = random.randint(10, 60)
    steel = {f"{hall} steel": quantity / 8}
    operations: list[Json] = [
        {"per_piece": "PT90S", "demands": {f"{hall} saws": 1}, "consumes": steel, "pausable": True},
        {"per_piece": 2.5, "demands": {f"{hall} lathes": 1, operator: 1}, "transfer_lots": 4, "pausable": True}
        | set_up("lathes"),
        {"per_piece": 2, "demands": {f"{hall} presses": 1, f"{hall} mould {item % 4}": 1}, "pausable": True}
        | set_up("presses"),
        {"duration": random.randint(15, 30), "demands": {f"{hall} washers": 1}},
        {"duration": 10, "per_piece": 1, "demands": {f"{hall} booth 0": 1}, "family": random.choice(COLOURS)}
        | {"max_wait": 240, "wait_calendar": "two shifts"},
        {"duration": random.choice((120, 180)), "demands": {f"{hall} oven": random.randint(1, 3)}}
        | {"family": random.choice(("warm", "hot"))},
        {"modes": made_or_bought({f"{hall} fitters 0": 1, operator: 1}, 1.5, 3), "min_wait": "PT30M", "pausable": True},
        {"modes": made_or_bought({f"{packing_hall} packing 0": 1}, 0.75, 1)},
    ]
    steps = [{"id": str(10 * number + 10), **operation} for number, operation in enumerate(operations)]
    return {"id": name, "quantity": quantity, "same_mode": True, "operations": steps}


def request(operations: int, seed: int = 0, items: int = 20, own_setups: bool = True) -> Json:
    """With `own_setups` false, the same problem is said by pairs of families."""
    random, count = Random(f"works {operations} {seed}"), max(1, operations // STEPS)
    halls = [f"H{number}" for number in range(-(-count // ORDERS_PER_HALL))]
    days = max(2, DAYS * count // (ORDERS_PER_HALL * len(halls)))
    orders: list[Json] = []
    links: list[Json] = []
    for number in range(count):
        turn, hall = divmod(number, len(halls))
        packing = halls[(hall + (turn % 10 == 0)) % len(halls)]
        new = order(f"WO-{number}", halls[hall], packing, random, items, own_setups)
        release = number * days // count * DAY
        new |= {"release": release, "due": release + random.randint(2, 7) * DAY, "weight": random.choice((1, 1, 3))}
        if turn % 12 == 0:
            new["operations"][6]["produces"] = {f"{halls[hall]} frames": 1}
        elif turn % 12 == 6:
            new["operations"][6]["consumes"] = {f"{halls[hall]} frames": 1}
        elif turn % 12 == 9:
            ends = {"from": {"order": orders[-len(halls)]["id"]}, "to": {"order": new["id"], "operation": "80"}}
            links.append({**ends, "min_lag": 60, "calendar": "office"})
        elif turn % 12 == 11:
            new |= {"reject_cost": 2_000_000, "earliness_weight": 1}
        orders.append(new)

    kinds = {"saws": ("saw", 2), "lathes": ("lathe", 3), "presses": ("press", 2), "washers": ("washer", 2)}
    groups = [
        {"id": f"{hall} {name}", "members": [f"{hall} {kind} {number}" for number in range(size)]}
        | ({"sticky": True} if name == "operators" else {})
        for hall in halls
        for name, (kind, size) in (kinds | {"operators": ("operator", 4)}).items()
    ]
    deliveries = [{"at": week * 7 * DAY, "amount": 300.5} for week in range(1, 6)]
    problem = {
        "time": {"start": "2027-03-08T00:00", "zone": "Europe/Berlin", "unit": "minute"},
        "calendars": CALENDARS,
        "resources": [resource for hall in halls for resource in _resources(hall, items, own_setups)],
        "groups": groups,
        "materials": [{"id": f"{hall} steel", "stock": 320, "supplies": deliveries} for hall in halls]
        + [{"id": f"{hall} frames"} for hall in halls],
        "moves": [{"from": f"{hall} saws", "to": f"{hall} lathes", "duration": 15} for hall in halls]
        + [{"from": f"{hall} oven", "duration": 10} for hall in halls],
        "orders": orders,
        "precedences": links,
        "objective": {"total_tardiness": 100, "makespan": 1, "total_setup_time": 10, "total_cost": 1},
    }
    return {"name": f"Works of {count * STEPS} operations", "problem": problem}
