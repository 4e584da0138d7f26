"""Lets `python -m cascade` stand for the `cascade` command."""

import sys

from cascade.cli.main import main

sys.exit(main())
