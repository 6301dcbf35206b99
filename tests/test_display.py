import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bspaa_lite import Discrete, Gamma, Plan, Table, count_plan, simulate_risk
from bspaa_lite._util.display import number_text
from bspaa_lite.lab.form import SUPPLIES


@pytest.mark.parametrize(
    ("value", "options", "text"),
    [
        (5.204e5, {}, "520,400"),
        (49904.58, {"digits": 3}, "49,905"),
        (279.04, {"digits": 3, "zeros": True}, "279"),
        (0.17, {"digits": 3, "zeros": True}, "0.170"),
        (0.99996, {"digits": 3, "zeros": True}, "1.00"),
        (2.5e-5, {}, "0.000025"),
        (-1234.56, {}, "-1,234.6"),
        (120000.0, {"commas": False}, "120000"),
        (-0.0, {}, "0"),
        (1e30, {}, "1e+30"),
        (3e-12, {}, "3e-12"),
        (math.inf, {}, "inf"),
        (math.nan, {}, "nan"),
    ],
)
def test_numbers_are_written_as_people_write_them(value, options, text):
    assert number_text(value, **options) == text


@given(st.floats(-1e18, 1e18), st.integers(1, 12))
def test_a_printed_number_is_as_close_as_its_digits_promise(value, digits):
    shown = float(number_text(value, digits).replace(",", ""))
    assert abs(shown - value) <= abs(float(f"{value:.{digits}g}") - value)


def test_tables_group_thousands_but_a_list_of_arguments_does_not():
    table = Table([("items", 2000), ("bill", 520400.0), ("prior", Gamma(3, 1.2e5))])
    assert repr(table) == "items  2,000\nbill   520,400\nprior  Gamma(shape=3, rate=120000)"


def test_results_and_refusals_write_their_numbers_in_full():
    risk = simulate_risk(SUPPLIES.problem, SUPPLIES.plan, lots=1000)
    assert risk.standard_error > 100 and str(risk).endswith(f" {risk.standard_error:.0f}")
    assert str(Discrete([4])) == "Discrete([4])"
    assert str(Discrete([1, 2.5], [1 / 3, 2 / 3])) == "Discrete([1, 2.5], [0.33333, 0.66667])"
    risks = count_plan(3000, 1000, 400, 0.05, 0.1).risks(3000, 1000)
    assert str(risks) == "TwoRisks(producer=0.034978, consumer=0.095)"
    with pytest.raises(ValueError, match=r"t2 \(1500000\) must be at least t1 \(1500001\)"):
        Plan(3, 1_500_001, 1_500_000, 1)
