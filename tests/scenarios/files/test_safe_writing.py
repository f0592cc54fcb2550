import os

import openpyxl
import pandas as pd
import pytest

from cohaul.scenarios import InputError
from cohaul.scenarios.files.safe_writing import (
    csv_bytes,
    frame_cells,
    refuse_to_overwrite,
    workbook_bytes,
    write_bytes,
)

FRAME = pd.DataFrame({"name": ["=1+1", "@é", "#N/A"], "kg": [-1.5, None, 0.1 + 0.2]})


def test_csv_keeps_text_as_text_and_numbers_as_numbers(tmp_path):
    write_bytes(tmp_path / "new" / "a.csv", csv_bytes(frame_cells(FRAME)))
    expected = "\ufeffname,kg\r\n'=1+1,-1.5\r\n'@é,\r\n#N/A,0.30000000000000004\r\n"
    assert (tmp_path / "new" / "a.csv").read_bytes() == expected.encode()


def test_a_workbook_has_no_formula_and_loses_no_digit(tmp_path):
    write_bytes(tmp_path / "a.xlsx", workbook_bytes({"a/b": frame_cells(FRAME.set_index("name"))}))
    sheet = openpyxl.load_workbook(tmp_path / "a.xlsx")["a_b"]
    assert {cell.data_type for cell in sheet["A"]} == {"s"}
    assert list(sheet.values)[1:] == [("=1+1", -1.5), ("@é", None), ("#N/A", 0.1 + 0.2)]


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    write_bytes(tmp_path / "a.txt", b"old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space left"):
        write_bytes(tmp_path / "a.txt", b"new")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("a.txt", "old")]


def test_a_folder_is_not_replaced_by_a_file(tmp_path):
    with pytest.raises(InputError, match="it is a folder"):
        write_bytes(tmp_path, b"text")


@pytest.mark.parametrize(
    ("output", "source"),
    [("in/demand.csv",) * 2, ("x/../in/demand.csv", "in"), ("in/routes.csv", "in"), ("in", "in")],
)
def test_the_input_is_never_an_output(tmp_path, output, source):
    write_bytes(tmp_path / "in" / "demand.csv", b"")
    refuse_to_overwrite([tmp_path / "in" / "results" / "demand.csv"], tmp_path / source)
    with pytest.raises(InputError, match="over the input"):
        refuse_to_overwrite([tmp_path / output], tmp_path / source)


def test_files_are_staged_in_a_folder_with_ordinary_permissions(tmp_path, monkeypatch):
    """On Windows, a folder made with mode 0o700 leaves its files private wherever they go."""
    modes, mkdir = [], os.mkdir
    monkeypatch.setattr(os, "mkdir", lambda path, mode: modes.append(mode) or mkdir(path, mode))
    write_bytes(tmp_path / "a.txt", b"text")
    assert set(modes) == {0o777}
