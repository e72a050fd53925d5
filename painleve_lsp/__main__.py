"""`python -m painleve_lsp` is the `painleve` command."""

import sys

from painleve_lsp.cli import main

if __name__ == "__main__":
    sys.exit(main())
