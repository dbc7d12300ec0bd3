"""Judges scim-sanity's JSON report on the `accounts` example, from standard input.

Three things that it asks for are ones that those tables cannot give. Any other failure is an error.
"""

import json
import re
import sys

EXPECTED = [
    # No timestamps.
    (r".*", r"meta\.(created|lastModified) must be present in server response .*"),
    # No column for a user's displayName.
    (r"GET /Users/\{id\} after PUT", r"Expected displayName='.*', got 'None'"),
    # A member must be an account, and the tester adds "fake-member-id".
    (r"PATCH /Groups/\{id\} add member", r"Expected 200, got 400"),
]


def is_expected(result):
    return result["status"] == "fail" and all(
        any(re.fullmatch(name, result["name"]) and re.fullmatch(why, part) for name, why in EXPECTED)
        for part in result.get("message", "").split("; ")
    )


results = json.load(sys.stdin)["results"]
passed = [result for result in results if result["status"] == "pass"]
failed = [result for result in results if result["status"] in ("fail", "error")]
unexpected = [result for result in failed if not is_expected(result)]
print(f"{len(passed)} passed, {len(failed) - len(unexpected)} failed for what the tables lack")
if unexpected or not passed:
    sys.exit(json.dumps(unexpected, indent=2))
