"""A file's bytes to grids. Formats are told apart by content, never by name."""

import io
import zipfile

from labreduce._intake.formats import delimited
from labreduce._intake.formats.limits import check_unpacked_size
from labreduce._intake.grid import Grid
from labreduce.errors import InputError, refusal

_COMPOUND_FILE = bytes.fromhex("d0cf11e0a1b11ae1")


def _load_archive(data: bytes) -> list[Grid]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        check_unpacked_size(archive)
        names = archive.namelist()
        if "mimetype" in names and b"opendocument.spreadsheet" in archive.read("mimetype"):
            from labreduce._intake.formats import ods

            return ods.load(archive)
        if (
            any(name.startswith("xl/") and name.endswith(".xml") for name in names)
            and "xl/workbook.bin" not in names
        ):
            from labreduce._intake.formats import xlsx

            return xlsx.load(archive, data)
    raise refusal("intake.file.not_a_sheet")


def _load_binary(data: bytes) -> list[Grid]:
    if not data.startswith(_COMPOUND_FILE):
        return _load_archive(data)
    if "EncryptedPackage".encode("utf-16-le") in data:
        raise refusal("intake.file.protected")
    from labreduce._intake.formats import xls

    return xls.load(data)


def load_grids(data: bytes, name: str) -> list[Grid]:
    """Return the sheets of the file `name`, whose content is `data`."""
    try:
        if not data.startswith((b"PK\3\4", b"PK\5\6", _COMPOUND_FILE)):
            grids = [delimited.load(data)]
        else:
            try:
                grids = _load_binary(data)
            except (InputError, ImportError):
                raise
            except Exception as error:  # the libraries raise all sorts of things on a damaged file
                raise refusal("intake.file.damaged") from error
        if not any(grid.cells for grid in grids):
            raise refusal("intake.file.empty")
    except InputError as error:
        raise InputError(error.problems, name) from error.__cause__
    return grids
