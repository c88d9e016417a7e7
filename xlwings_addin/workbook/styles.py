"""Every cell format. Number formats live in the file, so no run depends on the locale."""

from typing import Any

from xlwings_addin.layout.elements import DARK

YELLOW = "#FFFF99"
_WRAP = {"text_wrap": True, "valign": "top"}
_RIGHT = {"align": "right"}
_CENTRED = {"align": "center", "shrink": True}
_HEADER = {"bold": True, "font_color": DARK, "bottom": 1, "bottom_color": DARK, "valign": "bottom"}
_INPUT = {"bg_color": YELLOW, "border": 1, "border_color": "#D9D9A6", "locked": False}
_FIGURE = {"font_color": DARK, "text_wrap": True, "align": "left", "indent": 1}
_FIGURE |= {"left": 5, "left_color": DARK}
_STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 16, "font_color": DARK},
    "subtitle": {"font_color": "#595959", **_WRAP},
    "answer": {
        "bold": True,
        "font_size": 13,
        "font_color": DARK,
        "bg_color": "#E8EFF8",
        "text_wrap": True,
        "indent": 1,
    },
    "figure label": {**_FIGURE, "bold": True, "font_size": 11, "valign": "bottom"},
    "figure": {**_FIGURE, "bold": True, "font_size": 22},
    "figure note": {**_FIGURE, "font_color": "#595959", "valign": "top"},
    "advice": {"font_size": 12, "bg_color": "#E8EFF8", "text_wrap": True, "indent": 1},
    "body": _WRAP,
    "note": {"text_wrap": True},
    "small": {"font_size": 9, **_WRAP},
    "hint": {"font_size": 9, "font_color": "#595959", "indent": 1},
    "header": _HEADER,
    "header text": {**_HEADER, "align": "left", "indent": 1},
    "header right": {**_HEADER, **_RIGHT},
    "header wrapped": {**_HEADER, **_RIGHT, "text_wrap": True},
    "label": {"bold": True, "font_color": "white", "bg_color": DARK, **_CENTRED},
    "text": {"align": "left", "indent": 1},
    "wrapped": _WRAP,
    "right": _RIGHT,
    "month": {"num_format": "yyyy-mm", "align": "left", "indent": 1},
    "date": {"num_format": 14, **_RIGHT},  # the reader's own short date
    "row": {"num_format": "0", **_RIGHT},
    "count": {"num_format": "#,##0", **_RIGHT},
    "tenths": {"num_format": "#,##0.0", **_RIGHT},
    "hundredths": {"num_format": "#,##0.00", **_RIGHT},
    "ratio": {"num_format": "0.0000", **_RIGHT},
    "number": {"num_format": "[>=1000000000]0.00E+00;[>=100]#,##0;0.000", **_RIGHT},
    "share": {"num_format": "[<0.001]0.00##%;[<0.1]0.00%;0.0%", **_RIGHT},
    "fine share": {"num_format": "0.0000%", **_RIGHT},
    "input": _INPUT,
    "input number": {**_INPUT, **_RIGHT},
    "input whole": {**_INPUT, **_RIGHT, "num_format": "#,##0"},
    "input count": {**_INPUT, **_RIGHT},
    "input share": {**_INPUT, **_RIGHT, "num_format": "0.0%"},
    "input date": {**_INPUT, **_RIGHT, "num_format": 14},
    "input month": {**_INPUT, **_RIGHT, "num_format": 14},
    "input text": {**_INPUT, "num_format": "@", "align": "left", "indent": 1},
    "input choice": {**_INPUT, **_RIGHT, "shrink": True},
    "input header": {**_INPUT, "italic": True, "bottom_color": DARK},
    "plain": {},
    "optional label": {"font_color": DARK, "bg_color": "#DCE4F0", **_CENTRED},
    "legend": {**_HEADER, "bold": False, "font_size": 9, "align": "left", "indent": 1},
    "needed text": {"bold": True, "align": "left", "indent": 1},
}
# A word before an input's style: it is needed, or it is the spare copy, which is no input.
_FRAMED, _SPARE = "needed ", "spare "


def style_look(name: str) -> dict[str, Any]:
    if name in _STYLES:
        return _STYLES[name]
    if name.startswith(_SPARE):
        return {k: v for k, v in style_look(name.removeprefix(_SPARE)).items() if k != "bg_color"}
    return _STYLES[name.removeprefix(_FRAMED)] | {"border": 2, "border_color": DARK}


class Styles(dict[str, Any]):
    """XlsxWriter formats by name, made when first used."""

    def __init__(self, workbook: Any) -> None:
        self._workbook = workbook

    def __missing__(self, name: str) -> Any:
        base = {"font_name": "Calibri", "font_size": 10, "valign": "vcenter"}
        self[name] = self._workbook.add_format(base | style_look(name))
        return self[name]
