"""SimBEL's scenario sets. Their files are kept as they are."""

from pathlib import Path

import pandas as pd

from alm.errors import InputError
from alm.files.values import years_of
from alm.loading.simbel.draft import Draft
from alm.loading.simbel.files import SimbelFolder

FOLDER = "parametres/esg"
_SETS = {"central": "ESG", "up": "ESG_up", "down": "ESG_down"}
_INDICES = {"equity": "Action", "property": "Immo", "inflation": "Inflation", "deflator": "deflateur"}


def add_scenarios(draft: Draft, folder: SimbelFolder) -> None:
    run = folder.table("parametres/lancement/param_lancement.csv")
    horizon, asked = int(run.first("nb_annee_trajectoire")), int(run.first("nb_simu"))
    sets = {
        key: _files(folder, name, horizon)
        for key, name in _SETS.items()
        if key == "central" or (folder.root / FOLDER / name).is_dir()
    }
    today = folder.table(sets["central"]["curves_0"])
    rates = [today.first(maturity) for maturity in today.cells]
    draft.keys["horizon"] = horizon
    draft.add("curve.file", "curve", pd.DataFrame({"maturity": years_of(pd.Series(list(today.cells))), "rate": rates}))

    sizes = [len(folder.table(path).cells) for files in sets.values() for n, path in files.items() if n != "curves_0"]
    draft.keys["scenarios.count"] = count = min(asked, *sizes)
    if count < max(asked, *sizes):
        draft.approximations.append(
            f"nb_simu asks for {asked:,} scenarios, and every file holds {min(sizes):,}: the first {count:,} are used."
        )
    for key, files in sets.items():
        block = "scenarios.supplied" + f".{key}" * (key != "central")
        draft.keys |= {f"{block}.{name}": f"{key}/{name}.csv" for name in _INDICES}
        draft.keys[f"{block}.curves"] = f"{key}/curves_{{year}}.csv"
        draft.copies |= {f"{key}/{name}.csv": path for name, path in files.items()}


def _files(folder: SimbelFolder, name: str, horizon: int) -> dict[str, str]:
    """The paths of one set's files, by the name that each takes in the case. Of several indices, the first."""
    index = folder.table(f"{FOLDER}/{name}/noms_liens.csv")
    links = pd.DataFrame({"kind": index.text("Type"), "file": index.text("Nom")})
    if "num_index" in index:
        links = links.loc[index.figures("num_index").sort_values(kind="stable").index]
    index.taken |= {"Fichier", "num_index"}
    by_kind = links.drop_duplicates("kind").set_index("kind")["file"]
    if missing := [kind for kind in (*_INDICES.values(), "yield_curve") if kind not in by_kind]:
        raise InputError(f"{index.name}: no row of the type {missing[0]}. Add one.")
    if "_0_an" not in by_kind["yield_curve"]:
        raise InputError(f"{index.name}: the name of the curve must hold `_0_an`, which gives those of later years.")
    wanted = {ours: by_kind[theirs] for ours, theirs in _INDICES.items()}
    present = {path.name: path for path in sorted((folder.root / FOLDER / name).rglob("*"))}
    for year in range(min(horizon, len(present)) + 1):
        wanted[f"curves_{year}"] = by_kind["yield_curve"].replace("_0_an", f"_{year}_an")
    if missing := [file for file in wanted.values() if Path(file).name not in present]:
        raise InputError(f"{FOLDER}/{name}: no file {missing[0]}.")
    return {key: present[Path(file).name].relative_to(folder.root).as_posix() for key, file in wanted.items()}
