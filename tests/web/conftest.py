import json
import os
import subprocess
import sys

import pytest
from support import ROOT


class Server:
    """A `labreduce serve` of its own, on loopback, with `folder` as its working and temporary folder."""

    def __init__(self, folder, port=0):
        self.folder = folder
        command = [sys.executable, "-m", "labreduce", "serve", "--no-browser", "--port", str(port)]
        environment = (
            os.environ | dict.fromkeys(("TMPDIR", "TEMP", "TMP"), str(folder)) | {"LC_ALL": "C.UTF-8"}
        )
        self.process = subprocess.Popen(
            command, cwd=folder, env=environment, stdout=subprocess.PIPE, text=True
        )
        self.url = self.process.stdout.readline().split()[-1]
        self.port = int(self.url.rstrip("/").rpartition(":")[2])

    def stop(self):
        self.process.terminate()
        self.process.communicate()


@pytest.fixture(scope="session")
def start_server(tmp_path_factory):
    started = []

    def start(port=0):
        started.append(Server(tmp_path_factory.mktemp("server"), port))
        return started[-1]

    yield start
    for server in started:
        if server.process.poll() is None:
            server.stop()


@pytest.fixture(scope="session")
def server(start_server):
    return start_server()


@pytest.fixture
def sheet():
    """The first three runs of the simulated contraction.xlsx, as a browser stores them."""
    return json.loads((ROOT / "tests" / "fixtures" / "web" / "sheet-1.json").read_text(encoding="utf-8"))
