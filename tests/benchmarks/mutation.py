"""Mutation testing of `engine/methods`: how many small deliberate bugs do the tests catch?

    python -m benchmarks.mutation [--each N] [--seed S] [--wide] [PART ...]

PART is a package or module, such as `signal` or `picking.onsets`. Each module gets up to N seeded
mutants, one at a time, in memory only. The tests of its own package judge it; with `--wide`, a
survivor then meets the tests of every stage and kind. It needs fork, so Linux or macOS.
"""

import argparse
import ast
import importlib
import importlib.abc
import importlib.util
import os
import random
import resource
import sys
import tempfile
import time
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
METHODS, TESTS = ROOT / "engine" / "methods", ROOT / "tests" / "engine"
OPERATORS = {
    ast.Add: ast.Sub,
    ast.Sub: ast.Add,
    ast.Mult: ast.Div,
    ast.Div: ast.Mult,
    ast.BitAnd: ast.BitOr,
    ast.BitOr: ast.BitAnd,
    ast.And: ast.Or,
    ast.Or: ast.And,
    ast.Lt: ast.GtE,
    ast.LtE: ast.Gt,
    ast.Gt: ast.LtE,
    ast.GtE: ast.Lt,
    ast.Eq: ast.NotEq,
    ast.NotEq: ast.Eq,
}
OPPOSITES = [("min", "max"), ("minimum", "maximum"), ("argmin", "argmax"), ("sin", "cos"), ("any", "all")]
NAMES = dict(OPPOSITES) | {second: first for first, second in OPPOSITES}
# A mutant that takes this many times the tests' usual run, and some seconds more, has hung.
PATIENCE, GRACE = 3, 20
MOST_BYTES = 4 * 2**30


def change(node):
    """The (field, new value) that would put a bug in this node, or None."""
    if isinstance(node, ast.BinOp | ast.AugAssign | ast.BoolOp) and type(node.op) in OPERATORS:
        return "op", OPERATORS[type(node.op)]()
    if isinstance(node, ast.Compare) and type(node.ops[0]) in OPERATORS:
        return "ops", [OPERATORS[type(node.ops[0])](), *node.ops[1:]]
    if isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.USub):
        return "op", ast.UAdd()
    # Guards against division by zero are left alone: any small number serves.
    if isinstance(node, ast.Constant) and type(node.value) is float and 1e-5 < node.value < 1e9:
        return "value", 10 * node.value
    if isinstance(node, ast.Name) and node.id in NAMES and node.id in ("min", "max", "any", "all"):
        return "id", NAMES[node.id]
    if isinstance(node, ast.Attribute) and node.attr in NAMES:
        return "attr", NAMES[node.attr]
    return None


def sites(tree):
    """The nodes that can be mutated, leaving out type annotations and the wording of errors."""
    skipped = set()
    for node in ast.walk(tree):
        parts = [getattr(node, "annotation", None), getattr(node, "returns", None)]
        for part in [*parts, node if isinstance(node, ast.Raise | ast.JoinedStr) else None]:
            skipped |= {id(inner) for inner in ast.walk(part)} if part else set()
    return [node for node in ast.walk(tree) if id(node) not in skipped and change(node)]


class Substitute(importlib.abc.MetaPathFinder, importlib.abc.Loader):
    """Imports one module from a syntax tree in place of its file."""

    def __init__(self, name, path, tree):
        self.name, self.path, self.tree = name, path, tree

    def find_spec(self, name, path, target=None):
        return (
            importlib.util.spec_from_file_location(name, self.path, loader=self)
            if name == self.name
            else None
        )

    def exec_module(self, module):
        exec(compile(self.tree, self.path, "exec"), vars(module))


def passes(tests, limit, substitute=None):
    """Whether the tests pass, in a process of their own."""
    with tempfile.TemporaryDirectory() as scratch:
        if child := os.fork():
            return os.waitpid(child, 0)[1] == 0
        # Processor time, so that a busy machine does not make a survivor look hung.
        resource.setrlimit(resource.RLIMIT_CPU, (limit, limit))
        resource.setrlimit(resource.RLIMIT_DATA, (MOST_BYTES, MOST_BYTES))
        for stream in (1, 2):
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
        if substitute:
            sys.meta_path.insert(0, substitute)
            if "@kernel" in substitute.path.read_text():
                os.environ["NUMBA_CACHE_DIR"] = scratch
                importlib.import_module("numba").config.reload_config()
        options = ["-xq", "--tb=no", "-p", "no:cacheprovider", f"--basetemp={scratch}/tests"]
        os._exit(pytest.main([*options, *map(str, tests)]))


def modules(parts):
    for path in sorted(METHODS.glob("*/*.py")):
        name = f"{path.parent.name}.{path.stem}"
        if not parts or name in parts or path.parent.name in parts:
            yield name, path


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("parts", nargs="*")
    parser.add_argument("--each", type=int, default=8)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--wide", action="store_true")
    options = parser.parse_args()
    for library in ("scipy.signal", "scipy.optimize", "scipy.ndimage", "scipy.stats", "numba", "hypothesis"):
        importlib.import_module(library)
    caught = tried = 0
    usual = {}
    for name, path in modules(options.parts):
        folder = TESTS / "methods" / path.parent.name
        own = folder / f"test_{path.stem.lstrip('_')}.py"
        # The module's own tests go first, since they are the likeliest to fail.
        tests = sorted(folder.glob("test_*.py"), key=lambda test: test != own)
        if folder not in usual:
            started = time.monotonic()
            assert tests and passes(tests, 600), f"the tests in {folder} must pass first"
            usual[folder] = time.monotonic() - started
        count = len(sites(ast.parse(path.read_text())))
        for number in random.Random(f"{name}{options.seed}").sample(range(count), min(count, options.each)):
            tree = ast.parse(path.read_text())
            node = sites(tree)[number]
            before = ast.unparse(node)
            setattr(node, *change(node))
            substitute = Substitute(f"seisdeck.engine.methods.{name}", path, tree)
            survived = passes(tests, round(PATIENCE * usual[folder] + GRACE), substitute)
            if survived and options.wide:
                survived = passes(
                    [TESTS / "stages", TESTS / "kinds", ROOT / "tests" / "field"], 900, substitute
                )
            caught, tried = caught + (not survived), tried + 1
            if survived:
                print(
                    f"survived {name}:{node.lineno}  {before[:60]}  ->  {ast.unparse(node)[:60]}", flush=True
                )
    print(f"{caught} of {tried} mutants caught ({100 * caught / max(tried, 1):.0f}%)")


if __name__ == "__main__":
    main()
