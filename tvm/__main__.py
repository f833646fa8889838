import sys

from tvm.cli.entry import main

sys.exit(main())
