import json as json_format
import sys

from inkd.cli.app import FAILURE, UsageError
from inkd.cli.options import Config, Json, State, Sync, settings_as_last_run
from inkd.service.control import Search, perform


def search(
    *words: str, json: Json = False, state: State = None, sync: Sync = None, config: Config = None
) -> int:
    """Find words and formulas in all notebooks. The exit status is 1 if none is found.

    Parameters
    ----------
    words
        Words, parts of words or LaTeX, which must all be on one line.
    """
    if not words:
        raise UsageError("name what to search for")
    hits = perform(settings_as_last_run(config, state, sync), Search(" ".join(words)))
    if json:
        print(json_format.dumps(hits, indent=2))
    elif not hits:
        print("nothing found", file=sys.stderr)
    else:
        for hit in hits:
            remark = "  (among the alternatives)" if hit["in_alternatives"] else ""
            print(f"{hit['title']}, line {hit['line']}: {hit['text']}{remark}")
    return 0 if hits else FAILURE
