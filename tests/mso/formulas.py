"""Random CMSO2 queries, as text."""

SORTS = ("vertex", "edge", "vertexset", "edgeset")
# So few names that they shadow one another, across sorts too.
NAMES = ("x", "y", "z", "w", "t")


def random_query(rng, alternations=3):
    scope = {"marked": "vertexset", "red": "edgeset"}
    head = "input vertexset marked\ninput edgeset red\n"
    goal = rng.choice(["", "", "count", "minimize", "maximize"])
    if goal:
        sort = rng.choice(SORTS[2:])
        scope["S"] = sort
        objective = rng.choice(["|S|", "weight(S)", "2*|S| - weight(S)"])
        head += f"count {sort} S: " if goal == "count" else f"{goal} {objective} over {sort} S: "
    return head + _quantified(rng, scope, alternations + 1, rng.random() < 0.5, 1 if goal else 2)


def _quantified(rng, scope, depth, exists, sets):
    """`depth` quantifiers inside one another, which alternate. At most `sets` range over sets."""
    if not depth:
        return _combined(rng, [_atom(rng, scope) for _ in range(rng.randint(2, 4))])
    sort = rng.choices(SORTS, [4, 2, 2 * bool(sets), bool(sets)])[0]
    name = rng.choice(NAMES)
    inner = {**{key: value for key, value in scope.items() if key != name}, name: sort}
    bounds = [key for key, value in inner.items() if value == f"{sort}set" and key != name]
    bound = f" in {rng.choice(bounds)}" if bounds and rng.random() < 0.2 else ""
    body = _quantified(rng, inner, depth - 1, not exists, sets - sort.endswith("set"))
    if rng.random() < 0.4:
        body = _combined(rng, [_atom(rng, inner), f"({body})"])
    return f"{'exists' if exists else 'forall'} {sort} {name}{bound}: {body}"


def _combined(rng, parts):
    text = parts[0]
    for part in parts[1:]:
        text = f"({text} {rng.choice(['and', 'or', 'or', '->', '<->'])} {part})"
    return text


def _atom(rng, scope):
    def pick(*sorts):
        names = [name for name, sort in scope.items() if sort in sorts]
        # The innermost variables are the likeliest, so that few quantifiers are vacuous.
        return rng.choices(names, [2**i for i in range(len(names))])[0]

    def same(*sorts):
        one = pick(*sorts)
        others = [name for name, sort in scope.items() if sort == scope[one] and name != one]
        return one, rng.choice(others or [one])

    def member():
        element = pick("vertex", "edge")
        return f"{element} {rng.choice(['in', 'notin'])} {pick(scope[element] + 'set')}"

    atoms = [
        member,
        member,
        lambda: "adj({}, {})".format(*same("vertex")),
        lambda: "adj({}, {})".format(*same("vertex")),
        lambda: f"inc({pick('vertex')}, {pick('edge')})",
        lambda: f"inc({pick('vertex')}, {pick('edge')})",
        lambda: " = ".join(same(*SORTS)),
        lambda: " subset ".join(same(*SORTS[2:])),
        lambda: f"|{pick(*SORTS[2:])}| mod {rng.randint(2, 3)} = {rng.randint(0, 1)}",
        lambda: (
            f"|{pick(*SORTS[2:])}| {rng.choice(['<', '<=', '=', '>=', '>'])} {rng.randint(0, 3)}"
        ),
        lambda: f"{rng.choice(['connected', 'acyclic'])}({pick(*SORTS[2:])})",
    ]
    while True:
        try:
            return rng.choice(["", "", "not "]) + rng.choice(atoms)()
        except IndexError:  # No variable of that sort is in scope.
            continue
