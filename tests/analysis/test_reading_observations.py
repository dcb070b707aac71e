"""Files as people have them give the values of a clean one, or say why they cannot."""

import io
import os
import warnings
import zipfile
from datetime import date, datetime, time, timedelta
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import plankton_lab as plab
from plankton_lab.analysis.reading.files import LARGEST_FILE

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
NAN = np.nan
ASKED = {"time": "date", "columns": {"P": "Chl a"}}
DAYS, VALUES = [0, 7, 21], [0.5, NAN, 12.25]


def read(text, **options):
    raw = text if isinstance(text, bytes) else text.encode()
    return plab.read_observations(io.BytesIO(raw), **(ASKED | options))


def holds(data, t=DAYS, P=VALUES):
    np.testing.assert_allclose(data.t, t, atol=1e-9)
    np.testing.assert_array_equal(data["P"], P)


def column(cells, separator=";"):
    return "date;Chl a\n".replace(";", separator) + "".join(
        f"2024-03-{day:02}{separator}{cell}\n" for day, cell in enumerate(cells, 1)
    )


def dated(cells):
    return "date;Chl a\n" + "".join(f"{cell};1\n" for cell in cells)


def workbook(merge=None, **pages):
    import openpyxl

    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in pages.items():
        page = book.create_sheet(name)
        for row in rows:
            page.append(row)
        if merge:
            page.merge_cells(merge)
    book.save(saved)
    return saved.getvalue()


BODY = "2024-03-01,0.5\n2024-03-08,\n2024-03-22,12.25\n"
CLEAN = "date,Chl a\n" + BODY
LAYOUTS = {
    "clean": CLEAN,
    "titles": 'Lake survey 2024\n"Sampled weekly, at 2 m"\n\n' + CLEAN,
    "padded titles": "Lake survey,\nlatitude,54.3\nDate,2024-05-01\n,\n" + CLEAN + ",\n,\n",
    "a long head of numbers": "".join(f"{i},{i}\n" for i in range(9)) + CLEAN,
    "a stray quotation mark": '"Lake survey\n' + CLEAN,
    "comments": "# made by a logger, 2024\n" + CLEAN + "#2024-03-30,7\n",
    "headings in a comment": "# a logger\n# date,Chl a\n# ----\n" + BODY,
    "a footnote": CLEAN + "\nAll samples from the jetty.\n",
    "units": "date,Chl a\n,µg/l\n" + BODY,
    "units in the heading": " Date , CHL_A [mg m-3] \n" + BODY,
    "a heading on two lines": 'date,"Chl a\n(µg/l, filtered)"\n' + BODY,
    "headings repeated": CLEAN.replace("2024-03-22", "date,Chl a\n2024-03-22"),
    "separators at the ends": CLEAN.replace("\n", ",\n"),
    "separators after the data": "date,Chl a\n" + BODY.replace("\n", ",\n"),
    "newest first": "date,Chl a\n2024-03-22,12.25\n2024-03-08,NA\n2024-03-01,.5\n",
    "German": "sep=;\r\ndate;Chl a\r\n01.03.24;0,5\r\n08.03.24;-\r\n22.03.24;12,25\r\n",
    "quoted commas": 'date,Chl a\n1 March 2024,"0,5"\n8 March 2024,\n22 March 2024,"12,25"\n',
    "American": "date\tChl a\r3/1/24\t5E-1\r3/8/24\t#N/A\r3/22/24\t12.25\r",
    "spaces": "date Chl a\n2024-03-01 0,5\n2024-03-08 -999\n2024-03-22 12,25\n",
    "spaces and hours": "date        Chl a\n"
    + BODY.replace(",\n", ",NaN\n").replace(",", " 10:30  "),
    "serial dates": "date,Chl a\n45352,0.5\n45359,-9999.0\n45373,12.25\n",
    "day and night": "when,date,Chl a\nday,20240301,0.5\nday,20240308,\nnight,20240322,12.25\n",
    "numbered bottles": "id,date,Chl a\n#1,20240301,0.5\n#2,20240308,\n#3,20240322,12.25\n",
    "a remark on two lines": 'date,Chl a,note\n20240301,0.5,"calm,\nwarm"\n20240308,,\n20240322,12.25,\n',
    "ERDDAP": "date,latitude,flag,Chl a\nUTC,degrees_north,1,mg m-3\n2024-03-01T00:00:00Z,54.5,1,0.5\n"
    "2024-03-08T00:00:00Z,54.5,1,NaN\n2024-03-22T00:00:00Z,54.5,1,12.25\n",
    "PANGAEA": "/* DATA DESCRIPTION:\nCitation:\tSomeone (2024)\nSize:\t3\t4\n\t1\t2\n*/\n"
    "Date\tTemp [°C]\tChl a [µg/l]\n2024-03-01T10:00\t4\t0.5\n2024-03-08T10:00\t5\t\n"
    "2024-03-22T10:00\t\t12.25\n",
    "BATS": "Bottles from 1988 to 2024, at 31 40 N\n" * 60 + "Id, date, Depth, Chl a,\n/data\n"
    "101  20240301  4.0  0.5\n102  20240308  4.0  -999\n103  20240322  4.0  12.25\n",
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same(layout):
    data = read(LAYOUTS[layout])
    holds(data)
    assert data.origin.date() == date(2024, 3, 1)


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252", "mac_roman"]
)
def test_encodings_and_a_path_with_accents(tmp_path, encoding):
    path = tmp_path / "lac d'été.csv"
    path.write_bytes(CLEAN.replace("Chl a", "Algues µg à 5°").encode(encoding))
    holds(plab.read_observations(path, "date", {"P": "Algues µg à 5°"}))


def test_it_tells_what_it_skipped(capsys):
    data = read("Lake survey\n" + CLEAN.replace(",\n", ",-999\n") + "pump failed\n")
    told = capsys.readouterr().out
    assert "line 1 ('Lake survey')" in told and "line 6" in told and "-999 as a gap" in told
    assert all(note in told for note in data.notes)


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1,234.5", "2,000", "7"], [1234.5, 2000, 7]),
        (["1.234,5", "2.000", "7"], [1234.5, 2000, 7]),
        (["1 234,5", "12\u202f000", "1'500"], [1234.5, 12000, 1500]),
        (["1,234", "0,125", "−2,5E-1"], [1.234, 0.125, -0.25]),
        (["1.234.567", "1.200", "950"], [1234567, 1200, 950]),
        (["0", "9.96921e36", "-999,0"], [0, NAN, NAN]),
    ],
)
def test_numbers(cells, values):
    holds(read(column(cells)), [0, 1, 2], values)


@pytest.mark.parametrize(
    ("cells", "first", "days"),
    [
        (["05/01/24", "12/01/24", "02/02/24"], "2024-01-05", [0, 7, 28]),
        (["01/05/2024", "01/12/2024", "02/02/2024"], "2024-01-05", [0, 7, 28]),
        (["30.12.99", "02.01.00"], "1999-12-30", [0, 3]),
        (["28-Feb-24", "1. März 2024", "Mar 3rd, 2024"], "2024-02-28", [0, 2, 4]),
        (["2024-01", "2024-03"], "2024-01-01", [0, 60]),
        (["3/13/2024 12:00 AM", "3/13/2024 6:00 PM"], "2024-03-13", [0, 0.75]),
        (["2024-03-31T01:00+01:00", "2024-03-31 08:00 UTC+2"], "2024-03-31", [0, 0.25]),
    ],
)
def test_dates(cells, first, days):
    data = read(dated(cells))
    holds(data, days, [1] * len(days))
    assert data.origin == datetime.fromisoformat(first)


@given(
    st.dates(date(1970, 1, 1), date(2024, 1, 1)),
    st.lists(st.integers(1, 40), min_size=1, max_size=8),
    st.sampled_from(["%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%m/%d/%y", "%d-%b-%y", "%Y%m%d"]),
)
def test_dates_in_order_are_right_or_refused(first, steps, style):
    days = np.cumsum([0, *steps])
    try:
        data = read(dated(f"{first + timedelta(int(day)):{style}}" for day in days))
    except ValueError as error:
        assert "ambiguous" in str(error) and "dayfirst" in str(error)
    else:
        assert data.origin.date() == first and list(data.t) == list(days)


@pytest.mark.parametrize(
    ("text", "words", "cure", "t", "P"),
    [
        (dated(["01/02/2024", "01/03/2024"]), "dayfirst=True", {"dayfirst": True}, [0, 29], [1, 1]),
        (
            dated(["01/02/2024", "01/03/2024"]),
            "dayfirst=False",
            {"dayfirst": False},
            [0, 1],
            [1, 1],
        ),
        (dated(["24-03-05", "24-03-12"]), "yearfirst=True", {"yearfirst": True}, [0, 7], [1, 1]),
        (column(["1,234", "950"]), "decimal=','", {"decimal": ","}, [0, 1], [1.234, 950]),
        (column(["1.200", "950"], "\t"), "decimal=','", {"decimal": ","}, [0, 1], [1200, 950]),
        ("date,Chl a,Chl a\n20240301,1,2\n", "several", {"columns": {"P": 2}}, [0], [2]),
    ],
)
def test_what_the_file_leaves_open_is_asked(text, words, cure, t, P):
    with pytest.raises(ValueError, match=words):
        read(text)
    holds(read(text, **cure), t, P)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "no table"),
        ("date,Chl a\n", "no table"),
        (CLEAN.replace("Chl a", "Chla2"), "Did you mean 'Chla2'"),
        (CLEAN.replace("12.25", "12,25"), "Line 4 has 3 cells"),
        (CLEAN + "Chl a,date\n3,2024-04-01\n", "second table"),
        (dated(["13/01/2024", "01/14/2024"]), "no date in the order"),
        (dated(["2024-02-30", "2024-03-01"]), "2024-02-30"),
        (dated(["5 March", "6 March"]), "nor a whole date"),
        (dated(["2024-W09-5"]), "nor a whole date"),
        (column(["5 µg", "6 µg"]), "no numbers"),
        (b"\xd0\xcf\x11\xe0\0\x01 an old workbook", "Save it as"),
        (b"PK\x03\x04 cut short", "not a whole"),
    ],
)
def test_refusals(text, words):
    with pytest.raises(ValueError, match=words):
        read(text)


@pytest.mark.parametrize(
    ("text", "words", "P"),
    [
        (column(["<0.1", "2"]), "detection limit", [NAN, 2]),
        (column(["1", "2", "-99"]), r"missing=\[-99\]", [1, 2, -99]),
        (column(["1", "2", "9999"]), r"missing=\[9999\]", [1, 2, 9999]),
        (column(["1", "2"]) + "mean;1.5\n", "no time", [1, 2]),
        ("date;Chl a;T\n20240301;1.200;0,5\n", "other columns", [1200]),
        ("date Chl_a T\n20240301 1 5\n20240302 6\n20240303 2 7\n", "not 3 cells", [1, 2]),
        ("date,Chl a,note\n20240301,1,\n20240302,2,\n20240303,0,5,\n", "not 3 cells", [1, 2, 0]),
        ("date,depth,Chl a\n20240301,0,1\n20240301,9,2\n", "differ in 'depth'", [1, 2]),
        (dated(["2024-05-03", "13/03/2024", "2024-04-04"]), "swapped", [1, 1, 1]),
        (dated(["2024-05-03 10:00Z", "2024-05-04 10:00"]), "time zone", [1, 1]),
        (dated(["240301", "240401"]), "not dates", [1, 1]),
    ],
)
def test_doubts_are_warned_of(text, words, P):
    with pytest.warns(UserWarning, match=words):
        np.testing.assert_array_equal(read(text)["P"], P)


def test_choosing_rows_gaps_and_the_origin():
    text = "date;Site;z;Chl a\n20240102;A;0,5;-99\n20240102;B;0,5;2\n20240103;a;0,5;3\n20240103;A;9;4\n"
    data = read(text, where={"site": "A", "z": 0.5}, missing=[-99], origin="2024-01-01")
    holds(data, [1, 2], [NAN, 3])
    with pytest.raises(ValueError, match="Some have: A, B"):
        read(text, where={"site": "C"})


def test_a_time_in_several_columns():
    text = (
        "year,month,day,date,hour,Chl a\n2024,2,28,28.2.2024,06:00,1\n2024,3,1,1.3.2024,18:00,2\n"
    )
    holds(read(text, time=("year", "month", "day")), [0, 2], [1, 2])
    for clock in [("date", "hour"), None]:
        holds(read(text, time=clock), [0, 2.5], [1, 2])


def test_without_arguments_every_column_of_numbers_is_read():
    data = read("time (days), P, note, T\n0, 1, a, 4\n2, 3, b, 5\n", time=None, columns=None)
    assert data.names == ("P", "T")
    holds(data, [0, 2], [1, 3])
    data = read("date,0,10\n2024-03-01,1,2\n2024-03-02,3,4\n", time=None, columns=None)
    assert list(data["10"]) == [2, 4]
    assert list(read("0 1\n2 3\n", time=None, columns=None)["column 1"]) == [1, 3]
    with pytest.warns(UserWarning, match="rows count from 0"):
        assert list(read("MLD, SST\n50,  8\n40,  9\n\n", time=None, columns=None).t) == [0, 1]


@pytest.mark.parametrize("stations", [",east,east,west,west", ",east,,west,"])
def test_two_rows_of_headings(stations):
    text = f"{stations}\n,N,Chla,N,Chla\n0,1,2,3,\n1,5,6,7,8\n"
    for heading in ["west Chla", ("west", "Chla")]:
        holds(read(text, time=None, columns={"P": heading}), [0, 1], [NAN, 8])
    with pytest.raises(ValueError, match="several"):
        read(text, time=0, columns={"P": "Chla"})


def test_workbooks():
    rows = [["Lake survey"], [], [None, "date", "hour", "Chl a"], [None, None, None, "µg/l"]]
    rows += [[None, datetime(2024, 3, 1), time(6), 0.5], [None, date(2024, 3, 8), time(6), "#N/A"]]
    rows += [[None, "22.03.2024", time(18), "12,25"]]
    raw = workbook("A1:D1", about=[["Ask the lab"]], data=rows)
    holds(read(raw))
    holds(read(raw, time=("date", "hour")), [0, 7, 21.5])
    assert read(raw).labels["P"] == "Chl a (µg/l)"
    twice = workbook(east=rows[:-1], west=rows)
    with pytest.raises(ValueError, match="sheet="):
        read(twice)
    holds(read(twice, sheet="west"))


def test_large_files_are_refused_unread(tmp_path):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(LARGEST_FILE + 1)
    with zipfile.ZipFile(tmp_path / "big.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book:
        book.write(tmp_path / "big.csv", "xl/sharedStrings.xml")
    (tmp_path / "wide.xlsx").write_bytes(workbook(data=[{16_000: 1}] + [[1]] * 500))
    for name in ("big.csv", "big.xlsx", "wide.xlsx"):
        with pytest.raises(ValueError, match="20 MB"):
            plab.read_observations(tmp_path / name)
    with pytest.raises(FileNotFoundError, match="Save it in"):
        plab.read_observations(tmp_path / "absent.csv")


@pytest.mark.skipif("PLANKTON_LAB_DATA" not in os.environ, reason="needs the public files")
def test_public_files():
    folder = Path(os.environ["PLANKTON_LAB_DATA"])
    for name, skip, timed in [
        ("C1", 1, 1),
        ("stations_verification", 2, 1),
        ("stations_forcing", 1, 0),
    ]:
        table = np.genfromtxt(folder / f"{name}.csv", delimiter=",", skip_header=skip)
        with warnings.catch_warnings(action="error" if timed else "ignore"):
            data = plab.read_observations(folder / f"{name}.csv")
        got = [data.t] * timed + [data[series] for series in data.names]
        np.testing.assert_array_equal(np.transpose(got), table)
