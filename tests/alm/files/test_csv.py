import csv
import io

import pandas as pd
from hypothesis import given
from hypothesis import strategies as st

from alm.files.csv import csv_bytes, csv_table


@given(st.text("'=+-@\t1a,\" ", min_size=1, max_size=5), st.floats(allow_nan=False, allow_infinity=False))
def test_text_is_no_formula_in_the_file_and_comes_back_as_typed(text, number):
    written = csv_bytes(pd.DataFrame({"name": [text], "value": [number]}))
    assert next(csv.DictReader(io.StringIO(written.decode())))["name"][0] not in "=+-@\t"
    assert csv_table(written, text=["name"]).iloc[0].tolist() == [text, number]
