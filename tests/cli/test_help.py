import pytest
from small_cases import invoke

from beacon2rdf.cli import commands


@pytest.mark.parametrize("name", commands.commands)
def test_a_command_s_own_options_come_before_the_shared_ones(name):
    own, _, shared = invoke(name, "--help").stdout.partition("Shared options:")
    assert (f"Options of {name}:" in own, "--help" in shared, "--quiet" in own) == (True, True, False)


def test_extract_explains_both_forms_of_its_columns():
    own = " ".join(invoke("extract", "--help").stdout.partition("Shared options:")[0].split())
    assert ("source=GND" in own, "source,-,label" in own) == (True, True)
