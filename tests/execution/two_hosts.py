"""Run Python twice, as the hosts of one run, on the loopback of a private network namespace.

"{host}" in an argument becomes the host's number. Prints each one's exit status and error output.
"""

import fcntl
import json
import os
import socket
import struct
import subprocess
import sys
import tempfile

_UNSHARE = ["unshare", "--net", "--uts", *["--map-root-user"] * bool(os.geteuid())]
_SET_FLAGS, _UP = 0x8914, 0x1


def is_possible():
    try:
        return subprocess.run([*_UNSHARE, "true"], capture_output=True).returncode == 0
    except OSError:
        return False


def run(*arguments, cwd):
    command = [*_UNSHARE, sys.executable, __file__, *map(str, arguments)]
    environment = {k: v for k, v in os.environ.items() if not k.lower().endswith("_proxy")}
    return json.loads(subprocess.check_output(command, cwd=cwd, env=environment))


def _main():
    assert [name for _, name in socket.if_nameindex() if name.startswith("eth")] == []
    with socket.socket() as handle:
        fcntl.ioctl(handle, _SET_FLAGS, struct.pack("16sh22x", b"lo", _UP))
    socket.sethostname("localhost")  # which gloo resolves to find its interface
    arguments = [*sys.argv[1:], "--hosts", "{host}/2@127.0.0.1:7311"]
    with tempfile.TemporaryFile("w+") as first, tempfile.TemporaryFile("w+") as second:
        hosts = [
            subprocess.Popen(
                [sys.executable, *(text.format(host=host) for text in arguments)],
                stdout=subprocess.DEVNULL,
                stderr=log,
            )
            for host, log in enumerate([first, second])
        ]
        try:
            statuses = [host.wait(timeout=1200) for host in hosts]
        finally:
            for host in hosts:
                host.kill()
        first.seek(0), second.seek(0)
        print(json.dumps(list(zip(statuses, [first.read(), second.read()], strict=True))))


if __name__ == "__main__":
    _main()
