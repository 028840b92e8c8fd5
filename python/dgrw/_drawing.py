"""Pictures, through Graphviz."""

import shutil
import subprocess
from abc import ABC, abstractmethod

from ._errors import Error, LimitError

# A notebook draws whatever a cell ends in, so it must not take long.
MOST_NODES = 200
MOST_SECONDS = 20


class Drawable(ABC):
    """A graph that draws itself in a notebook."""

    @abstractmethod
    def to_dot(self) -> str:
        """The graph in the language of Graphviz."""

    @abstractmethod
    def _node_count(self) -> int: ...

    def to_svg(self) -> str:
        """A picture. It needs Graphviz's `dot` on the path."""
        return self._draw(None)

    def _draw(self, seconds: float | None) -> str:
        dot = shutil.which("dot")
        if not dot:
            raise Error("drawing needs the program dot; install Graphviz")
        source = self.to_dot().encode()
        try:
            done = subprocess.run(
                [dot, "-Tsvg"], input=source, capture_output=True, timeout=seconds, check=False
            )
        except subprocess.TimeoutExpired:
            raise LimitError(f"dot took more than {seconds} s; to_svg() waits for it") from None
        if done.returncode:
            raise Error(f"dot failed: {done.stderr.decode(errors='replace').strip()}")
        return done.stdout.decode()

    def _repr_mimebundle_(self, include: object = None, exclude: object = None) -> dict[str, str]:
        if self._node_count() > MOST_NODES:
            return {"text/plain": f"{self!r}\n(too large to draw unasked; use to_svg())"}
        try:
            return {"text/plain": repr(self), "image/svg+xml": self._draw(MOST_SECONDS)}
        except Error as error:
            return {"text/plain": f"{self!r}\n({error})"}
