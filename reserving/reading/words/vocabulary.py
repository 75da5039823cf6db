"""What titles and headings mean, in English, French, German and Spanish."""

import re

from reserving.data.cells import Cell, cell_text
from reserving.data.dates import plain


def words(cell: Cell) -> str:
    """Plain lower-case words with one space between: "Paid_Loss" and "PaidLoss" are alike."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", cell_text(cell))
    return " ".join(re.findall(r"[^\W_]+", plain(text)))


def _any(alternatives: str) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{alternatives})\b")


INCREMENTAL = _any(r"in[ck]rement\w*|incr|(?:non|not|no|nicht|de) ?a?[ck]umul\w*|in period")
CUMULATIVE = _any(r"ac?[ck]umul\w*|[ck]umul\w*|cum|to date")
PREMIUM = _any(r"premiums?|prem|primes?|\w*pramien?|beitra\w+|primas?|[gn]?ep|[gn]wp")
EXPOSURE = _any(r"exposures?|exposition|exposicion|payroll|population")
EARNED = _any(r"earned|acquises?|verdiente?|devengadas?|[gn]?ep")
RATIOS = _any(r"link ratios?|age to age|(?:development|dev) factors|ldfs?|ata|^ratios")
# Rows and columns that stand beside a triangle and are never development.
SUMMARY = _any(
    r"(?:sub|grand )?totals?|totaux|gesamt\w*|summe?|suma|all|ult\w*|endschaden|ibnr|reserves?"
    r"|latest|diagonal|factors?|facteurs?|\w*faktor\w*|averages?|avg|mean|moyenne|mittel\w*|media"
    r"|promedio|select\w*|ldfs?|cdfs?|ata|tail|weighted|volume|simple|check|ratios?|developed"
)
PRIOR = _any(r"prior|earlier|before|older|pre|anterieur\w*|avant|vorjahr\w*|anterior\w*")

ORIGIN = _any(
    r"origin\w*|origen|accident|acc|ay|loss (?:year|date|period|quarter|month)|date of loss|dol"
    r"|occurrence|survenance|date (?:de |du )?sinistre|(?:schaden?|anfall)\w*(?:jahr|datum|tag)"
    r"|ocurrencia|fecha (?:de |del )?siniestro|period start|cohort"
)
UNDERWRITING = _any(
    r"underwriting|uw|uwy|uy|inception|policy (?:year|date|start)|souscription|zeichnung\w*"
    r"|suscripcion"
)
REPORT = _any(
    r"report(?:ed|ing)? (?:date|year|on)|date reported|notifi\w+|declaration|melde\w*|declaracion"
)
TRANSACTION = _any(
    r"(?:payment|pay|paid|transaction|trans|txn|movement|booking|posting|accounting) "
    r"(?:date|year|period|quarter|month|on)|date (?:of )?(?:paid|payment|transaction)"
    r"|(?:date|annee) (?:de |du )?(?:paiement|reglement|mouvement)"
    r"|(?:zahl|buchung)\w*(?:datum|jahr|tag)|(?:fecha|ano) (?:de |del )?(?:pago|movimiento)"
)
DEVELOPMENT = _any(
    r"dev|devel\w*|dy|age|lag|delay|maturity|deroul\w*|(?:ab|ent)wicklung\w*|desarrollo"
    r"|calend\w*|cy|e?valuation|eval|as (?:at|of)|bilan|inventaire|comptable|kalender\w*"
    r"|stichtag|valoracion"
)
PREVIOUS = _any(r"prev|previous")
PERIOD_END = _any(r"period end")
TIME = _any(r"date|year|yr|period|quarter|month|annee|exercice|\w*jahr|\w*datum|fecha|ano")
CLAIM = _any(
    r"^claim$|claim (?:id|no|nr|number|ref\w*)|^id$|^sinistre$|(?:no?|numero) (?:de )?sinistre"
    r"|schaden ?(?:nummer|nr)|^siniestro$|numero de siniestro"
)
SEGMENT = _any(
    r"segment\w*|line|lob|class|portfolio|product|type|currency|branche|sparte|ramo|devise"
    r"|wahrung|moneda"
)
AMOUNT = _any(r"amounts?|amt|value|montant|\w*betrag|importe|monto")
MOVEMENT = _any(r"change|movement|delta|variation|\w*anderung|variacion")
BALANCE = _any(r"balance|closing|solde|saldo")

# In order: "reported claim counts" are counts, and "paid severity" is no amount.
_MEASURES = {
    "other": _any(r"severit\w+|average|ratios?|frequency"),
    "closed counts": re.compile(r"(?=.*\b(?:closed|settled|paid)\b).*\b(?:counts?|numbers?)\b"),
    "open counts": re.compile(r"(?=.*\b(?:open|outstanding)\b).*\b(?:counts?|numbers?)\b"),
    "counts": _any(r"counts?|numbers?|nombres?|\w*anzahl|numero"),
    "premium": re.compile(f"{PREMIUM.pattern}|{EXPOSURE.pattern}"),
    "reported": _any(r"reported|incurred|rpt|rptd|charges?|\w*aufwand|incurridos?"),
    "case": _any(r"case|outstanding|os|o s|a payer|\w*reserv\w+|provisions?|pendientes?"),
    "paid": _any(
        r"paid|payments?|payes?|paiements?|regles|reglements?|\w*zahlung\w*|[bg]ezahlt\w*"
        r"|pagos?|pagad[oa]s?"
    ),
}


def measure_of(text: str) -> str | None:
    """The measure that some `words` name: paid, reported, case, counts or premium."""
    return next((name for name, pattern in _MEASURES.items() if pattern.search(text)), None)


def measure_among(*names: str | None) -> str | None:
    """The measure of the first of these titles to name one."""
    for name in names:
        if name and (measure := measure_of(words(name))):
            return measure
    return None


def basis_of(text: str) -> str | None:
    """The basis that some `words` state, if they state just one."""
    rest, incremental = INCREMENTAL.subn("", text)
    if bool(incremental) == bool(CUMULATIVE.search(rest)):
        return None
    return "incremental" if incremental else "cumulative"


def premium_among(headings: dict[int, str], named: str | None = None) -> int | None:
    """The one column that holds premium or exposure. Earned premium comes first."""
    if named is not None:
        return next((c for c, text in headings.items() if text == words(named)), None)
    plausible = {c: text for c, text in headings.items() if measure_of(text) == "premium"}
    premiums = [c for c, text in plausible.items() if PREMIUM.search(text)]
    earned = [c for c in premiums if EARNED.search(headings[c])]
    columns = earned or premiums or list(plausible)
    return columns[0] if len(columns) == 1 else None
