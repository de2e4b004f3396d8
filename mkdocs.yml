site_name: beacon2rdf
site_description: Between BEACON link dumps and Linked Data
site_dir: build/site
use_directory_urls: false  # So that the site can be read from the disk.
strict: true
theme:
  name: readthedocs
  highlightjs: false  # It would be loaded from another host.
  navigation_depth: 2
plugins: [search]
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn
nav:
  - index.md
  - tutorial.md
  - Guides:
      - guides/register.md
      - guides/catalogue.md
      - guides/from-rdf.md
      - guides/publish.md
      - guides/check.md
      - guides/old-numbers.md
      - guides/wikidata.md
      - guides/convert.md
      - guides/triple-store.md
      - guides/knowledge-graph.md
      - guides/static-site.md
      - guides/server.md
  - Reference:
      - commands.md
      - python.md
      - findings.md
      - format.md
      - mapping.md
      - extract.md
      - catalogues.md
      - writing.md
      - publishing.md
      - identifiers.md
      - link-checks.md
      - stores.md
      - harvested-stores.md
      - link-index.md
      - server.md
      - limits.md
  - About:
      - tested.md
      - performance.md
      - architecture.md
