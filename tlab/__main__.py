import sys

from tlab.cli.entry import main

sys.exit(main())
