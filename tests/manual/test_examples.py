import json
import runpy
import subprocess
import sys
from http.client import HTTPConnection
from pathlib import Path

EXAMPLES = Path(__file__).parents[2] / "examples"


def test_the_trio_app(capsys):
    runpy.run_path(str(EXAMPLES / "trio_app.py"), run_name="__main__")
    out = capsys.readouterr().out
    assert "round 1: 508 messages" in out
    assert "epsilon 0.2: the largest set has 14 members" in out


def test_lubys_independent_set(capsys):
    runpy.run_path(str(EXAMPLES / "luby.py"), run_name="__main__")
    assert "stress failures: []" in capsys.readouterr().out


def test_the_asyncio_service():
    def post(body):
        connection = HTTPConnection("127.0.0.1", port, timeout=60)
        connection.request("POST", "/", json.dumps(body))
        with connection.getresponse() as response:
            return response.status, json.load(response)

    command = [sys.executable, EXAMPLES / "asyncio_service.py", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as service:
        try:
            port = int(service.stdout.readline().split()[-1])
            assert post({"edges": ["ab", "bc", "ca", "cd"]}) == (200, {"sets": [["a", "b", "c"]]})
            status, reply = post({"edges": [], "epsilon": 2})
            assert (status, reply["error"][:8]) == (400, "epsilon:")
        finally:
            service.terminate()
