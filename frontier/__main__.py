"""`python -m frontier` is the `frontier` command."""

import sys

from frontier.cli import main

if __name__ == "__main__":
    sys.exit(main())
