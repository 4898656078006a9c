"""How long the bench page waits for an update: `python benchmarks/page.py`."""

import json
import statistics
import subprocess
import sys
import time
from http.client import HTTPConnection
from typing import Any
from urllib.parse import urlsplit

UPDATES = 21


def _post(server: HTTPConnection, route: str, body: dict[str, Any]) -> Any:
    server.request("POST", route, json.dumps(body), {"Content-Type": "application/json"})
    return json.load(server.getresponse())


def update_seconds() -> float:
    """Return the median time from sending the six-run example, with one cell changed, to having the answer.

    The answer holds both figures and the tables. The server is a `labreduce serve` of its own, on loopback.
    """
    command = [sys.executable, "-m", "labreduce", "serve", "--port", "0", "--no-browser", "--lang", "en"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as process:
        try:
            assert process.stdout is not None
            server = HTTPConnection(urlsplit(process.stdout.readline().split()[-1]).netloc, timeout=60)
            sheet = _post(server, "/example", {})["sheet"]
            times = []
            for n in range(3 + UPDATES):
                row = n % len(sheet["rows"])
                sheet["rows"][row]["time0"] = f"{float(sheet['rows'][row]['time0']) + 0.01:.2f}"
                start = time.perf_counter()
                answer = _post(server, "/update", {"sheet": sheet, "chosen": row})
                times.append(time.perf_counter() - start)
                if answer.get("chosen") != row:
                    raise RuntimeError(f"the page gave no results: {answer.get('messages', answer)}")
            server.close()
        finally:
            process.terminate()
    return statistics.median(times[3:])


if __name__ == "__main__":
    print(f"{update_seconds() * 1000:.0f} ms")
