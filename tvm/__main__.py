"""Makes `python -m tvm` do the same as the `tvm` command."""

import sys

from tvm.cli.entry import main

sys.exit(main())
