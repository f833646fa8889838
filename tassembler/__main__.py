import sys

from tassembler.cli.entry import main

sys.exit(main())
