"""The long draw: `python -m tests.lives [lives] [first seed]`."""

import sys
import traceback
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

from tests.lives.life import Life


def live(seed):
    try:
        return Life(seed).live() + Counter(lives=1)
    except Exception:
        print(f"Life {seed} fails:\n{traceback.format_exc()}", flush=True)
        return Counter(lives=1, failures=1)


if __name__ == "__main__":
    lives, first = (*map(int, sys.argv[1:]), 0)[:2] if sys.argv[1:] else (200, 0)
    total = Counter()
    with ProcessPoolExecutor(2) as pool:
        for counts in pool.map(live, range(first, first + lives)):
            total += counts
            print(f"{total['lives']} lives", end="\r", file=sys.stderr)
    print(
        "{lives} lives, of which {failures} fail.\n"
        "{steps} runs: {warned_steps} with a code, {untrue_steps} with one for the truth.\n"
        "{results} results: {warned} with a code, {untrue} with one for the truth.".format_map(
            total
        )
    )
    sys.exit(total["failures"] > 0)
