"""The entries for a file's content, whose kind is recognised from that content."""

from deap_strip.errors import InputError
from deap_strip.formats.cut_list.rows import read_cut_list, read_stock_list
from deap_strip.formats.cut_list.tables import is_workbook, text_table, workbook_table
from deap_strip.formats.files import decode
from deap_strip.formats.instances import is_instance, read_instance
from deap_strip.formats.order import Order, Reading, StockLine


def read_order(data: bytes, reading: Reading) -> Order:
    if reading.columns:
        raise InputError("--columns is not available yet")
    if is_workbook(data):
        table = workbook_table(data, reading.sheet)
    else:
        text, encoding = decode(data, reading.encoding)
        if reading.sheet is not None:
            raise InputError("the file is not a workbook, so --sheet picks nothing")
        if is_instance(text):
            return read_instance(text, reading.instance)
        table = text_table(text, encoding)
    if reading.instance not in (None, 1):
        raise InputError(f"there is no instance {reading.instance}: a cut list holds one order")
    return read_cut_list(table, reading)


def read_stock_file(data: bytes, reading: Reading) -> tuple[list[StockLine], list[str]]:
    return read_stock_list(
        workbook_table(data, None) if is_workbook(data) else text_table(*decode(data)), reading
    )
