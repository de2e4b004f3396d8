import pytest
from sites import HarvestedSite
from support import HEADER, numbered_dump


@pytest.fixture
def site(web, tmp_path):
    site = HarvestedSite(web, tmp_path)
    site.publish("a", numbered_dump(10))
    site.publish("b", numbered_dump(4, HEADER + f"#FEED: {web.url}/feed\n") + "n0\n")
    site.list("a", "b")
    assert site.harvest() == (0, [["a", "10", "+10", "0", "new"], ["b", "4", "+4", "1", "new"]])
    return site
