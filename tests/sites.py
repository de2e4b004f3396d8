"""A harvest list on a real file server, and its index."""

import os
from contextlib import closing

from support import run

from beacon2rdf.aggregator.lookup.link_index import LinkIndex


class HarvestedSite:
    """A list of sources on a real file server, and their index."""

    def __init__(self, web, folder):
        self.web, self.sources, self.index, self._clock = web, folder / "sources.toml", folder / "links.db", 10**9

    def publish(self, name, data):
        path = self.web.folder / name
        path.write_text(data)
        self._clock += 10
        os.utime(path, (self._clock, self._clock))

    def list(self, *names, extra=""):
        self.sources.write_text("".join(f'[{name}]\nurl = "{self.web.url}/{name}"\n' for name in names) + extra)

    def harvest(self, *options):
        done = run("harvest", self.sources, "--index", self.index, *options)
        return done.returncode, [line.split() for line in done.out.splitlines()[2:]]

    def targets(self, identifier):
        with closing(LinkIndex(self.index)) as index:
            return [
                (provider.name, link.target)
                for provider, links in index.find(identifier).all_links.items()
                for link in links
            ]

    def statuses(self):
        with closing(LinkIndex(self.index)) as index:
            return [(provider.name, provider.links, provider.status) for provider in index.providers()]
