"""`python -m orebridge`."""

import sys

from orebridge.cli import main

if __name__ == "__main__":
    sys.exit(main())
