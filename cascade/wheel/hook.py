"""Hatchling's hook: runs `warm_up.py`, and puts what that leaves into the wheel."""

import os
import shutil
import subprocess
import sys
import tempfile
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface
from packaging.tags import platform_tags


def _platform() -> str:
    """Return this platform's own tag, and not one that would vouch for other distributions."""
    return next(tag for tag in platform_tags() if not tag.startswith(("manylinux", "musllinux")))


class Prebuilding(BuildHookInterface):  # type: ignore[type-arg]
    _scratch = ""

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable" or os.environ.get("CASCADE_PREBUILD") == "0":
            return
        self._scratch = tempfile.mkdtemp(prefix="cascade-wheel-")
        folder = f"{self._scratch}/prebuilt"
        settings = {
            "CASCADE_CACHE": f"{self._scratch}/cache",
            "PYTHONPATH": os.pathsep.join([self.root, *sys.path]),
            "PYTHONDONTWRITEBYTECODE": "1",
        }
        command = [sys.executable, "-m", "cascade.wheel.warm_up", folder]
        # pip takes the root off the path if it is installed as editable, but not off `-m`'s path.
        if subprocess.run(command, cwd=self.root, env=os.environ | settings).returncode:
            self.app.display_warning("nothing is prebuilt, so the first run will be slow")
        else:
            build_data["force_include"][folder] = "cascade/shipped/prebuilt"
            # The loops are machine code for this platform, but they do not depend on Python.
            build_data.update(pure_python=False, tag=f"py3-none-{_platform()}")

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        if self._scratch:
            shutil.rmtree(self._scratch, ignore_errors=True)
