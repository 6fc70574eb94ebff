import csv
import io

import pandas as pd
from hypothesis import given
from hypothesis import strategies as st

from alm.store.csv import csv_bytes, read_csv
from alm.store.folder import RunFolder


@given(st.text("'=+-@\t1a,\" ", min_size=1, max_size=5), st.floats(allow_nan=False, allow_infinity=False))
def test_text_is_no_formula_in_the_file_and_comes_back_as_typed(tmp_path_factory, text, number):
    run = RunFolder.at(tmp_path_factory.getbasetemp() / "csv")
    written = csv_bytes(pd.DataFrame({"name": [text], "value": [number]}))
    run.write_bytes("table.csv", written)
    assert next(csv.DictReader(io.StringIO(written.decode())))["name"][0] not in "=+-@\t"
    assert read_csv(run, "table.csv", text=["name"]).iloc[0].tolist() == [text, number]
