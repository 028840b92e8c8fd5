"""LTL on Markov chains, decision processes and games.

>>> import dgrw
>>> model = dgrw.load("examples/robot.nm", constants={"slip": 0.1})
>>> result = model.check('Pmax=? [ G F "dock" ]')
>>> result.lower <= 0.9 <= result.upper
True
"""

from ._arrays import from_arrays
from ._automata import Automaton, Edge, translate
from ._errors import Error, InputError, InternalError, LimitError, ModelWarning
from ._model import Choice, Model, load, parse
from ._native import VERSION as _VERSION
from ._results import Lasso, Pareto, Result, Step, Values
from ._strategy import Branch, Player, Strategy
from ._sweep import Point, sweep
from ._synthesis import Controller, synthesise
from ._table import from_table

__version__ = _VERSION

__all__ = [
    "Automaton",
    "Branch",
    "Choice",
    "Controller",
    "Edge",
    "Error",
    "InputError",
    "InternalError",
    "Lasso",
    "LimitError",
    "Model",
    "ModelWarning",
    "Pareto",
    "Player",
    "Point",
    "Result",
    "Step",
    "Strategy",
    "Values",
    "from_arrays",
    "from_table",
    "load",
    "parse",
    "sweep",
    "synthesise",
    "translate",
]
