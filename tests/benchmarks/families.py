"""Textbook integer programs with random data, written in PuLP as its users would write them.

They add what the public files lack: general integers, fixed charges, and variables with no upper
bound. Each family takes a random generator and a size.

    python -m tests.benchmarks.families FOLDER [SEED...]
"""

import math
import random
import sys
from itertools import combinations, product
from pathlib import Path

import pulp
from pulp import lpSum as total


def variables(name, *sizes, most=None):
    """Whole numbers from 0 up, by index or by tuple of indexes."""
    keys = range(sizes[0]) if len(sizes) == 1 else product(*map(range, sizes))
    spelled = (lambda key: key) if len(sizes) == 1 else lambda key: "_".join(map(str, key))
    return {key: pulp.LpVariable(f"{name}_{spelled(key)}", 0, most, "Integer") for key in keys}


def numbers(chance, count, low, high):
    return [chance.randint(low, high) for _ in range(count)]


def places(chance, count):
    return [(chance.uniform(0, 100), chance.uniform(0, 100)) for _ in range(count)]


def lot_sizing(chance, items, periods=12):
    """Items share one machine. Each run pays for a set-up, and stock is charged."""
    make, stock = variables("make", items, periods), variables("stock", items, periods)
    runs = variables("run", items, periods, most=1)
    demand = [numbers(chance, periods, 0, 100) for _ in range(items)]
    set_up, holding = numbers(chance, items, 100, 600), numbers(chance, items, 1, 4)
    yield total(set_up[i] * runs[i, t] + holding[i] * stock[i, t] for i, t in runs)
    for i, t in runs:
        yield (stock[i, t - 1] if t else 0) + make[i, t] == demand[i][t] + stock[i, t]
        yield make[i, t] <= sum(demand[i][t:]) * runs[i, t]
    for t in range(periods):
        yield total(make[i, t] for i in range(items)) <= 95 * items


def fixed_charge_transport(chance, sources):
    sinks = sources + sources // 2
    flow, used = variables("flow", sources, sinks), variables("used", sources, sinks, most=1)
    demand = numbers(chance, sinks, 10, 40)
    supply = [sum(demand) // sources + chance.randint(2, 15) for _ in range(sources)]
    yield total(chance.randint(3, 8) * flow[k] + chance.randint(50, 200) * used[k] for k in flow)
    for i in range(sources):
        yield total(flow[i, j] for j in range(sinks)) <= supply[i]
    for j in range(sinks):
        yield total(flow[i, j] for i in range(sources)) == demand[j]
    for i, j in flow:
        yield flow[i, j] <= min(supply[i], demand[j]) * used[i, j]


def warehouses(chance, sites):
    """Capacitated facility location with whole shipments, in its weak, aggregated form."""
    clients = 3 * sites
    ship, opened = variables("ship", sites, clients), variables("open", sites, most=1)
    here, there = places(chance, sites), places(chance, clients)
    demand = numbers(chance, clients, 5, 35)
    carriage = total(round(math.dist(here[i], there[j]) / 10, 2) * ship[i, j] for i, j in ship)
    yield carriage + total(chance.randint(300, 900) * each for each in opened.values())
    for i in opened:
        yield total(ship[i, j] for j in range(clients)) <= chance.randint(120, 260) * opened[i]
    for j in range(clients):
        yield total(ship[i, j] for i in opened) >= demand[j]


def network_design(chance, nodes):
    """One commodity flows from node 0 over links that must be built first."""
    spots = places(chance, nodes)
    near = [sorted(range(nodes), key=lambda j, a=a: math.dist(a, spots[j]))[1:5] for a in spots]
    arcs = {(i, j) for i in range(nodes) for j in [*near[i], (i + 1) % nodes]}
    arcs = sorted(arcs | {(j, i) for i, j in arcs})
    flow, built = variables("flow", len(arcs)), variables("built", len(arcs), most=1)
    demand = [0, *(chance.choice([0, chance.randint(1, 20)]) for _ in range(nodes - 1))]
    lengths = [round(math.dist(spots[i], spots[j])) for i, j in arcs]
    yield total(length * (flow[k] + 20 * built[k]) for k, length in enumerate(lengths))
    for node in range(1, nodes):
        signs = [(j == node) - (i == node) for i, j in arcs]
        yield total(sign * flow[k] for k, sign in enumerate(signs) if sign) == demand[node]
    for k in flow:
        yield flow[k] <= sum(demand) * built[k]


def product_mix(chance, products, resources=6):
    """The most profit, where making any of a product costs a set-up and means a least batch."""
    make, made = variables("make", products), variables("made", products, most=1)
    yield total(
        chance.randint(100, 600) * made[p] - chance.randint(800, 3000) / 100 * make[p] for p in make
    )
    for _ in range(resources):
        yield total(chance.randint(1, 12) * each for each in make.values()) <= 150 * products
    for p in make:
        yield make[p] <= chance.randint(60, 200) * made[p]
        yield make[p] >= chance.randint(5, 25) * made[p]


def cutting_stock(chance, widths):
    """How often to cut each pattern from a roll."""
    sizes, patterns = chance.sample(range(150, 700), widths), set()
    for _ in range(30 * widths):
        room, pattern = 1500, [0] * widths
        while fitting := [w for w in range(widths) if sizes[w] <= room]:
            pattern[w := chance.choice(fitting)] += 1
            room -= sizes[w]
        patterns.add(tuple(pattern))
    cut = variables("cut", len(patterns))
    yield total(cut.values())
    for w in range(widths):
        pieces = total(each[w] * cut[k] for k, each in enumerate(sorted(patterns)) if each[w])
        yield pieces >= chance.randint(10, 120)


def bin_packing(chance, items):
    sizes = numbers(chance, items, 20, 70)
    bins = sum(sizes) // 150 + 3
    put, used = variables("put", items, bins, most=1), variables("used", bins, most=1)
    yield total(used.values())
    for i in range(items):
        yield total(put[i, b] for b in used) == 1
    for b in used:
        yield total(sizes[i] * put[i, b] for i in range(items)) <= 150 * used[b]


def call_centre(chance, days):
    """How many agents start each shift, with a break in its middle. A missing agent is charged."""
    hours = 24 * days
    start, short = variables("start", hours, 3), variables("short", hours)
    lengths, wages = (4, 7, 9), (70, 100, 125)
    yield total(wages[k] * start[h, k] for h, k in start) + 60 * total(short.values())
    for h in range(hours):
        present = total(
            start[(h - ago) % hours, k]
            for k, length in enumerate(lengths)
            for ago in range(length)
            if k == 0 or ago != length // 2
        )
        yield present + short[h] >= round(22 - 15 * math.cos(h / 3.82)) + chance.randint(-4, 4)


def unit_commitment(chance, units, hours=24):
    power, on = variables("power", units, hours), variables("on", units, hours, most=1)
    started = variables("started", units, hours, most=1)
    most, fuel = numbers(chance, units, 60, 400), numbers(chance, units, 15, 40)
    idle, start = numbers(chance, units, 200, 900), numbers(chance, units, 300, 3000)
    yield total(
        fuel[u] * power[u, h] + idle[u] * on[u, h] + start[u] * started[u, h] for u, h in on
    )
    for h in range(hours):
        load = round(sum(most) * (0.55 - 0.25 * math.cos(h / 3.82) + chance.uniform(-0.03, 0.03)))
        yield total(power[u, h] for u in range(units)) == load
    for u, h in on:
        yield power[u, h] <= most[u] * on[u, h]
        yield power[u, h] >= most[u] // 3 * on[u, h]
        yield started[u, h] >= on[u, h] - (on[u, h - 1] if h else 0)
        yield total(started[u, t] for t in range(max(0, h - 2), h + 1)) <= on[u, h]


def trucks(chance, routes, kinds=4):
    """Whole trucks of several sizes carry each route's load, from a limited fleet."""
    sent, sizes = variables("sent", routes, kinds), (7, 12, 18, 26)
    lengths = numbers(chance, routes, 20, 300)
    yield total(lengths[r] * (10 + sizes[k] + chance.randint(0, 3)) * sent[r, k] for r, k in sent)
    for r in range(routes):
        yield total(sizes[k] * sent[r, k] for k in range(kinds)) >= chance.randint(15, 120)
    for k in range(kinds):
        yield total(sent[r, k] for r in range(routes)) <= routes * 5 // 4


def diet(chance, foods, nutrients=8):
    servings = variables("servings", foods, most=6)
    yield total(chance.randint(30, 450) / 100 * each for each in servings.values())
    for _ in range(nutrients):
        amount = total(chance.randint(0, 400) / 10 * each for each in servings.values())
        yield amount >= (least := chance.randint(300, 500))
        yield amount <= 1.5 * least


def capital_budget(chance, projects, years=4):
    funded = variables("funded", projects, most=1)
    outlays = [numbers(chance, projects, 10, 500) for _ in range(years)]
    worth = [sum(each) // 2 + chance.randint(0, 600) for each in zip(*outlays, strict=True)]
    yield -total(worth[p] * funded[p] for p in funded)
    for outlay in outlays:
        yield total(outlay[p] * funded[p] for p in funded) <= sum(outlay) * 2 // 5
    for _ in range(projects // 5):
        a, b = chance.sample(range(projects), 2)
        yield funded[a] <= funded[b] if chance.random() < 0.5 else funded[a] + funded[b] <= 1


def balanced_load(chance, jobs, machines=4):
    """The least makespan on machines that differ."""
    given, end = variables("given", jobs, machines, most=1), variables("end", 1)[0]
    yield total([end])
    for j in range(jobs):
        yield total(given[j, m] for m in range(machines)) == 1
    for m in range(machines):
        yield total(chance.randint(10, 100) * given[j, m] for j in range(jobs)) <= end


def job_shop(chance, jobs, machines=5):
    """The disjunctive model, with a big M."""
    begin, end = variables("begin", jobs, machines), variables("end", 1)[0]
    takes = {key: chance.randint(1, 20) for key in begin}
    yield total([end])
    for j in range(jobs):
        order = chance.sample(range(machines), machines)
        for m, after in zip(order, [*(begin[j, m] for m in order[1:]), end], strict=True):
            yield begin[j, m] + takes[j, m] <= after
    for (a, b), m in product(combinations(range(jobs), 2), range(machines)):
        first, big = pulp.LpVariable(f"first_{a}_{b}_{m}", cat="Binary"), sum(takes.values())
        yield begin[a, m] + takes[a, m] <= begin[b, m] + big * (1 - first)
        yield begin[b, m] + takes[b, m] <= begin[a, m] + big * first


def tour(chance, cities):
    """The travelling salesman, in the form of Miller, Tucker and Zemlin."""
    spots, rank = places(chance, cities), variables("rank", cities, most=cities - 1)
    go = {k: v for k, v in variables("go", cities, cities, most=1).items() if k[0] != k[1]}
    yield total(round(math.dist(spots[i], spots[j])) * go[i, j] for i, j in go)
    for city, side in product(range(cities), (0, 1)):
        yield total(each for key, each in go.items() if key[side] == city) == 1
    for i, j in go:
        if i and j:
            yield rank[i] - rank[j] + cities * go[i, j] <= cities - 1


def medians(chance, towns):
    spots = places(chance, towns)
    served, opened = variables("served", towns, towns, most=1), variables("open", towns, most=1)
    people = numbers(chance, towns, 1, 50)
    yield total(people[i] * round(math.dist(spots[i], spots[j])) * served[i, j] for i, j in served)
    yield total(opened.values()) == towns // 8
    for i in opened:
        yield total(served[i, j] for j in opened) == 1
    for i, j in served:
        yield served[i, j] <= opened[j]


def bookings(chance, requests):
    """The most valuable requests for one hall, with a constraint for each pair that clashes."""
    granted = variables("granted", requests, most=1)
    slots = [set(chance.sample(range(requests), chance.randint(1, 4))) for _ in granted]
    yield -total(chance.randint(10, 40) * len(slots[r]) * granted[r] for r in granted)
    for a, b in combinations(granted, 2):
        if slots[a] & slots[b]:
            yield granted[a] + granted[b] <= 1


def exam_slots(chance, exams):
    """Graph colouring, in its assignment form."""
    slots = exams // 3
    held, used = variables("held", exams, slots, most=1), variables("used", slots, most=1)
    yield total(used.values())
    for e in range(exams):
        yield total(held[e, s] for s in used) == 1
    for a, b in combinations(range(exams), 2):
        if b == a + 1 or chance.random() < 0.25:
            yield from (held[a, s] + held[b, s] <= used[s] for s in used)
    yield from (used[s] >= used[s + 1] for s in range(slots - 1))


SIZES = {
    lot_sizing: (3, 6),
    fixed_charge_transport: (6, 9),
    warehouses: (12, 25),
    network_design: (20, 35),
    product_mix: (20, 60),
    cutting_stock: (10, 25),
    bin_packing: (20, 40),
    call_centre: (2, 7),
    unit_commitment: (5, 12),
    trucks: (15, 40),
    diet: (25, 60),
    capital_budget: (40, 80),
    balanced_load: (25, 60),
    job_shop: (5, 7),
    tour: (12, 18),
    medians: (40, 80),
    bookings: (100, 300),
    exam_slots: (18, 27),
}


def write_file(path, name, size, seed):
    (family,) = [each for each in SIZES if each.__name__ == name]
    problem = pulp.LpProblem(name)
    for part in family(random.Random(f"{seed} {size}"), int(size)):
        problem += part
    problem.writeLP(path)


def write(folder, seed):
    """Writes each family in each of its sizes as an LP file, and gives the paths."""
    paths = []
    for family, sizes in SIZES.items():
        for size in sizes:
            paths.append(Path(folder, f"{family.__name__}-{size}-{seed}.lp"))
            write_file(paths[-1], family.__name__, size, seed)
    return paths


if __name__ == "__main__":
    for seed in sys.argv[2:] or ["1"]:
        write(sys.argv[1], seed)
