import re

import pytest
from cases import load, outcome

CASES = load()
FLAG = re.compile(r'--columns "([^"]*)"')


@pytest.mark.parametrize("case", CASES, ids=[case.name for case in CASES])
def test_a_list_is_read_right_or_refused(case):
    seen = case.read()
    if "refused" in case.wanted:
        assert re.search(case.wanted["refused"], seen["error"]["message"])
        return
    assert seen["error"] is None
    assert outcome(seen) == case.expected()
    assert re.search(case.wanted.get("note", ""), "\n".join(seen["notes"]))


def test_each_flag_that_an_error_offers_gets_past_it():
    tried = 0
    for case in (case for case in CASES if "refused" in case.wanted):
        message = case.read()["error"]["message"]
        for columns in FLAG.findall(message):
            error = case.read(columns=columns)["error"]
            assert error is None or FLAG.split(error["message"])[0] != FLAG.split(message)[0], case.name
            assert error is None or not error["message"].startswith("--columns"), case.name
            tried += 1
    assert tried > 50
