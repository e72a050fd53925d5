"""The comparison of reports must see a change, and must not see a respelling."""

import pytest
from compare import differences

BEFORE = {
    "verdict": "pass",
    "reason": "Some words.",
    "families": [{"indices": ["-1", "6"], "indicial": ["1", "-5", "-6"]}],
    "solutions": [{"values": {"u": "2*(x + 1)"}, "constraints": ["a - 2*b"]}],
}


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({"reason": "Other words.", "proved": True}, []),
        ({"families": [{"indices": ["6", "-1"], "indicial": ["1", "-5", "-6"]}]}, []),
        ({"families": [{"indices": ["-1", "6"], "indicial": ["1", "-6", "-5"]}]}, ["changed", "changed"]),
        ({"solutions": [{}, {"values": {"u": "2*x + 2"}, "constraints": ["4*b - 2*a"]}]}, ["gained"]),
        ({"solutions": [{"values": {"u": "x + 1"}, "constraints": ["a - 2*b"]}]}, ["changed"]),
        ({"solutions": [{"values": {"u": "2*x + 2"}, "constraints": ["a + 2*b"]}]}, ["changed"]),
        ({"solutions": []}, ["lost"]),
        ({"verdict": "weak"}, ["changed"]),
    ],
)
def test_differences(change, expected):
    assert [kind for kind, *_ in differences(BEFORE, BEFORE | change)] == expected
