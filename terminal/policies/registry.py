"""From a policy's name to an instance of it, here or in a worker."""

import hashlib
import importlib
import importlib.machinery
import importlib.util
import sys
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from types import ModuleType
from typing import Any
from uuid import uuid4

from pydantic import ValidationError

from terminal.errors import InputError, did_you_mean
from terminal.policies.protocol import Policy, describe_failure

BUILT_IN = {
    "fcfs": "terminal.policies.dispatch:FirstComeFirstServed",
    "fcfs-advised": "terminal.policies.fcfs_advised:AdvisedFcfs",
    "spt": "terminal.policies.dispatch:ShortestFirst",
    "pso": "terminal.policies.pso:PsoPolicy",
    "pso-fair": "terminal.policies.pso:PsoFairPolicy",
    "pso-classic": "terminal.policies.pso_classic:PsoClassicPolicy",
    "logged": "terminal.policies.logged:LoggedOrder",
}


@dataclass(frozen=True)
class PolicySpec:
    """How to make a policy: `use` is a built-in name, a class, or `module:Class` as seen from `folder`."""

    label: str
    use: str | Callable[..., Policy]
    options: Mapping[str, Any] = field(default_factory=dict)
    folder: Path = field(default_factory=Path.cwd)

    @property
    def built_in(self) -> bool:
        return isinstance(self.use, str) and self.use in BUILT_IN

    @property
    def reactive(self) -> bool:
        """Whether this is one of the simple rules, which need no compiling and next to no time."""
        return self.use in ("fcfs", "spt", "logged")

    @cached_property
    def digest(self) -> str:
        """Equal for two specs only if they make the same policy, as far as its source files can tell."""
        digest = hashlib.sha256(repr((self.label, self.use, dict(self.options))).encode())
        if not isinstance(self.use, str):
            return uuid4().hex  # a class may have been redefined, with no file to show it
        if not self.built_in:
            own = getattr(sys.modules.get(self.factory().__module__), "__file__", None)
            files = {getattr(module, "__file__", None) for module in list(sys.modules.values())}
            for file in sorted(file for file in files if isinstance(file, str)):
                if file == own or (file.startswith(str(self.folder)) and "site-packages" not in file):
                    with suppress(OSError):
                        digest.update(Path(file).read_bytes())
        return digest.hexdigest()

    def factory(self) -> Callable[..., Policy]:
        """The policy's class."""
        if not isinstance(self.use, str):
            return self.use
        module_name, _, class_name = BUILT_IN.get(self.use, self.use).rpartition(":")
        if not module_name:
            hint = did_you_mean(self.use, BUILT_IN)
            raise InputError(f"unknown policy '{self.use}'. {hint} Name your own as module:Class.")
        if self.built_in:
            module = importlib.import_module(module_name)
        else:
            try:
                module = _import_users(module_name, self.folder)
            except (Exception, SystemExit) as error:
                missing = isinstance(error, ModuleNotFoundError) and module_name.startswith(error.name or "?")
                cause = (
                    f"it is not in {self.folder} and not installed" if missing else describe_failure(error)
                )
                raise InputError(f"policy '{self.label}': cannot import '{module_name}': {cause}") from error
        found: Callable[..., Policy] | None = getattr(module, class_name, None)
        if not callable(found):
            classes = [name for name, value in vars(module).items() if isinstance(value, type)]
            hint = did_you_mean(class_name, classes) if classes else ""
            raise InputError(f"policy '{self.label}': '{module_name}' has no class '{class_name}'. {hint}")
        return found

    def create(self) -> Policy:
        """A fresh instance, or an InputError that names the option or the line at fault."""
        factory = self.factory()
        try:
            policy = factory(**self.options)
        except ValidationError as error:
            raise InputError(_bad_option(self.label, factory, error)) from None
        except Exception as error:
            raise InputError(f"policy '{self.label}' cannot be set up: {describe_failure(error)}") from error
        if not callable(getattr(policy, "decide", None)):
            raise InputError(f"policy '{self.label}' has no method decide(view)")
        return policy


def _bad_option(label: str, factory: object, error: ValidationError) -> str:
    first = error.errors()[0]
    key = ".".join(map(str, first["loc"]))
    cause = first["msg"]
    if first["type"] == "extra_forbidden":
        known = getattr(getattr(factory, "Options", None), "model_fields", None)
        cause = f"unknown option. {did_you_mean(key, known) if known else ''}"
    return f"policies.{label}.{key}: {cause}"


def _import_users(name: str, folder: Path) -> ModuleType:
    """A module from the folder, under a private name so that it shadows nothing; else an installed one."""
    top, dot, rest = name.removesuffix(".py").replace("/", ".").lstrip(".").partition(".")
    importlib.invalidate_caches()
    found = importlib.machinery.PathFinder.find_spec(top, [str(folder)])
    if found is None:
        return importlib.import_module(name)
    source = Path(found.origin).read_bytes() if found.origin else b""
    # The source is part of the name, so that an edited file is read anew in a long-lived process.
    private = f"_policy_{hashlib.sha256(str(folder).encode() + source).hexdigest()[:12]}_{top}"
    if private not in sys.modules:
        if str(folder) not in sys.path:
            sys.path.append(str(folder))  # last, for the module's own imports
        if found.origin:
            spec = importlib.util.spec_from_file_location(private, found.origin)
        else:
            spec = importlib.machinery.ModuleSpec(private, None)
            spec.submodule_search_locations = [str(folder / top)]
        assert spec is not None
        module = sys.modules[private] = importlib.util.module_from_spec(spec)
        try:
            exec(compile(source, found.origin or top, "exec"), vars(module))
        except BaseException:
            del sys.modules[private]
            raise
    return importlib.import_module(private + dot + rest)
