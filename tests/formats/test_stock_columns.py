"""A stock row's own trim, its defects, and whether it is an offcut."""

import pytest

from deap_strip import InputError
from deap_strip.formats.cut_list.reader import read_stock_file
from deap_strip.formats.order import Reading

HEADER = "label,length (mm),width (mm),quantity,price,material,trim (mm),defects,offcut\n"


def read(text):
    return read_stock_file(text.encode(), Reading())[0]


def test_trim_defects_and_offcuts_are_read():
    new, scratched, rest, named = read(
        HEADER + "New,2440,1220,,38.5,MDF,,,\n"
        'Scratched,2440,1220,1,,MDF,1 cm,"100,0,50x20.5; 1m,30cm,2x2 cm",no\n'
        "7,596,242,1,,MDF,0,,yes\nOffcut 8,600,300,2,,MDF,,-,\n"
    )
    assert (new.trim, scratched.trim.to("mm"), rest.trim.to("mm")) == (None, 10, 0)
    defects = [[size.to("mm") for size in patch] for patch in scratched.defects]
    assert defects == [[100, 0, 50, 20.5], [1000, 300, 20, 20]]
    assert [line.offcut for line in (new, scratched, rest, named)] == [False, False, True, True]


def test_a_stock_that_is_used_up_has_no_rows():
    assert read(HEADER) == []


@pytest.mark.parametrize(("cells", "fault"), [("wide,,", "the trim is"), (',"1,2",', "x,y,LENGTHxWIDTH")])
def test_a_bad_cell_is_refused_by_its_row(cells, fault):
    with pytest.raises(InputError, match=f"row 2: .*{fault}"):
        read(f"{HEADER}New,2440,1220,1,,MDF,{cells}\n")
