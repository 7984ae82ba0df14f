"""A plugin-based hyper-heuristic framework. `docs/api.md` lists these names."""

from hyflex_py._api.registry import hookimpl
from hyflex_py._api.report import report
from hyflex_py._api.result import Interrupted, Result
from hyflex_py._api.solve import solve
from hyflex_py._api.study_result import StudyResult
from hyflex_py._contracts.algorithm import Algorithm, Search
from hyflex_py._contracts.briefing import Briefing, Section, Slider, Total, rounded
from hyflex_py._contracts.commitments import Commitments
from hyflex_py._contracts.domain import (
    Audit,
    Domain,
    Evaluation,
    Heuristic,
    Kind,
    Maximise,
    Resolve,
    Rows,
    Settings,
)
from hyflex_py._contracts.drawing import Bar, BarChart, Drawing, Frame, Frames, Line, Marks
from hyflex_py._contracts.errors import InfeasibleError, InputError, PluginError, suggest
from hyflex_py._contracts.handle import Handle
from hyflex_py._contracts.long_work import progress_of
from hyflex_py._contracts.options import option
from hyflex_py._contracts.run import Run, WalkCall
from hyflex_py._contracts.search_state import SearchState
from hyflex_py._contracts.strategy import Acceptance, Chain, Choice, Link, Selection, Step
from hyflex_py._contracts.text import read_json, read_text, unpacked_name
from hyflex_py._contracts.walker import Walker
from hyflex_py._contracts.walks import Rule, Tally, Walk
from hyflex_py._engine.progress import Progress
from hyflex_py._input.numbers import read_number
from hyflex_py._input.rows import read_rows
from hyflex_py._records.result import Point
from hyflex_py._study.experiment import experiment
from hyflex_py._study.scenarios import ScenarioResult, scenarios
from hyflex_py._study.tuning import Tuning, tune

__all__ = [
    "Acceptance",
    "Algorithm",
    "Audit",
    "Bar",
    "BarChart",
    "Briefing",
    "Chain",
    "Choice",
    "Commitments",
    "Domain",
    "Drawing",
    "Evaluation",
    "Frame",
    "Frames",
    "Handle",
    "Heuristic",
    "InfeasibleError",
    "InputError",
    "Interrupted",
    "Kind",
    "Line",
    "Link",
    "Marks",
    "Maximise",
    "PluginError",
    "Point",
    "Progress",
    "Resolve",
    "Result",
    "Rows",
    "Rule",
    "Run",
    "ScenarioResult",
    "Search",
    "SearchState",
    "Section",
    "Selection",
    "Settings",
    "Slider",
    "Step",
    "StudyResult",
    "Tally",
    "Total",
    "Tuning",
    "Walk",
    "WalkCall",
    "Walker",
    "experiment",
    "hookimpl",
    "option",
    "progress_of",
    "read_json",
    "read_number",
    "read_rows",
    "read_text",
    "report",
    "rounded",
    "scenarios",
    "solve",
    "suggest",
    "tune",
    "unpacked_name",
]
