"""A plugin-based hyper-heuristic framework. `docs/api.md` lists these names."""

from hyflex_py._domain import Audit, Domain, Evaluation, Heuristic, Kind, Rows, Settings
from hyflex_py._drawing import Drawing, Line, Marks
from hyflex_py._errors import InfeasibleError, InputError, Interrupted, PluginError, suggest
from hyflex_py._files import read_json, read_rows, read_text
from hyflex_py._numbers import read_number
from hyflex_py._options import option
from hyflex_py._registry import hookimpl
from hyflex_py._report import report
from hyflex_py._result import Point, Result
from hyflex_py._search import Handle, Progress, Search
from hyflex_py._solve import solve
from hyflex_py._strategy import Acceptance, Algorithm, Choice, Run, Selection, Step
from hyflex_py._study.experiment import StudyResult, experiment

__all__ = [
    "Acceptance",
    "Algorithm",
    "Audit",
    "Choice",
    "Domain",
    "Drawing",
    "Evaluation",
    "Handle",
    "Heuristic",
    "InfeasibleError",
    "InputError",
    "Interrupted",
    "Kind",
    "Line",
    "Marks",
    "PluginError",
    "Point",
    "Progress",
    "Result",
    "Rows",
    "Run",
    "Search",
    "Selection",
    "Settings",
    "Step",
    "StudyResult",
    "experiment",
    "hookimpl",
    "option",
    "read_json",
    "read_number",
    "read_rows",
    "read_text",
    "report",
    "solve",
    "suggest",
]
