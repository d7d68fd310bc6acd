"""A brute-force solver for the models of random_nets.py. It shares nothing with the program."""


def chain(net, limit, ends):
    """The rates out of the first `limit` markings at which `ends` is false, and the start."""
    rows, queue, seen = {}, [net.initial], {net.initial}
    for marking in queue:
        if len(rows) == limit:
            break
        if marking != net.initial and ends(marking):
            continue
        rows[marking] = net.firings(marking)
        for firing in rows[marking]:
            if firing.successor not in seen:
                seen.add(firing.successor)
                queue.append(firing.successor)
    return rows


def absorb(rows, start):
    """Removes all rows but `start`, each {target: weight}, and returns what is left of that one.
    A row that can lead nowhere but to itself leads to "stuck". Keys that are no row are ends."""
    rows = {key: dict(row) for key, row in rows.items()}
    for key in reversed([key for key in rows if key != start]):
        row = rows.pop(key)
        row.pop(key, None)
        total = sum(row.values())
        row = {target: weight / total for target, weight in row.items()} if total else {"stuck": 1}
        for other in rows.values():
            if weight := other.pop(key, 0):
                for target, share in row.items():
                    other[target] = other.get(target, 0) + weight * share
    return rows[start]


def reach(net, limit=250):
    """A lower and an upper bound, which are equal if the chain has at most `limit` markings."""
    if net.is_goal(net.initial):
        return 1, 1
    rows = chain(net, limit, lambda marking: net.is_goal(marking) or net.is_taboo(marking))
    weights = {marking: {} for marking in rows}
    for marking, firings in rows.items():
        for firing in firings:
            to = firing.successor
            to = "goal" if net.is_goal(to) else "taboo" if net.is_taboo(to) else \
                to if to in rows else "cut"
            weights[marking][to] = weights[marking].get(to, 0) + firing.rate
    ends = absorb(weights, net.initial)
    ends.pop(net.initial, None)
    total = sum(ends.values()) or 1
    return ends.get("goal", 0) / total, (ends.get("goal", 0) + ends.get("cut", 0)) / total
