import sys

from tvm.main import main

sys.exit(main())
