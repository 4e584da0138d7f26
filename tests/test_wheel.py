"""The build's hook, with a stand-in for the slow warm-up. `.ci/check-wheel` tries a real wheel."""

from pathlib import Path

from cascade.wheel.hook import Prebuilding

WARM_UP = "import pathlib, sys; pathlib.Path(sys.argv[1]).mkdir()"


def test_it_finds_a_clone_that_pip_takes_off_the_path(tmp_path, monkeypatch):
    """pip does so in the build's processes if the clone is also installed as editable."""
    root, site = tmp_path / "clone", tmp_path / "site"
    (root / "cascade/wheel").mkdir(parents=True)
    (root / "cascade/__init__.py").touch()
    (root / "cascade/wheel/warm_up.py").write_text(WARM_UP)
    site.mkdir()
    hiding = "import os, sys; sys.path[:] = [p for p in sys.path if not os.path.isdir(p + %r)]"
    (site / "sitecustomize.py").write_text(hiding % "/cascade")
    monkeypatch.syspath_prepend(site)
    hook, built = Prebuilding(str(root), {}, None, None, "", "wheel"), {"force_include": {}}
    hook.initialize("standard", built)
    ((folder, place),) = built["force_include"].items()
    assert place == "cascade/shipped/prebuilt" and Path(folder).is_dir()
    hook.finalize("standard", built, "")
