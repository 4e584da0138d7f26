"""The build backend: hatchling, which is given our dependencies only if `hook.py` will use them.

Hatchling's own setting would also install them, for nothing, before each editable install.
"""

import os
import tomllib
from pathlib import Path
from typing import Any

from hatchling import build
from hatchling.build import *  # noqa: F403


def get_requires_for_build_wheel(config_settings: dict[str, Any] | None = None) -> list[str]:  # type: ignore[no-redef]
    needed = build.get_requires_for_build_wheel(config_settings)
    if os.environ.get("CASCADE_PREBUILD") == "0":
        return needed
    project = tomllib.loads(Path("pyproject.toml").read_text("utf-8"))["project"]
    return [*needed, *project["dependencies"]]
