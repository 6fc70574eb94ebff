"""SimBEL's folders, and the index files that name their tables."""

import re
from pathlib import Path

import pandas as pd

from alm.errors import InputError
from alm.files.cells import read_cells
from alm.files.folder import CaseFolder
from alm.files.values import numbers


class SimbelFolder(CaseFolder):
    def table(self, name: str) -> pd.DataFrame:
        """Columns of numbers become numbers, and the others stay text."""
        [cells] = read_cells(self.locate(name), name, lambda row: 0)
        table = cells.rows.set_axis([header.strip() for header in cells.headers], axis=1)
        for header, text in table.items():
            values = numbers(text.str.strip(), commas=True)
            table[header] = values if (values.notna() | (text == "")).all() else text.str.strip()
        return table

    def row(self, name: str) -> pd.Series:
        return self.table(name).iloc[0]

    def listed(self, index: str) -> dict[str, pd.DataFrame]:
        """The tables that an index file names, by their name in the model."""
        names = self.table(index)
        return {
            key: self.table(f"{Path(index).parent}/{file}")
            for key, file in zip(names.iloc[:, 0], names.iloc[:, -1], strict=True)
        }

    def scenario_files(self, name: str, horizon: int) -> dict[str, str]:
        """Paths of one scenario set's files, by the name that each takes in the case."""
        links = self.table(f"parametres/esg/{name}/noms_liens.csv").drop_duplicates("Type").set_index("Type")["Nom"]
        found = {}
        wanted = {
            "equity": links["Action"],
            "property": links["Immo"],
            "inflation": links["Inflation"],
            "deflator": links["deflateur"],
        }
        wanted |= {
            f"curves_{year}": re.sub("_0_an", f"_{year}_an", links["yield_curve"]) for year in range(horizon + 1)
        }
        present = {path.name: path for path in (self.root / "parametres/esg" / name).rglob("*.csv")}
        for key, file in wanted.items():
            if file not in present:
                raise InputError(f"parametres/esg/{name}: no file {file}.")
            found[key] = str(present[file].relative_to(self.root))
        return found
