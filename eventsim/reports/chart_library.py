"""The JavaScript that draws the charts, which goes into every page.

Bundling it takes two seconds and stops every thread, so this file does it as a process of its own.
"""

import functools
import subprocess
import sys
import threading

_READING = threading.Lock()


@functools.cache
def start_bundling() -> "subprocess.Popen[bytes]":
    command = [sys.executable, "-P", __file__]
    return subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)


def javascript() -> str:
    with _READING:  # two threads would each get a part of the pipe
        return _bundled()


@functools.cache
def _bundled() -> str:
    bundling = start_bundling()
    bundled, _ = bundling.communicate()
    return bundled.decode() if bundling.returncode == 0 else _bundle()


def version() -> str:
    """Of Vega-Lite. Altair may be ahead of those that can be drawn, and our charts use nothing that new."""
    import altair
    import vl_convert

    wanted = ".".join(altair.SCHEMA_VERSION.removeprefix("v").split(".")[:2])
    known = vl_convert.get_vegalite_versions()
    return wanted if wanted in known else known[-1]


def _bundle() -> str:
    import vl_convert

    return vl_convert.javascript_bundle(vl_version=version()).replace("</script", "<\\/script")  # type: ignore[call-arg]


if __name__ == "__main__":
    sys.stdout.buffer.write(_bundle().encode())
