"""A query's sets become guesses and inputs, its objective costs, and its formula conditions."""

from compiler import ir
from dsl import logic


def lower_query(query: logic.Query, local: bool = True) -> ir.Program:
    flag = ir.Domain("bool")
    owners = {name: sort.removesuffix("set") for sort, name in query.variables + query.inputs}
    fields = [ir.Field("input", owners[x], x, flag, ir.Constant(False)) for _, x in query.inputs]
    fields += [ir.Field("guess", owners[x], x, flag) for _, x in query.variables]
    for owner in sorted({owners[term.set] for term in query.objective if term.weighted}):
        fields.append(ir.Field("input", owner, "weight", ir.Domain("number"), ir.Constant(1)))
    costs: dict[str, list[ir.Statement]] = {"vertex": [], "edge": []}
    for term in query.objective:
        record = owners[term.set][0]
        cost: ir.Expression = ir.Constant(term.coefficient)
        if term.weighted:
            cost = ir.Operation("*", (cost, ir.Attribute(record, "weight")))
        branch = ir.Branch(ir.Attribute(record, term.set), (ir.Action("cost", cost),))
        costs[owners[term.set]].append(ir.If((branch,)))
    return ir.Program(
        name=query.name,
        goal=query.goal,
        fields=tuple(fields),
        formulas=(ir.Satisfy(query.formula),),
        edge=ir.Rule(("u", "v", "e"), tuple(costs["edge"])),
        forget=ir.Rule(("v",), tuple(costs["vertex"])),
        file=query.file,
        source_lines=query.source_lines,
    )
