"""Keep pickles loadable wherever their classes move.

A pickle names its class's module. New ones name a public module, which stays; those of the first
release name the module that defined the class then.
"""

import sys
from inspect import isfunction
from types import ModuleType

# The modules that pickles of format 1 name, and the classes that each held.
FORMER_MODULES = {
    "netalliance.belief": ("Beliefs",),
    "netalliance.dynamics": ("Trajectory",),
    "netalliance.graph": ("PreparedGraph",),
    "netalliance.result": ("Improvement", "Result"),
}


def publish(package: ModuleType, *unlisted: str) -> None:
    """Give a package's public classes its name as their module."""
    for name in (*package.__all__, *unlisted):
        if isinstance(value := getattr(package, name), type):
            # Its methods go with it, or doctest takes them for imports and skips their examples.
            for method in filter(isfunction, vars(value).values()):
                if method.__module__ == value.__module__:
                    method.__module__ = package.__name__
            value.__module__ = package.__name__


def keep_former_modules(package: ModuleType) -> None:
    for path, names in FORMER_MODULES.items():
        module = sys.modules[path] = ModuleType(path)
        vars(module).update({name: getattr(package, name) for name in names})
