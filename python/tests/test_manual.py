"""The examples in the docs, and the list of what has been published."""

import contextlib
import inspect
import os
import re

from support import ROOT, InFolder

import amplify


def published(name, thing):
    """Yield a line for a public name, and for each of its bases, members and parameters."""
    yield name
    if inspect.isfunction(thing) or inspect.ismethod(thing):
        for place, p in enumerate(inspect.signature(thing).parameters.values()):
            if p.kind is p.POSITIONAL_OR_KEYWORD:
                yield f"{name}({place}: {p.name})"
            elif p.kind is p.KEYWORD_ONLY:
                yield f"{name}({p.name}=)"
    elif issubclass(thing, BaseException):
        yield from (f"{name} is {base.__name__}" for base in thing.__mro__[1:-3])
    else:
        yield from (f"{name}.{field}" for field in getattr(thing, "__annotations__", ()))
        for member in vars(thing):
            if re.fullmatch("__init__|[a-z].*", member) and callable(getattr(thing, member)):
                yield from published(f"{name}.{member}", getattr(thing, member))


class Manual(InFolder):
    def test_each_page_s_examples_run(self):
        count = 0
        for page in ROOT / "README.md", *(ROOT / "docs").glob("*/*.md"):
            blocks = re.findall("```python\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)
            count += len(blocks)
            (self.folder / page.name).mkdir()
            os.chdir(self.folder / page.name)
            with self.subTest(page.name), contextlib.redirect_stdout(None):
                exec("\n".join(blocks), {})
        self.assertGreater(count, 5)

    def test_what_is_published_stays(self):
        now = {line for name in amplify.__all__ for line in published(name, getattr(amplify, name))}
        listed = set((ROOT / "internal/compat/api/python.txt").read_text().splitlines())
        self.assertEqual(listed - now, set(), "removed or changed")
        self.assertEqual(now - listed, set(), "new, so to be kept for good: list it")
