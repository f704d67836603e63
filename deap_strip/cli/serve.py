"""`deap-strip serve`."""

import argparse
import os
import threading
from pathlib import Path

from deap_strip.cli.console import note, output
from deap_strip.errors import require_whole


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", type=Path, nargs="?", help="a cut list to open the page with")
    parser.add_argument("--port", metavar="P", type=int, help="default: a free one")
    parser.add_argument("--no-browser", action="store_true", help="only print the page's address")


def run(arguments: argparse.Namespace) -> None:
    import webbrowser

    from deap_strip.formats.reading import _open as open_source
    from deap_strip.web.server import serve

    def announce(address: str) -> None:
        output(address)
        note("Open this address in a browser on this computer. Ctrl-C ends the page.")
        if not arguments.no_browser:  # In a thread, since some browsers return only when they are closed.
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()

    if arguments.port is not None:
        require_whole("the port", arguments.port, 0, 65535)
    serve(arguments.file and open_source(arguments.file), arguments.port, announce)
    os._exit(0)  # A usual exit would wait for a thread that is still drawing a long PDF.
