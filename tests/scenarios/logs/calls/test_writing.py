import csv

import pytest

from scenarios.logs.calls.writing import write_log
from terminal.errors import InputError

GOOD = "vessel,arrival,handling_hours\n=1+1,2024-03-25 08:00,5\n"
BAD = "=2+2,@soon,5\n"


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_a_formula_stays_text_in_both_files_and_reads_back_unchanged(read, tmp_path):
    rejected = write_log(read(GOOD + BAD), tmp_path / "clean.csv")
    assert rows_of(tmp_path / "clean.csv")[0]["vessel"] == "'=1+1"
    assert [(row["line"], row["vessel"], row["arrival"]) for row in rows_of(rejected)] == [
        ("3", "'=2+2", "'@soon")
    ]
    assert read((tmp_path / "clean.csv").read_bytes()).calls["vessel"].tolist() == ["=1+1"]


def test_rejected_rows_keep_their_lines_and_cells_after_cells_of_several_lines(read, tmp_path):
    log = read(GOOD + '"A\nB",never,5\n\n"C\n",2024-03-25 08:00,5\n"D,""d""",never,5\n')
    rows = rows_of(write_log(log, tmp_path / "clean.csv"))
    assert [(row["line"], row["vessel"]) for row in rows] == [("3", "A\nB"), ("8", 'D,"d"')]


def test_only_text_that_needs_it_gets_a_byte_order_mark(read, tmp_path):
    write_log(read(GOOD), tmp_path / "plain.csv")
    write_log(read(GOOD.replace("=1+1", "현대")), tmp_path / "korean.csv")
    assert (tmp_path / "plain.csv").read_bytes().startswith(b"call,")
    assert (tmp_path / "korean.csv").read_bytes().startswith(b"\xef\xbb\xbfcall,")


def test_an_earlier_import_is_replaced_and_its_rejected_rows_go(read, tmp_path):
    rejected = write_log(read(GOOD + BAD), tmp_path / "clean.csv")
    assert write_log(read(GOOD.replace(",5", ",6")), tmp_path / "clean.csv") is None
    assert rows_of(tmp_path / "clean.csv")[0]["handling_hours"] == "6"
    assert not rejected.exists()


def test_the_log_is_never_replaced_even_when_it_is_our_own(read, tmp_path):
    write_log(read(GOOD), tmp_path / "clean.csv")
    log = read((tmp_path / "clean.csv").read_bytes())
    (tmp_path / "link.csv").symlink_to(log.path)
    for out in (log.path, tmp_path / "link.csv"):
        with pytest.raises(InputError, match="the log itself"):
            write_log(log, out)


@pytest.mark.parametrize("name", ["clean.csv", "clean.rejected.csv"])
def test_a_users_file_is_left_alone_and_nothing_is_written(read, tmp_path, name):
    (tmp_path / name).write_text("call,vessel\nmy notes")
    with pytest.raises(InputError, match=f"{name}: the file exists"):
        write_log(read(GOOD + BAD), tmp_path / "clean.csv")
    assert (tmp_path / name).read_text() == "call,vessel\nmy notes"
    assert {path.name for path in tmp_path.iterdir()} == {"log.csv", name}


def test_a_users_file_under_the_name_for_rejected_rows_does_not_block_a_clean_import(read, tmp_path):
    (tmp_path / "clean.rejected.csv").write_text("mine")
    write_log(read(GOOD), tmp_path / "clean.csv")
    assert (tmp_path / "clean.rejected.csv").read_text() == "mine"


@pytest.mark.parametrize(
    ("name", "cause"), [("", "not a file"), ("clean.xlsx", "CSV"), ("log.csv/x.csv", "cannot write")]
)
def test_unsuitable_targets(read, tmp_path, name, cause):
    with pytest.raises(InputError, match=cause):
        write_log(read(GOOD), tmp_path / name)
