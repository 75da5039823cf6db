"""Seeded sheets: known data, in a random layout, among random harmless clutter.

`python -m tests.support.sheets 5000` reads that many, and counts the outcomes.
"""

import csv
import datetime as dt
import random
import shlex
import sys
import tempfile
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import openpyxl

from reserving import ReservingError, chain_ladder, read_triangle
from reserving.reading.options import from_flags

TITLES = [
    "Motor reserving data",
    "Reserve review 2024",
    "Provisions",
    "Triángulo de acumulados",
    "Table 1",
    "Draft",
    "Claims paid in period 2015-2024",
    "Incremental improvements to the ledger are under way",
    "Cumulative effect of the rate review",
    "EUR thousands",
    "Input to the development factors",
    "Loss ratio study",
    "Reported to the board",
    "Outstanding queries: none",
    "Policy number 4471",
    "In case of doubt, ask finance",
    "Movement since last quarter",
    "Schadenreserven",
    "Year 2024",
]
TABS = [
    "Sheet1",
    "Data",
    "Reserving",
    "Provisions",
    "Q4 2024",
    "Motor",
    "Tabelle1",
    "Case study",
    "Incr",
    "Factors",
]
REMARKS = [
    "checked",
    "see note 4",
    "restated",
    "large loss",
    "ok",
    "per ledger",
    "query with claims",
]
NUMBERS = [
    "One",
    "Two",
    "Three",
    "Four",
    "Five",
    "Six",
    "Seven",
    "Eight",
    "Nine",
    "Ten",
    "Eleven",
]
HEADINGS = [
    ("Accident year", "Dev", "Paid"),
    ("origin", "development_lag", "paid_loss"),
    ("Année de survenance", "Développement", "Paiements"),
    ("Schadenjahr", "Abwicklungsjahr", "Zahlungen"),
    ("ACCYEAR", "DEVLAG", "AMOUNTPAID"),
]
LISTING_HEADINGS = [
    ("Claim no", "Loss date", "Payment date", "Paid"),
    ("Schadennummer", "Schadendatum", "Zahlungsdatum", "Betrag"),
    ("CLAIMREF", "ACCIDENTDATE", "PAYDATE", "AMOUNTPAID"),
    ("claim_id", "date_of_loss", "transaction_date", "amount"),
]
UNKNOWN = [("Schadejaar", "Ontwikkeling", "Bedrag"), ("Rok szkody", "Okres", "Kwota")]
UNKNOWN_LISTING = [("Sag", "Skadedato", "Betalingsdato", "Beløb")]


def reserve_of(rows):
    """The chain ladder, written out."""
    total = 0.0
    for row in rows:
        ultimate = row[-1]
        for j in range(len(row), len(rows[0])):
            longer = [other for other in rows if len(other) > j]
            ultimate *= sum(r[j] for r in longer) / sum(r[j - 1] for r in longer)
        total += ultimate - row[-1]
    return total


@dataclass
class Made:
    reserve: float
    tabs: dict[str, list[list]]
    layout: str
    ending: str


class Maker:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.pick, self.between = self.random.choice, self.random.randint
        count = self.between(4, 11)
        width = count - self.pick([0, 0, 0, 1, 2]) * (count > 5)
        size, decay = self.pick([40, 900, 2000, 45_000, 3e6]), self.random.uniform(0.35, 0.8)
        start = self.pick([1, 1, 0.4])
        self.digits = self.pick([0, 0, 2])
        self.steps = [
            [
                round(max(size * decay**j * (j or start) ** (j == 0) * noise, 1), self.digits)
                for j in range(min(count - i, width))
                for noise in [self.random.uniform(0.75, 1.3)]
            ]
            for i in range(count)
        ]
        self.rows = [[round(sum(row[: j + 1]), 2) for j in range(len(row))] for row in self.steps]
        self.first = self.between(1985, 2025 - count)
        self.years = list(range(self.first, self.first + count))
        self.count, self.width = count, width

    def chance(self, share):
        return self.random.random() < share

    def amounts(self):
        """The rows as they are written, and the word that says so, if any."""
        if self.chance(0.25):
            return self.steps, self.pick(["Incremental", "Incremental paid", "Incremental", None])
        return self.rows, self.pick([None, None, "Paid", "Cumulative paid"])

    def origins(self):
        return self.pick(
            [
                *[self.years] * 4,
                [f"AY{year}" for year in self.years],
                [f"{year}/{(year + 1) % 100:02}" for year in self.years],
                [dt.date(year, 1, 1) for year in self.years],
                [f"{self.first + k // 4}Q{k % 4 + 1}" for k in range(self.count)],
                list(range(1, self.count + 1)),
                [f"N-{k}" if k else "N" for k in range(self.count - 1, -1, -1)],
            ]
        )

    def ages(self, origins):
        counted = [range(self.width), range(1, self.width + 1)]
        counted.append([f"Dev {j + 1}" for j in range(self.width)])
        months = [12 * j + 12 for j in range(self.width)]
        if "Q" in str(origins[0]):
            return list(self.pick(counted))
        ages = list(self.pick([*counted, months, months, [f"{m}m" for m in months]]))
        if self.width == self.count and self.chance(0.12):
            ages[-1] = self.pick(["Ult", f"{ages[-1]}+", 9999])
        return ages

    def wide(self):
        rows, word = self.amounts()
        origins, filler = self.origins(), self.pick([None] * 5 + [0, "-", "NA"])
        body = [
            [o, *row, *[filler] * (self.width - len(row))]
            for o, row in zip(origins, rows, strict=True)
        ]
        cells = [[word or self.pick([None, "Origin", "Year"]), *self.ages(origins)], *body]
        if self.chance(0.15):
            cells[1:] = cells[:0:-1]
        turned = self.chance(0.2)
        for heading in self.random.sample(
            ["Premium", "Ultimate", "IBNR", "Comment"], self.between(0, 2)
        ):
            cells[0].append(heading)
            for row in cells[1:]:
                amount = round(rows[0][0] * self.random.uniform(3, 5))
                row.append(self.pick([None, *REMARKS]) if heading == "Comment" else amount)
        if self.chance(0.25):
            totals = [round(sum(r[j] for r in rows if len(r) > j), 2) for j in range(self.width)]
            cells.append([self.pick(["Total", None]), *totals])
        if self.chance(0.2):
            factors = [round(1 + 0.8 * 0.5**j, 3) for j in range(self.width - 1)]
            cells += [[]] * self.between(0, 1) + [[self.pick(["Selected", "LDF"]), *factors]]
        return transposed(cells) if turned else cells

    def bare(self):
        rows, word = self.amounts()
        ages = [[f"Dev {j + 1}" for j in range(self.width)]] * self.chance(0.3)
        if self.chance(0.4):
            return [[word], *([year, *row] for year, row in zip(self.years, rows, strict=True))]
        return [[word], *ages, *map(list, rows)]

    def calendar(self):
        rows, word = self.amounts()
        body = [
            [year, *[None] * i, *row]
            for i, (year, row) in enumerate(zip(self.years, rows, strict=True))
        ]
        return [[word or "Accident year", *self.years], *body]

    def annual_report(self):
        later = ["One year later", *(f"{word} years later" for word in NUMBERS[1:])]
        columns = transposed(self.rows)
        latest = [row[-1] for row in self.rows]
        return [
            ["Accident year", *self.years, "Total"],
            *[["Estimate of cumulative claims:"]] * self.chance(0.5),
            *(
                [label, *row]
                for label, row in zip(["At end of accident year", *later], columns, strict=False)
            ),
            ["Current estimate of cumulative claims", *latest, sum(latest)],
            ["Cumulative payments to date", *(-round(0.8 * amount) for amount in latest)],
        ]

    def schedule_p(self):
        if self.width < self.count:
            return self.calendar()
        numbered = self.chance(0.5)
        return [
            [None, "CUMULATIVE PAID NET LOSSES AND DEFENSE AND COST CONTAINMENT EXPENSES"],
            ["Years in Which Losses Were Incurred", *range(1, self.count + 1)],
            [None, *self.years],
            ["1. Prior", *(100 * k for k in range(self.count))],
            *(
                [f"{i + 2}. {year}" if numbered else year, *["XXX"] * i, *row]
                for i, (year, row) in enumerate(zip(self.years, self.rows, strict=True))
            ),
        ]

    def solvency_ii(self):
        blank = [None] * self.width
        return [
            ["Gross Claims Paid (non-cumulative)"],
            [None, None, "Development year"],
            [
                "Year",
                None,
                *range(self.width),
                f"{self.width} & +",
                None,
                "In Current year",
                "Sum of years (cumulative)",
            ],
            [
                None,
                None,
                *(f"C{10 * k + 10:04}" for k in range(self.width + 1)),
                None,
                "C0170",
                "C0180",
            ],
            ["Prior", "R0100", *blank, 55, None, 55, 55],
            *(
                [
                    f"N-{back}" if back else "N",
                    f"R{250 - 10 * back:04}",
                    *row,
                    *blank[len(row) :],
                    None,
                    None,
                    row[-1],
                    sum(row),
                ]
                for back, row in zip(range(self.count - 1, -1, -1), self.steps, strict=True)
            ),
        ]

    def long(self):
        rows, word = self.amounts()
        names = list(self.pick(UNKNOWN if self.chance(0.1) else HEADINGS))
        if word and "Incr" in word:
            names[2] = f"Incremental {names[2]}"
        when = self.pick(
            [
                lambda year, j: j,
                lambda year, j: j + 1,
                lambda year, j: 12 * j + 12,
                lambda year, j: year + j,
                lambda year, j: dt.date(year + j, 12, 31),
            ]
        )
        records = [
            [y, when(y, j), a]
            for y, row in zip(self.years, rows, strict=True)
            for j, a in enumerate(row)
        ]
        cells = self.table(names, records)
        if self.chance(0.2):
            total = round(sum(map(sum, rows)), 2)
            place = cells[0].index(names[2])
            cells.append([total if k == place else None for k in range(len(cells[0]))])
            cells[-1][place == 0] = "Total"
        return cells

    def claims(self):
        """Each claim's number and date of loss, with its payment in each year."""
        for year, row in zip(self.years, self.steps, strict=True):
            shares = [round(a * self.random.uniform(0.2, 0.8), self.digits) for a in row]
            rest = [round(a - b, 2) for a, b in zip(row, shares, strict=True)]
            for k, own in enumerate((shares, rest)):
                name = self.claim_style.format(year * 2 + k)
                yield name, dt.date(year, self.between(1, 6), self.between(2, 27)), own

    def listing(self):
        self.claim_style = self.pick(["C{}", "2021000000000{}"])
        names = list(self.pick(UNKNOWN_LISTING if self.chance(0.08) else LISTING_HEADINGS))
        running = self.chance(0.25)
        if running and self.chance(0.8):
            names[3] = self.pick(["Paid ITD", "Paid to date", "Cumulative paid"])
        records = [
            [
                name,
                loss,
                dt.date(loss.year + j, 12 if k % 2 else self.between(7, 12), self.between(2, 30)),
                round(sum(own[: j + 1]), 2) if running else amount,
            ]
            for k, (name, loss, own) in enumerate(self.claims())
            for j, amount in enumerate(own)
        ]
        if not running and self.chance(0.3):
            names.append(self.pick(["Transaction", "Type", "Kind"]))
            reserves = [[*record[:3], 3 * record[3], "Reserve change"] for record in records[::4]]
            records = [[*record, "Payment"] for record in records] + reserves
            self.options = {"measure": "paid"}
        return self.table(names, records)

    def by_claim(self):
        self.claim_style = "K{}"
        if self.chance(0.5):
            records = [
                [loss.year, j, a] for _, loss, own in self.claims() for j, a in enumerate(own)
            ]
            return self.table(
                [
                    "Accident year",
                    "Lag",
                    self.pick(["Incremental paid", "Incremental amount", "Payment"]),
                ],
                records,
            )
        records = [
            [name, loss, dt.date(loss.year + j, 12, 31), round(sum(own[: j + 1]), 2)]
            for name, loss, own in self.claims()
            for j in range(len(own))
        ]
        return self.table(
            ["Claim no", "Loss date", self.pick(["Valuation date", "As at"]), "Paid"], records
        )

    def table(self, names, records):
        if self.chance(0.4):
            self.random.shuffle(records)
        cells = [names, *records]
        extras = {
            "Key": lambda k: f"r{k}",
            "Row": lambda k: k,
            "Comment": lambda k: self.pick([None, None, *REMARKS]),
            "Kommentar": lambda k: self.pick([None] * 20 + REMARKS),
            "Line": lambda k: "Motor",
        }
        for heading in self.random.sample(sorted(extras), self.between(0, 2)):
            cells = [[*row, extras[heading](k) if k else heading] for k, row in enumerate(cells)]
        order = list(range(len(cells[0])))
        if self.chance(0.4):
            self.random.shuffle(order)
        return [[row[c] for c in order] for row in cells]

    def side_table(self):
        return self.pick(
            [
                [
                    ["Year", "Rate"],
                    *([year, round(self.random.random(), 3)] for year in self.years),
                ],
                [["Currency", "Rate"], ["USD", 1.08], ["GBP", 0.85], ["CHF", 0.94]],
                [[k + 1, f"Step {k + 1}: see the ledger", self.between(1, 900)] for k in range(4)],
                [["M2", 12 * (k // 3 + 1), self.first, 30 + 7 * k] for k in range(7)],
                [["Tail", 1.05], ["Discount", 0.03], ["Valued", 2024]],
                [[self.pick([2024, 48211.5, 12, 1, 45657, 0.7])]],
                [
                    [self.pick(["Link ratios", None]), *range(12, 12 * self.width, 12)],
                    *(
                        [year, *(round(b / a, 3) for a, b in pairwise(row))]
                        for year, row in zip(self.years, self.rows[:-1], strict=False)
                    ),
                ],
            ]
        )

    def made(self):
        self.options = {}
        layouts = [*["wide"] * 8, *["long", "listing"] * 3, "bare", "calendar", "by_claim"]
        layout = self.pick([*layouts, "annual_report", "schedule_p", "solvency_ii"])
        data = getattr(self, layout)()
        titles = [[title] for title in self.random.sample(TITLES, self.between(0, 2))]
        data = [*titles, *[[]] * (bool(titles) and self.chance(0.5)), *data]
        top, left = self.pick([0, 0, 1, 3]), self.pick([0, 0, 1, 2])
        cells = {}
        put(cells, data, top, left)
        for _ in range(self.between(0, 3)):
            bottom, right = (max(place[k] for place in cells) for k in (0, 1))
            if self.chance(0.3):
                put(cells, [[f"Note: {self.pick(REMARKS)}"]], bottom + self.between(1, 3), left)
            elif self.chance(0.6):
                put(
                    cells,
                    self.side_table(),
                    top + self.between(0, 4),
                    right + self.pick([2, 3, 40]),
                )
            else:
                put(
                    cells,
                    self.side_table(),
                    bottom + self.pick([3, 4, 60]),
                    left + self.between(0, 3),
                )
        height, width = (max(place[k] for place in cells) + 1 for k in (0, 1))
        tabs = {self.pick(TABS): [[cells.get((i, j)) for j in range(width)] for i in range(height)]}
        ending = self.pick(["csv", "csv", "xlsx", "cells"])
        if ending == "xlsx" and self.chance(0.5):
            tabs["Notes"] = self.side_table()
        return Made(reserve_of(self.rows), tabs, layout, ending), self.options


def transposed(rows):
    width = max(map(len, rows))
    return [[row[j] if j < len(row) else None for row in rows] for j in range(width)]


def put(cells, rows, top, left):
    for i, row in enumerate(rows, top):
        cells.update(((i, j), cell) for j, cell in enumerate(row, left) if cell is not None)


def saved(made, folder):
    path = Path(folder) / f"sheet.{made.ending}"
    rows = next(iter(made.tabs.values()))
    if made.ending == "cells":
        return rows
    if made.ending == "csv":
        with path.open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(rows)
        return path
    book = openpyxl.Workbook(write_only=True)
    for name, rows in made.tabs.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def offers(refusal):
    """The options of each choice, as a user would copy them from the message."""
    lines = [line for line in str(refusal).splitlines() if line.startswith("  --")]
    return [shlex.join(shlex.split(line.partition("  (")[0])) for line in lines]


def outcome(seed, folder):
    made, options = Maker(seed).made()
    source = saved(made, folder)

    def is_right(**more):
        reserve = chain_ladder(read_triangle(source, **options | more)).total_reserve
        return abs(reserve - made.reserve) <= 1e-7 * made.reserve

    try:
        if is_right():
            return "right at once"
        warned = "--basis" in str(read_triangle(source, **options).source.warnings)
        return "wrong, with a warning of the basis" if warned else "silently wrong"
    except ReservingError as refusal:
        choices = offers(refusal)
    try:
        right = [is_right(**from_flags(choice)) for choice in choices]
    except ReservingError:
        return "an offer fails"
    return "right by an offer" if any(right) else "no right offer"


def outcomes(seeds):
    """The seeds that had each outcome."""
    found = {}
    with tempfile.TemporaryDirectory() as folder:
        for seed in seeds:
            found.setdefault(outcome(seed, folder), []).append(seed)
    return found


if __name__ == "__main__":
    for name, seeds in outcomes(range(*map(int, sys.argv[1:]))).items():
        layouts = Counter(Maker(seed).made()[0].layout for seed in seeds)
        print(
            f"{name}: {len(seeds):,}",
            *([] if name == "right at once" else [dict(layouts), seeds[:20]]),
        )
