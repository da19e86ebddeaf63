import ast
import doctest
import pkgutil
import re
import sys
import tomllib
from importlib import import_module
from importlib.metadata import packages_distributions
from pathlib import Path

import yaml

import fdpbands as fb

ROOT = Path(__file__).parents[1]


def test_conda_gets_the_same_requirements_as_pip():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    wanted = {*project["dependencies"], *project["optional-dependencies"]["notebooks"]}
    listed = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    python = f"python{project['requires-python']}"
    assert {entry for entry in listed if isinstance(entry, str)} == {*wanted, python, "pip"}


def test_the_extra_covers_what_the_package_and_the_book_import():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    wanted = [*project["dependencies"], *project["optional-dependencies"]["notebooks"]]
    # The last two come with jupyter and with jupytext.
    installed = {re.match(r"[\w-]+", entry)[0] for entry in wanted} | {"ipython", "nbformat"}
    imported = set()
    for path in [*ROOT.glob("fdpbands/**/*.py"), *ROOT.glob("notebooks/**/*.py")]:
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                imported |= {alias.name.partition(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module.partition(".")[0])
    imported -= {*sys.stdlib_module_names, "fdpbands", "support"}
    homes = packages_distributions()
    assert {homes.get(name, [name])[0].lower().replace("_", "-") for name in imported} <= installed


def test_the_citation_names_this_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == fb.__version__


def test_every_public_name_loads():
    assert [getattr(fb, name).__name__ for name in fb.__all__] == fb.__all__


def test_the_examples_in_docstrings():
    names = [module.name for module in pkgutil.walk_packages(fb.__path__, "fdpbands.")]
    modules = [import_module(name) for name in names if name != "fdpbands.__main__"]
    results = [doctest.testmod(module) for module in modules]
    assert sum(result.attempted for result in results) > 0
    assert sum(result.failed for result in results) == 0
