import zipfile
from datetime import date, datetime, time, timedelta

import openpyxl
import pytest

from cascade import InputError, read_corpus
from cascade.formats.dictionaries.reading import read_dictionary
from cascade.formats.streams.reading import read_tables

HEADER, PAIRS = ("German", "English"), [("Büro", "office"), ("Stuhl", "chair")]


@pytest.fixture
def book(tmp_path):
    def save(name="t.xlsx", code=None, **sheets):
        workbook = openpyxl.Workbook()
        for title, rows in sheets.items():
            sheet = workbook.create_sheet(title)
            sheet.sheet_state = "hidden" if title == "Hidden" else "visible"
            for row in rows:
                sheet.append(row)
            if code:
                sheet["A1"].number_format = code
        workbook.remove(workbook.worksheets[0])
        workbook.save(tmp_path / name)
        return tmp_path / name

    return save


def test_a_workbook_stands_wherever_a_table_does(book, run, tmp_path):
    path = book("terms.bin", S=[HEADER, *PAIRS])
    assert read_corpus(path) == read_dictionary(path) == PAIRS
    assert read_corpus(path, book("more.bin", S=PAIRS)) == PAIRS * 2
    assert run("prepare", "-", stdin=path.read_bytes())[1] == "Büro\toffice\nStuhl\tchair\n"
    tags = book("tags.xlsx", S=[("Büro", "N")])
    assert "Büro # office" in run("lexicon", "--tags", tags, "--dictionary", path)[1]


def test_a_grammar_reads_a_workbook(book, run, tmp_path):
    book(A=[HEADER, PAIRS[0], ["# seats"]], B=[HEADER, (*PAIRS[1], 0.5)])
    (tmp_path / "g.grm").write_text("lexicon 't.xlsx' as N;")
    assert run("translate", "-g", tmp_path / "g.grm", stdin="Stuhl\n")[1].lower() == "chair\n"
    book(A=[PAIRS[0]], B=[(*PAIRS[1], "heavy")])
    assert "t.xlsx[B]:1" in run("translate", "-g", tmp_path / "g.grm")[2]


def test_each_sheet_has_its_own_layout(book):
    path = book(
        Notes=[["Read me"]],
        A=[["Terms"], [], (None, *HEADER), (None, *PAIRS[0]), (None, "Tisch")],
        B=[HEADER[::-1], PAIRS[1][::-1]],
        Hidden=[("x", "y")],
    )
    assert read_corpus(path) == [PAIRS[0], ("Tisch", ""), PAIRS[1]]


def test_sheets_in_other_languages_need_a_choice(book):
    path = book(A=[HEADER, *PAIRS], B=[("German", "French"), ("Büro", "bureau")])
    with pytest.raises(InputError, match=r"t.xlsx\[B\]: .*--columns"):
        read_corpus(path)
    assert read_corpus(path, columns=HEADER) == PAIRS


def test_column_numbers_count_from_a(book):
    assert read_corpus(book(S=[(None, *PAIRS[0], "x")]), columns=("2", "3")) == PAIRS[:1]


@pytest.mark.parametrize(
    ("value", "code", "text"),
    [
        (12.0, "General", "12"),
        (0.1 + 0.2, "General", "0.3"),
        (True, "General", "TRUE"),
        (7, "000", "007"),
        (2.5, "0", "3"),
        (0.256, "0.0%", "25.6%"),
        (-1234.5, '#,##0.00 "€"', "-1,234.50 €"),
        (-5, "0.00_);[Red](0.00)", "(5.00)"),
        (3, "[$£-809]0.0#", "£3.0"),
        (5551234, "000-0000", "555-1234"),
        (12345, "0.00E+00", "1.23E+04"),
        (1.5, "# ?/?", "1 1/2"),
        (12600, '0,"k"', "13k"),
        (date(2024, 5, 3), "dd.mm.yyyy", "03.05.2024"),
        (date(2024, 5, 3), "mm-dd-yy", "2024-05-03"),
        (date(2024, 5, 3), "[$-407]dddd, d. mmmm", "Freitag, 3. Mai"),
        (datetime(2024, 5, 3, 14, 5), "m/d h:mm AM/PM", "5/3 2:05 PM"),
        (time(9, 30), "hh:mm:ss", "09:30:00"),
        (timedelta(hours=26), "[h]:mm", "26:00"),
    ],
)
def test_a_cell_reads_as_it_is_shown(book, value, code, text):
    assert read_tables(book(code=code, S=[(value, "x")]))[0].rows == [(1, [text, "x"])]


def test_a_formula_without_a_value_is_named(book):
    with pytest.raises(InputError, match=r"t\.xlsx:2: the formula in B2"):
        read_corpus(book(S=[PAIRS[0], ("a", "=A2")]))


def test_a_damaged_workbook_is_named(book):
    whole = (path := book(S=PAIRS)).read_bytes()
    for size in range(10, len(whole) - 30, 300):
        path.write_bytes(whole[:size])
        with pytest.raises(InputError, match=r"t\.xlsx: this workbook is damaged"):
            read_corpus(path)


def test_a_strict_workbook_is_read(tmp_path):
    strict, package = "http://purl.oclc.org/ooxml", "http://schemas.openxmlformats.org/package/2006"
    main, related = f'xmlns="{strict}/spreadsheetml/main"', f"{strict}/officeDocument/relationships"
    kind = "application/vnd.openxmlformats-officedocument.spreadsheetml"

    def relations(**targets):
        rows = (
            f'<Relationship Id="{name}" Type="{related}/{name}" Target="{target}"/>'
            for name, target in targets.items()
        )
        return f'<Relationships xmlns="{package}/relationships">{"".join(rows)}</Relationships>'

    parts = {
        "[Content_Types].xml": f"""<Types xmlns="{package}/content-types">
            <Override PartName="/xl/workbook.xml" ContentType="{kind}.sheet.main+xml"/>
            <Override PartName="/xl/sharedStrings.xml" ContentType="{kind}.sharedStrings+xml"/>
            </Types>""",
        "_rels/.rels": relations(officeDocument="xl/workbook.xml"),
        "xl/_rels/workbook.xml.rels": relations(worksheet="worksheets/sheet1.xml"),
        "xl/workbook.xml": f"""<workbook {main} xmlns:r="{related}" conformance="strict">
            <workbookPr dateCompatibility="0"/>
            <sheets><sheet name="S" sheetId="1" r:id="worksheet"/></sheets></workbook>""",
        "xl/styles.xml": f"""<styleSheet {main}>
            <numFmts><numFmt numFmtId="164" formatCode="dd.mm.yyyy"/></numFmts>
            <fonts><font/></fonts><fills><fill><patternFill/></fill></fills>
            <borders><border><start/><end/><top/><bottom/></border></borders>
            <cellXfs><xf numFmtId="0"/><xf numFmtId="164"/></cellXfs></styleSheet>""",
        "xl/sharedStrings.xml": f"""<sst {main}>
            <si><t>Büro</t></si><si><t>office</t></si><si><t>see {main}</t></si></sst>""",
        "xl/worksheets/sheet1.xml": f"""<worksheet {main}><sheetData>
            <row r="1"><c r="A1" t="s"><v>0</v></c><c r="B1" t="s"><v>1</v></c></row>
            <row r="2"><c r="A2" s="1" t="d"><v>2024-05-03</v></c><c r="B2" t="s"><v>2</v></c></row>
            </sheetData></worksheet>""",
    }
    with zipfile.ZipFile(tmp_path / "t.xlsx", "w") as archive:
        for name, text in parts.items():
            archive.writestr(name, text)
    assert read_corpus(tmp_path / "t.xlsx") == [PAIRS[0], ("03.05.2024", f"see {main}")]
