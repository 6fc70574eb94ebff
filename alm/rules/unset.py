"""The variables that a function may read before it has set them. Python raises there, and Numba would read 0."""

import ast


def stored_in(node: ast.AST) -> set[str]:
    """The names that it binds, at any depth."""
    nodes = list(ast.walk(node))
    names = {each.id for each in nodes if isinstance(each, ast.Name) and not isinstance(each.ctx, ast.Load)}
    names |= {each.name for each in nodes if isinstance(each, ast.FunctionDef) and each is not node}
    return names | {each.arg for each in nodes if isinstance(each, ast.arg)}


def maybe_unset(function: ast.FunctionDef) -> set[str]:
    own, found = stored_in(function), set()

    def read(node: ast.AST | None, sure: set[str]) -> None:
        if node is not None:
            names = {each.id for each in ast.walk(node) if isinstance(each, ast.Name)}
            changed = stored_in(node.value) if isinstance(node, ast.Assign | ast.AugAssign) else stored_in(node)
            if isinstance(node, ast.Assign):
                names = {each.id for each in ast.walk(node.value) if isinstance(each, ast.Name)}
            found.update(names & own - sure - changed)

    def after(block: list[ast.stmt], sure: set[str]) -> set[str]:
        """What is set once the block has run. Everything, if it does not come to its end."""
        for statement in block:
            if isinstance(statement, ast.If | ast.While | ast.For):
                head = statement.iter if isinstance(statement, ast.For) else statement.test
                read(head, sure)
                sure = sure | stored_in(head)
                inside = after(statement.body, sure | stored_in(getattr(statement, "target", head)))
                sure = after(statement.orelse, sure) & (inside if isinstance(statement, ast.If) else sure)
            else:
                read(statement, sure)
                ends = isinstance(statement, ast.Return | ast.Raise | ast.Break | ast.Continue)
                sure = own if ends else sure | stored_in(statement) | {getattr(statement, "name", "")}
        return sure

    after(function.body, stored_in(function.args))
    return found
