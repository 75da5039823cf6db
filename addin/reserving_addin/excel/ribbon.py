"""The Reserving tab."""

from itertools import groupby
from xml.etree.ElementTree import Element, SubElement, tostring

from reserving_addin.actions import BUTTONS

_NAMESPACE = "http://schemas.microsoft.com/office/2006/01/customui"
_LARGE_IN_A_GROUP = 2


def ribbon_xml() -> bytes:
    root = Element("customUI", xmlns=_NAMESPACE)
    tabs = SubElement(SubElement(root, "ribbon"), "tabs")
    tab = SubElement(tabs, "tab", id="ReservingTab", label="Reserving")
    tasks = groupby(BUTTONS.values(), lambda button: button.group)
    for k, (title, members) in enumerate(tasks):
        group, buttons = SubElement(tab, "group", id=f"ReservingGroup{k}", label=title), [*members]
        for button in buttons:
            # In a crowded group, small buttons stand in a column beside the first.
            large = button is buttons[0] or len(buttons) <= _LARGE_IN_A_GROUP
            SubElement(
                group,
                "button",
                {"tag": button.name},
                id=f"Reserving_{button.name}",
                label=button.label,
                screentip=button.label,
                supertip=button.tip,
                imageMso=button.office_icon,
                size="large" if large else "normal",
                onAction="ReservingButton",
            )
    return bytes(tostring(root, encoding="utf-8"))
