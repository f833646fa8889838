"""Makes `python -m tassembler` run the command."""

import sys

from tassembler.cli.entry import main

sys.exit(main())
