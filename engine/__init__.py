"""seisdeck's engine. Its public names are those of `api`, described in docs/python.md.

They load on first use, so that the command line starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from seisdeck.engine.api import *  # noqa: F403
else:

    def __getattr__(name: str) -> Any:
        if (name.startswith("_") and name != "__all__") or name not in (*__dir__(), "__all__"):
            raise AttributeError(f"module 'seisdeck.engine' has no attribute '{name}'")
        return getattr(import_module("seisdeck.engine.api"), name)

    def __dir__() -> list[str]:
        return list(import_module("seisdeck.engine.api").__all__)
