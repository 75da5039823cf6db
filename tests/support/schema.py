"""Office's schemas, as openxml-audit holds them."""

from openxml_audit import FileFormat, OpenXmlValidator


def schema_errors(path):
    found = OpenXmlValidator(file_format=FileFormat.OFFICE_2019, max_errors=0).validate(path)
    return [f"{e.part_uri}: {e.description}" for e in found.errors if e.severity.name == "ERROR"]
