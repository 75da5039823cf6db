"""The core's figures for a study: what the sheets' formulas are tied out to, and all the values."""

from reserving_templates.studies.methods import Catalogue, Methods, ladder_name
from reserving_templates.studies.omissions import Omissions
from reserving_templates.studies.ranges import Ranges
from reserving_templates.studies.selection import Selection
from reserving_templates.studies.study import Study


class Figures:
    def __init__(self, study: Study, catalogue: Catalogue) -> None:
        self.study, self.main, self.measure = study, study.main, study.measures[0]
        self.omitted = Omissions()
        self.methods = Methods(study, catalogue, self.omitted)
        self.selection = Selection(self.methods)
        self.ranges = Ranges(self.methods)

    @property
    def warnings(self) -> tuple[str, ...]:
        """Those from reading the data, and of the main pattern."""
        reading = self.study.records.get("reading", [])
        read = (str(text) for _, topic, text in reading if topic == "Warning")
        return (*dict.fromkeys(read), *self.methods.live[ladder_name(self.measure)].warnings)
