import sys

from tlab.main import main

sys.exit(main())
