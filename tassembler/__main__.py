import sys

from tassembler.main import main

sys.exit(main())
