"""Keeps the released names of renamed modules importing. An old name gives the very module that the new name gives."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

NEW_NAMES = {
    "leu.assess.words": "leu.assess.text_cells",
    "leu.device.words": "leu.device.status_text",
    "leu.images.words": "leu.images.contents_text",
    "leu.responses.words": "leu.responses.meaning_text",
}


class OldNames:
    """A finder and loader for `sys.meta_path`. It has no base class, since `importlib.abc` is slow to import."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in NEW_NAMES else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        # An import returns whatever stands in sys.modules when the loader is done.
        sys.modules[module.__name__] = import_module(NEW_NAMES[module.__name__])
