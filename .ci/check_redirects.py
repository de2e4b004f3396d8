"""Count the links of published dumps whose identifier has been merged.

Usage: check_redirects.py DUMPS_FOLDER EXPECTED_NUMBER REDIRECT_FILE...
"""

import json
import subprocess
import sys
from pathlib import Path

folder, expected, *files = sys.argv[1:]
options = ["--json", "--jobs=2", *(f"--redirects={file}" for file in files)]
report = subprocess.run(["beacon2rdf", "validate", *options, *Path(folder).iterdir()], capture_output=True).stdout
counts = [dump["counts"].get("merged-identifier", 0) for dump in json.loads(report)["dumps"]]
print(f"{sum(counts)} merged identifiers in {sum(map(bool, counts))} dumps")
sys.exit(sum(counts) != int(expected))
