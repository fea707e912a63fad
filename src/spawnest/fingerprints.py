"""Fingerprints of code, which tell a cache when a stored result has to be computed again.

A fingerprint is a short hash of everything that a script can run. We start at the script and follow
each name that it uses to the function, class or constant of that name, in any module of this
package. Then we follow the names that those use, and so on. The hash covers:

- each definition that was reached, as a syntax tree without comments, docstrings or layout;
- imports inside functions, and functions that are named in text as `module:function`;
- statements that act as soon as a module is imported, such as a call that sets an option;
- data files beside the modules that were reached, and templates if the code makes a page;
- the versions of Python, of the libraries that were reached, and of the libraries that those need.
"""

import ast
import hashlib
import json
import platform
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from importlib.util import resolve_name
from pathlib import Path
from typing import Any, NamedTuple

from spawnest.tables import write_text
from spawnest.user_cache import cache_folder

PACKAGE = Path(__file__).parent
_WHOLE_MODULE = "*"
_DISPLAY_FIELDS = frozenset({"label", "colour", "about", "phrase", "flag_meanings", "display"})
"""Fields of a declaration that count only for code that reads them, such as a method's colour."""
_CACHING_DECORATOR = re.compile(r"(functools\.)?(lru_)?cache\b")
_PAGE_LIBRARIES = frozenset({"jinja2", "markupsafe"})
_PAGE_SUFFIXES = frozenset({".html", ".css", ".js", ".jinja", ".j2"})
_LIBRARIES_WITHOUT_EFFECT = frozenset({"filelock", "platformdirs", "pooch", "snakemake", "tqdm"})
"""These lock, find or download files, or show progress. They cannot change a result."""
_MODULES_WITHOUT_EFFECT = frozenset({"fingerprints", "locks", "short_process", "user_cache"})
"""The modules of this package that only decide where and when a result is kept."""
_INSTALLED_AS = {"yaml": "pyyaml", "docx": "python-docx"}
"""Libraries whose installed name differs from the imported name. Others are found more slowly."""


class Statement(NamedTuple):
    """What we need to know of one statement at the top level of a module."""

    code: str
    """A hash of the statement."""
    display: "dict[str, Statement]"
    """What it gives to each display field. That is left out of the other fields here."""
    defines: list[str]
    uses: list[str]
    imports: list[tuple[str, str]]
    """Pairs of a module and a name in it."""
    reads_display: list[str]
    is_import: bool
    acts_on_import: bool


def _hash(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]


class _WithoutDocumentation(ast.NodeTransformer):
    """Remove docstrings, and imports that only a type checker reads."""

    def visit_Expr(self, node: ast.Expr) -> ast.AST | None:
        return None if isinstance(node.value, ast.Constant) else node

    def visit_If(self, node: ast.If) -> ast.AST | list[ast.stmt]:
        self.generic_visit(node)
        return node.orelse if getattr(node.test, "id", "") == "TYPE_CHECKING" else node


def _take_display_values(
    statement: ast.stmt, records: dict[str, list[str]]
) -> dict[str, list[ast.expr]]:
    """Take out what a declaration gives to display fields, and return it by field.

    A field is known by its keyword, or by its position if its record is in the same module.
    """
    values: dict[str, list[ast.expr]] = {}
    for call in ast.walk(statement) if isinstance(statement, ast.Assign | ast.AnnAssign) else ():
        if isinstance(call, ast.Call):
            fields = records.get(getattr(call.func, "id", ""), [])
            for at, name in enumerate(fields[: len(call.args)]):
                if name in _DISPLAY_FIELDS:
                    values.setdefault(name, []).append(call.args[at])
                    call.args[at] = ast.Constant(None)
            for keyword in call.keywords:
                if keyword.arg in _DISPLAY_FIELDS:
                    values.setdefault(keyword.arg, []).append(keyword.value)
                    keyword.value = ast.Constant(None)
    return values


def _describe(statement: ast.stmt, records: dict[str, list[str]]) -> Statement:
    display = _take_display_values(statement, records)
    defines, uses, attributes, imports = set[str](), set[str](), set[str](), []
    for node in ast.walk(statement):
        match node:
            case ast.Name(name, context):
                (defines if isinstance(context, ast.Store) else uses).add(name)
            case ast.Attribute(attr=name):
                attributes.add(name)
            case ast.FunctionDef(name) | ast.ClassDef(name):
                defines.add(name)
            case ast.Constant(str(text)) if text.isidentifier():
                # A name can stand in quotes, in an annotation or in a call of `getattr`.
                uses.add(text)
                attributes.add(text)
            case ast.Constant(str(text)) if found := re.fullmatch(r"(\w[\w.]*):(\w+)", text):
                is_full_name = text.startswith(f"{PACKAGE.name}.")
                imports.append((found[1] if is_full_name else f".{found[1]}", found[2]))
            case ast.Import(aliases):
                imports += [(alias.name, _WHOLE_MODULE) for alias in aliases]
                defines |= {alias.asname or alias.name.partition(".")[0] for alias in aliases}
            case ast.ImportFrom(module, aliases, level):
                imports += [("." * level + (module or ""), alias.name) for alias in aliases]
                defines |= {alias.asname or alias.name for alias in aliases}

    match statement:
        case ast.FunctionDef(name, decorator_list=decorators):
            # A decorator such as `@overload(step)` registers the function somewhere else.
            others = (ast.unparse(each) for each in decorators if not isinstance(each, ast.Name))
            defines, acts = {name}, not all(map(_CACHING_DECORATOR.match, others))
        case ast.ClassDef(name):
            defines, acts = {name}, False
        case ast.Assign() | ast.AnnAssign():
            targets = statement.targets if isinstance(statement, ast.Assign) else [statement.target]
            parts = (part for target in targets for part in ast.walk(target))
            acts = defines == {"_"} or any(
                isinstance(p, ast.Attribute | ast.Subscript) for p in parts
            )
        case ast.Import() | ast.ImportFrom():
            acts = _WHOLE_MODULE in defines
        case _:
            acts = "__main__" not in uses
    return Statement(
        _hash(ast.dump(statement)),
        {name: _describe(ast.Expr(ast.List(values)), {}) for name, values in display.items()},
        sorted(defines),
        sorted(uses),
        imports,
        reads_display=sorted(attributes & _DISPLAY_FIELDS),
        is_import=isinstance(statement, ast.Import | ast.ImportFrom),
        acts_on_import=acts,
    )


def _parse(source: bytes) -> Iterator[Statement]:
    tree = ast.parse(source)
    if any(getattr(node, "name", "") == "__getattr__" for node in tree.body):
        # Such a module imports its names on first use. Its imports for the type checker list them.
        for block in (node for node in tree.body if isinstance(node, ast.If)):
            for node in (node for node in block.body if isinstance(node, ast.ImportFrom)):
                yield _describe(node, {})._replace(is_import=False)
    body = _WithoutDocumentation().visit(tree).body
    records = {
        node.name: [ast.unparse(f.target) for f in node.body if isinstance(f, ast.AnnAssign)]
        for node in body
        if isinstance(node, ast.ClassDef)
    }
    for node in body:
        # Each imported name is followed by itself, because a script may need only one of them.
        if isinstance(node, ast.ImportFrom):
            for alias in node.names:
                yield _describe(ast.ImportFrom(node.module, [alias], node.level), records)
        else:
            yield _describe(node, records)


@cache
def _parsed_folder() -> Path:
    return cache_folder(f"parsed-{_hash(sys.version, Path(__file__).read_bytes())}")


def _from_json(fields: list[Any]) -> Statement:
    statement = Statement(*fields)
    return statement._replace(display={name: _from_json(one) for name, one in fields[1].items()})


@cache
def _statements(source: bytes) -> list[Statement]:
    """Return the statements of a module. They are kept on disk, because parsing is slow."""
    kept = _parsed_folder() / f"{hashlib.sha256(source).hexdigest()[:32]}.json"
    with suppress(OSError, ValueError, TypeError):
        return [*map(_from_json, json.loads(kept.read_bytes()))]
    statements = list(_parse(source))
    with suppress(OSError):
        write_text(kept, json.dumps(statements), record=False)
    return statements


@dataclass
class Dependencies:
    """The statements and libraries that some code can reach. `add` extends them."""

    package: Path = PACKAGE
    reached: dict[Path, dict[int, Statement]] = field(default_factory=dict)
    """For each file, the statements that were reached, by their position in it."""
    libraries: set[str] = field(default_factory=set)
    _modules: dict[Path, list[Statement]] = field(default_factory=dict)
    _files: dict[str, Path | None] = field(default_factory=dict)
    _waiting: list[tuple[Path, str]] = field(default_factory=list)
    _read: set[str] = field(default_factory=set)
    """The display fields that the reached code reads."""
    _shown: list[tuple[Path, str, Statement]] = field(default_factory=list)
    """The display fields of the reached statements that have not been followed."""
    _followed: set[tuple[Path, str]] = field(default_factory=set)

    def add(self, file: Path) -> None:
        """Add all the code in `file`, and everything that it can reach."""
        self._waiting.append((file, _WHOLE_MODULE))
        while self._waiting:
            if (item := self._waiting.pop()) not in self._followed:
                self._followed.add(item)
                self._follow(*item)
            if not self._waiting:
                read = [one for one in self._shown if one[1] in self._read]
                self._shown = [one for one in self._shown if one[1] not in self._read]
                for place, _, part in read:
                    self._use(place, part)

    def _follow(self, file: Path, name: str) -> None:
        for position, statement in enumerate(self._load(file)):
            if name == _WHOLE_MODULE or name in statement.defines:
                self._reach(file, position, statement)

    def _load(self, file: Path) -> list[Statement]:
        """Return a module's statements, and add what happens when Python imports it."""
        if file not in self._modules:
            self._modules[file] = _statements(file.read_bytes())
            outer = file.parents[file.name == "__init__.py"] / "__init__.py"
            if outer.is_relative_to(self.package) and outer.is_file():
                self._load(outer)
            for position, statement in enumerate(self._modules[file]):
                if statement.acts_on_import:
                    self._reach(file, position, statement)
                elif statement.is_import:
                    for imported, _ in self._imported(file, statement):
                        self._load(imported)
        return self._modules[file]

    def _reach(self, file: Path, position: int, statement: Statement) -> None:
        if position in self.reached.setdefault(file, {}):
            return
        self.reached[file][position] = statement
        self._use(file, statement)
        self._shown += [(file, name, part) for name, part in statement.display.items()]

    def _use(self, file: Path, statement: Statement) -> None:
        """Follow the names and the imports of a statement, or of one of its display fields."""
        self._read.update(statement.reads_display)
        self._waiting += [(file, name) for name in statement.uses]
        self.libraries |= {module.partition(".")[0] for module, _ in statement.imports}
        self.libraries -= {"", self.package.name}
        for imported, name in self._imported(file, statement):
            # A module can also hand out names that it does not define, through `__getattr__`.
            is_defined = any(name in each.defines for each in self._load(imported))
            self._waiting.append((imported, name if is_defined else _WHOLE_MODULE))

    def _imported(self, file: Path, statement: Statement) -> Iterator[tuple[Path, str]]:
        """Yield the files of this package that `statement` imports, each with the name taken."""
        for module, name in statement.imports:
            if module.startswith(".") and file.is_relative_to(self.package):
                module = resolve_name(module, ".".join(self._name(file).parent.parts))
            if submodule := self._file_of(f"{module}.{name}"):
                yield submodule, _WHOLE_MODULE
            elif found := self._file_of(module):
                yield found, name

    def _file_of(self, module: str) -> Path | None:
        first, *rest = module.split(".")
        is_followed = first == self.package.name and _MODULES_WITHOUT_EFFECT.isdisjoint(rest[:1])
        if is_followed and module not in self._files:
            path = self.package.joinpath(*rest)
            files = (path / "__init__.py", path.with_suffix(".py"))
            # Windows ignores letter case, so the class `Season` would match the file season.py.
            self._files[module] = next((f for f in files if module.islower() and f.is_file()), None)
        return self._files.get(module)

    def _name(self, file: Path) -> Path:
        """Return a name for `file` that does not depend on where SpawnEst is installed."""
        is_inside = file.is_relative_to(self.package) and "_pipeline" not in file.parts
        return file.relative_to(self.package.parent) if is_inside else Path(file.name)

    def _data_files(self) -> Iterator[Path]:
        makes_pages = bool(self.libraries & _PAGE_LIBRARIES)
        for folder in {file.parent for file in self.reached if self._name(file).parent.name}:
            templates = (folder / "templates").rglob("*") if makes_pages else ()
            for path in (*folder.iterdir(), *templates):
                is_data = path.suffix not in {".py", ".pyc"} and not path.name.startswith(".")
                if (
                    is_data
                    and (makes_pages or path.suffix not in _PAGE_SUFFIXES)
                    and path.is_file()
                ):
                    yield path

    def fingerprint(self) -> str:
        """Return the hash of everything that has been added."""
        code = {
            self._name(file).as_posix(): [found[position] for position in sorted(found)]
            for file, found in self.reached.items()
        }

        def shown(statement: Statement) -> list[str]:
            return [part.code for name, part in statement.display.items() if name in self._read]

        return _hash(
            sorted((name, s.code, shown(s)) for name in code for s in code[name]),
            # The order of statements matters, but the order of imports does not.
            [[each.code for each in code[name] if not each.is_import] for name in sorted(code)],
            sorted((self._name(p).as_posix(), _hash(p.read_bytes())) for p in self._data_files()),
            sorted(library_versions(self.libraries).items()),
        )


@cache
def _installed(name: str) -> tuple[str, list[str]] | None:
    """Return the version of an installed library and the libraries that it needs, or None."""
    from importlib import metadata

    try:
        details = metadata.metadata(name)
    except metadata.PackageNotFoundError:
        return None
    needs = (need for need in details.get_all("Requires-Dist", []) if "extra ==" not in need)
    return details["Version"], [re.split(r"[^\w.-]", need)[0] for need in needs]


def library_versions(imported: Iterable[str]) -> dict[str, str]:
    """Return the versions of Python, of the imported libraries, and of all that those need."""
    waiting, versions = [], {"python": platform.python_version()}
    for module in set(imported) - sys.stdlib_module_names - _LIBRARIES_WITHOUT_EFFECT:
        if _installed(name := _INSTALLED_AS.get(module, module)):
            waiting.append(name)
        else:
            from importlib.metadata import packages_distributions

            waiting += packages_distributions().get(module, [])
    while waiting:
        name = re.sub(r"[-_.]+", "-", waiting.pop()).lower()
        is_new = name not in versions and name not in _LIBRARIES_WITHOUT_EFFECT
        if is_new and (found := _installed(name)):
            versions[name] = found[0]
            waiting += found[1]
    return versions


def fingerprint(*files: Path, package: Path = PACKAGE) -> str:
    """Return the fingerprint of the Python `files` and of all that they can run."""
    dependencies = Dependencies(package)
    for file in files:
        dependencies.add(file)
    return dependencies.fingerprint()


def modules_that_import(*names: str) -> Iterator[Path]:
    """Yield the files of this package that import any of the functions `names`."""
    for file in PACKAGE.rglob("*.py"):
        source = file.read_bytes()
        if any(name.encode() in source for name in names) and any(
            name in names for statement in _statements(source) for _, name in statement.imports
        ):
            yield file
