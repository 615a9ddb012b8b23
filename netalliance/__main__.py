"""``python -m netalliance``."""

import sys

from netalliance.cli import main

if __name__ == "__main__":
    sys.exit(main())
