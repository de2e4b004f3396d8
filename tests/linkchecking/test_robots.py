import pytest

from beacon2rdf.linkchecking.robots import Robots

RULES = """
User-agent: other
Disallow: /

User-agent: *
Crawl-delay: 2

Disallow: /?   # searches
Disallow: /id/*?
Disallow: /*.pdf$
Disallow: /private
Allow: /private/open
Disallow:
"""


@pytest.mark.parametrize("path", ["/", "/id/1", "/a.pdf/1", "/private/open/1"])
def test_a_path_that_no_rule_closes_is_allowed(path):
    assert Robots(RULES).allows(path)


@pytest.mark.parametrize("path", ["/?id=1", "/id/1?format=json", "/a/b.pdf", "/priv%61te/1"])
def test_wildcards_and_queries_close_a_path(path):
    assert not Robots(RULES).allows(path)


def test_our_own_group_wins_and_the_delay_is_kept():
    assert (Robots(RULES).pause, Robots("").allows("/a")) == (2, True)
    assert not Robots(RULES + "User-agent: beacon2rdf\nDisallow: /id\n").allows("/id/1")
