"""`python -m magdeck.tui` is the `magdeck` command."""

from .cli.main import main

raise SystemExit(main())
