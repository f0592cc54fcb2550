"""The process in which HiGHS runs: pickled arguments for `milp` in, pickled results out."""

import os
import pickle
import queue
import sys
import threading
import warnings
from typing import Any


def serve() -> None:
    results = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    warnings.simplefilter("ignore")  # scipy warns of each option that it hands on to HiGHS
    from scipy.optimize import milp

    requests: queue.SimpleQueue[dict[str, Any]] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(requests,), daemon=True).start()
    while True:
        pickle.dump(dict(milp(**requests.get())), results)
        results.flush()


def _listen(requests: queue.SimpleQueue[dict[str, Any]]) -> None:
    """Pass requests on, and end the process, even in mid-search, once its parent has gone."""
    try:
        while True:
            requests.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)


if __name__ == "__main__":
    serve()
