"""The library's messages name flags. On the page they name the control that does the same."""

import re

_CONTROLS = {
    r'--columns "ignore=[^",]*"': "“Not used” in its menu",
    r'--columns "([^"]*)"': r"the menus over the columns (\1)",
    r"--columns": "the menus over the columns",
    r"--decimal point or --decimal comma": "“Decimal mark”",
    r"--encoding ([\w-]+)": r"\1 as “Text encoding”",
    r"--encoding": "“Text encoding”",
    r"--instance K, or FILE#K in a study": "“Instance”",
    r"--sheet": "“Sheet of the workbook”",
    r"--unit": "“Sizes without a unit”",
    r"--no-rotation": "“Turning pieces”",
    r"pick one with --material, or name": "name",
    r" \(to cut from it, give [^)]*--stock\)": "",
    r"(?:give )?--stock (\S+)": r"add \1 under “Material and saw”",
}


def for_the_page(message: str) -> str:
    """
    >>> for_the_page("the sheets 'A', 'B' each hold a list: pick one with --sheet")
    "the sheets 'A', 'B' each hold a list: pick one with “Sheet of the workbook”"
    """
    for flag, control in _CONTROLS.items():
        message = re.sub(flag, control, message)
    return message
