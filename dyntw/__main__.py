"""`python -m dyntw` is the command line."""

from dyntw.cli import main

raise SystemExit(main())
