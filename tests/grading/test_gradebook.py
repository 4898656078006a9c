"""Filling in a copy of the instructor's Moodle or Canvas export."""

import classes
import pytest
from coursework import sheets_of

CANVAS = """Student,ID,SIS User ID,SIS Login ID,Section,Quiz 1 (77),Lab report (88),Current Score
    Points Possible,,,,,10.00,{},(read only)
"Alfa, Aluno Um",101,00123,alfa,T1,9.50,{},95.00
"Beta, Aluna",102,00456,beta,T1,,{},
"Gama, Aluno",103,00789,gama,T1,"7.0",{},70.00
"Delta, Aluna",104,00999,delta,T1,8,,80
"""
MOODLE = """Nome;Sobrenome;"Número USP";Email;"Tarefa: Relatório (Real)";"Total (Real)"\r
Aluno Um;Alfa;00123;alfa@example.org;{};-\r
Aluna;Béta;00456;beta@example.org;{};-\r
Aluno;Gama;00789;gama@example.org;{};-\r
Aluno Dois;Alfa;00321;alfa2@example.org;-;=1"""


@pytest.fixture
def fill(tmp_path, cli):
    def run(export, submissions, *options, encoding="utf-8"):
        for name, (sample, members) in submissions.items():
            sheets = sheets_of(sample)
            sheets["Dados"][2] = ["Integrantes", members]
            (tmp_path / "class" / name).parent.mkdir(parents=True, exist_ok=True)
            classes.write_workbook(tmp_path / "class" / name, sheets)
        path = tmp_path / "export.csv"
        path.write_bytes(export.encode(encoding))
        status, _, errors = cli(
            "grade", tmp_path / "class", "-o", tmp_path / "out", "--gradebook", path, "--lang", "en", *options
        )
        assert path.read_bytes() == export.encode(encoding)
        return ((tmp_path / "out" / "gradebook.csv").read_bytes() if status == 0 else None), errors

    return run


def test_canvas_by_names_ids_and_the_sender(fill):
    submissions = {
        "a.xlsx": ("grupo-01", "ALUNO U. ALFA; Alguém (00456); Aluno Ômega"),
        "gamaaluno_103_5001_a.xlsx": ("grupo-08", None),
    }
    filled, errors = fill(CANVAS.format("20.00", "", "", ""), submissions)
    assert filled == CANVAS.format("20.00", "12.00", "12.00", "9.00").encode()
    assert all(
        words in errors
        for words in ("Aluno Ômega is not in", "Delta, Aluna is in no", "scaled", "count as 0")
    )


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1252", "utf-16"])
def test_moodle_keeps_every_other_byte(fill, encoding):
    submissions = {"Aluna Beta_7_assignsubmission_file_/a.xlsx": ("grupo-08", "Aluno Alfa, Aluno Gama")}
    filled, errors = fill(MOODLE.format("-", "-", "-"), submissions, encoding=encoding)
    assert filled == MOODLE.format("-", "4,50", "4,50").encode(encoding)
    assert "Aluno Alfa fits more than one student" in errors


def test_a_roster_names_the_members(fill, tmp_path):
    (tmp_path / "roster.csv").write_text("Grupo,NUSP\n1,00123\nGrupo 1,00789\n8,456\n")
    submissions = {"x.xlsx": ("grupo-01", None), "grupo-08.xlsx": ("grupo-08", None)}
    filled, errors = fill(MOODLE.format("-", "-", "-"), submissions, "--roster", tmp_path / "roster.csv")
    assert filled == MOODLE.format("6,00", "-", "6,00").encode()
    assert "456 is not in" in errors


def test_a_student_in_two_groups_is_left_alone(fill):
    submissions = {"a.xlsx": ("grupo-01", "Aluno Gama"), "b.xlsx": ("grupo-08", "Aluno Gama")}
    filled, errors = fill(MOODLE.format("-", "-", "-"), submissions)
    assert filled == MOODLE.format("-", "-", "-").encode()
    assert "whose marks differ" in errors


def test_marks_already_there_are_replaced_only_in_a_named_column(fill):
    export, submissions = MOODLE.format("1,00", "2,00", "3,00"), {"a.xlsx": ("grupo-01", "Aluno Gama")}
    lines = fill(export, submissions)[0].decode().split("\r\n")
    assert [line.rpartition(";")[::2] for line in lines] == list(
        zip(export.split("\r\n"), ["labreduce", "", "", "6,00", ""], strict=True)
    )
    assert (
        fill(export, submissions, "--column", "relatorio")[0]
        == MOODLE.format("1,00", "2,00", "6,00").encode()
    )
    filled, errors = fill(export, submissions, "--column", "Prova")
    assert filled is None
    assert "Tarefa: Relatório (Real)" in errors


def test_a_file_that_is_no_gradebook_is_refused(fill):
    assert "not a CSV file with a column of names" in fill("a,b\n1,2\n", {"a.xlsx": ("grupo-01", None)})[1]
