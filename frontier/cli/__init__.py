"""The `frontier` command. Nothing heavy is imported until the arguments have been read."""

import atexit
import gc
import logging
import os
import sys
from argparse import Namespace
from collections.abc import Sequence

from frontier.cli.arguments import parse
from frontier.cli.streams import outliving_their_readers
from frontier.model.errors import FrontierError, NoPlanError
from frontier.model.limits import YOUNG_OBJECTS
from frontier.model.wording import printable


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status."""
    if argv is None:  # the process is ours, and most of its objects are modules that last until it ends
        gc.set_threshold(YOUNG_OBJECTS)
        atexit.register(gc.freeze)
    args = parse(sys.argv[1:] if argv is None else argv)
    logging.basicConfig(format="%(message)s")
    with outliving_their_readers():
        try:
            _run(args)
        except FrontierError as error:
            print(f"frontier: {printable(str(error))}", file=sys.stderr)
            return 3 if isinstance(error, NoPlanError) else 2
        except KeyboardInterrupt:
            print("frontier: Stopped. The cache keeps what was finished.", file=sys.stderr, flush=True)
            os._exit(130)  # a normal exit would wait for the solver's threads
    return 0


def _run(args: Namespace) -> None:
    """A dashboard on the example has no input to check, so its server starts at once."""
    serving = {"host": None, "port": None, "no_browser": None, "given": None}
    if args.command == "app" and vars(args) | serving == vars(parse(["app"])) | serving:
        from frontier.cli.launch import launch

        launch(None, args.host, args.port, open_browser=not args.no_browser)
    else:
        from frontier.cli import commands

        getattr(commands, f"run_{args.command}")(args)
