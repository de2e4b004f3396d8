"""Usage: python -m benchmarks [PART...]"""

import os
import platform
import sys
import tempfile
from pathlib import Path

from .catalogues import catalogues, catalogues_at_scale
from .converting import contenders, published, scale, start_up, variants
from .endpoints import classes, endpoints
from .extracting import extracting, extracting_at_scale
from .identifiers import comparing, lopsided, redirects
from .serving import serving
from .stores import loading, nights

_CONVERTING = start_up, contenders, published, variants, scale
_EXTRACTING = extracting, extracting_at_scale, catalogues, catalogues_at_scale
PARTS = {
    part.__name__: part
    for part in (
        *_CONVERTING,
        *_EXTRACTING,
        redirects,
        comparing,
        lopsided,
        endpoints,
        classes,
        loading,
        nights,
        serving,
    )
}

if unknown := set(sys.argv[1:]) - set(PARTS):
    sys.exit(f"there is no part {min(unknown)}; choose from {', '.join(PARTS)}")
print(f"Python {platform.python_version()} on {platform.system()} {platform.machine()}, {os.cpu_count()} cores")
for name in sys.argv[1:] or PARTS:
    with tempfile.TemporaryDirectory(prefix="beacon2rdf-bench-") as folder:
        PARTS[name](Path(folder))
