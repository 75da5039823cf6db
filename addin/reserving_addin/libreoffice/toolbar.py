"""The Reserving toolbar and menu, with their icons."""

from xml.etree.ElementTree import Element, SubElement, tostring

from reserving_addin.actions import BUTTONS, Button
from reserving_templates.exhibits.colours import SERIES

_CALC = "com.sun.star.sheet.SpreadsheetDocument"


def url_of(name: str) -> str:
    return f"service:org.reserving.Bridge?{name}"


def _node(parent: Element, name: str, new: bool = True, **properties: str) -> Element:
    node = SubElement(parent, "node", {"oor:name": name, **({"oor:op": "replace"} if new else {})})
    for key, value in properties.items():
        SubElement(SubElement(node, "prop", {"oor:name": key}), "value").text = value
    return node


def _icon(button: Button) -> str:
    return (
        '<svg xmlns="http://www.w3.org/2000/svg" width="16" height="16" viewBox="0 0 16 16">'
        f'<path d="{button.drawing}" fill="none" stroke="#{SERIES[1]}" stroke-width="1.5" '
        'stroke-linejoin="round"/></svg>'
    )


def toolbar_parts() -> dict[str, bytes | str]:
    root = Element(
        "oor:component-data",
        {
            "xmlns:oor": "http://openoffice.org/2001/registry",
            "oor:name": "Addons",
            "oor:package": "org.openoffice.Office",
        },
    )
    interface = _node(root, "AddonUI", new=False)
    toolbar = _node(_node(interface, "OfficeToolBar", new=False), "org.reserving.toolbar")
    menu = _node(
        _node(interface, "OfficeMenuBar", new=False),
        "org.reserving.menu",
        Title="Reserving",
        Context=_CALC,
    )
    items, images = _node(menu, "Submenu", new=False), _node(interface, "Images", new=False)
    group = next(iter(BUTTONS.values())).group
    for k, button in enumerate(BUTTONS.values()):
        url = url_of(button.name)
        if button.group != group:
            group = button.group
            for parent in (toolbar, items):
                _node(parent, f"m{k:02}", URL="private:separator", Context=_CALC)
        # A toolbar shows the title as its tip.
        for parent, title in ((toolbar, f"{button.label}: {button.tip}"), (items, button.label)):
            _node(parent, f"m{k:02}b", URL=url, Title=title, Target="_self", Context=_CALC)
        image = _node(images, f"org.reserving.{button.name}", URL=url)
        _node(
            image, "UserDefinedImages", new=False, ImageSmallURL=f"%origin%/icons/{button.name}.svg"
        )
    icons = {f"icons/{name}.svg": _icon(button) for name, button in BUTTONS.items()}
    return {"Addons.xcu": tostring(root, encoding="utf-8", xml_declaration=True), **icons}
