"""The regulatory figures, as the engine reads them."""

from importlib.resources import files

HEAD = """# Regulatory figures

These are the files of `alm/regulation/`, from which the engine reads its figures.
[Not all were checked against the text](solvency.md#what-was-checked-against-the-text).
"""
FILES = {
    "Solvency II": "solvency_current",
    "The rules of 2027": "solvency_2027",
    "The PAF and the PGG": "statutory",
    "Retirement": "retirement",
    "Risk-based capital": "risk_based_capital",
}


def page():
    texts = {title: files("alm.regulation") / f"{name}.toml" for title, name in FILES.items()}
    return "\n".join(
        [HEAD, *(f"## {title}\n\n```toml\n{file.read_text('utf-8')}```\n" for title, file in texts.items())]
    )
