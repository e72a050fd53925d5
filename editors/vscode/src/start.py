"""The `painleve` command, on the packages beside this file. Run it with `python -I -S`.

`--probe` prints the interpreter's path if it can load them, and else fails with the reason.
"""

import os
import sys

if sys.hexversion < 0x030B0000:
    sys.exit("it is Python " + sys.version.split()[0])

sys.path.insert(0, os.path.dirname(os.path.abspath(__file__)))

if sys.argv[1:] == ["--probe"]:
    import json

    try:
        import flint  # noqa: F401
        import msgspec  # noqa: F401
        import psutil  # noqa: F401
    except ImportError as error:
        sys.exit("it cannot load this extension's libraries: " + str(error).splitlines()[0])
    print(json.dumps(sys.executable))
else:
    from painleve_lsp.cli import main

    sys.exit(main())
