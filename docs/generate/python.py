"""The Python interface, from its signatures and docstrings."""

import inspect

import alm
import flows
from alm.rules import year
from docs.generate.markdown import one_line, table

HEAD = """# Python interface

These names are public, and keep working from one release to the next. [Commands](commands.md#from-python) shows them
in use.
"""
YEAR = """## What `year` shows

[Your own rules](own-rules.md) read these attributes. Amounts are in euros, and are those of the rule's fund.
"""


def _call(name, function):
    """With the defaults, and without the types."""
    given = inspect.signature(function).parameters.values()
    bare = [each.replace(annotation=each.empty) for each in given if each.name != "self"]
    return f"{name}{inspect.Signature(bare)}"


def _members(kind):
    for name, member in vars(kind).items():
        function = member.fget if isinstance(member, property) else member
        if (name == "__getitem__" or name[0] != "_") and inspect.isfunction(function) and function.__doc__:
            shown = "[name]" if name == "__getitem__" else name if function is not member else _call(name, member)
            yield f"`{shown}`", one_line(function.__doc__)


def page():
    parts = [HEAD]
    for package in (alm, flows):
        parts.append(f"## {package.__name__}\n")
        for name in package.__all__:
            found = getattr(package, name)
            parts.append(f"### {package.__name__}.{name}\n")
            if not inspect.isclass(found):
                parts.append(f"```python\n{_call(f'{package.__name__}.{name}', getattr(found, 'fn', found))}\n```\n")
            parts.append(f"{inspect.getdoc(getattr(found, 'fn', found))}\n")
            if inspect.isclass(found) and found is not alm.Case and (members := list(_members(found))):
                parts.append(table(("Member", "Meaning"), members))
    rows = [(f"`{name}`", year.MEANINGS.get(name)) for name in year.ATTRIBUTES]
    return "\n".join([*parts, YEAR, table(("Attribute", "Meaning"), rows)])
