from hypothesis import given

from hyflex_lrp._check.reach import out_of_reach
from support.routing import (
    domains,
)


@given(domains(most=4, timed=True))
def test_no_customer_is_called_unreachable_that_a_plan_serves(domain):
    assert not (out_of_reach(domain._instance, domain._model) and domain.exact_front())
