"""The marks by which we know the sheets of our own workbooks, for their writer and their reader alike."""

#: The newest version of the template and of the exported workbook.
WORKBOOK_VERSION = 1

#: Each names the stored format and its version, in a cell of the sheet of inputs.
TEMPLATE_MARK = f"labreduce-template {WORKBOOK_VERSION}"
EXPORT_MARK = f"labreduce-workbook {WORKBOOK_VERSION}"

#: Of a sheet of answers, and of one with neither answers nor inputs.
ANSWERS_MARK = "labreduce:calculated"
WORKING_MARK = f"{ANSWERS_MARK} working"
