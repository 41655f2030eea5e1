"""All that a Python plug-in imports. It needs only the standard library of Python 3.8 or later.

    from halocline import Step, option, strategy

    @strategy("northward", leg=option(100.0, min=10))
    def northward(view, options):
        route = view.water.route(view.position._replace(north=view.position.north + options.leg))
        return route and Step(route)

Halocline runs this file with the plug-in's as its argument, and speaks JSON with it, one message to a line.
"""

import importlib.util
import io
import json
import math
import os
import random
import re
import sys
import traceback
from types import SimpleNamespace
from typing import NamedTuple, Optional, Sequence

__all__ = ["Candidate", "Point", "Position", "Step", "View", "option", "strategy"]


class Point(NamedTuple):
    """Metres from the area's origin."""

    east: float
    north: float


class Position(NamedTuple):
    """Depth is in metres, positive down."""

    east: float
    north: float
    depth: float


class Candidate(NamedTuple):
    """A larger score is better."""

    waypoints: Sequence[Position]
    score: float


class Step(NamedTuple):
    """`progress` and `tour` are all that is remembered. The best twelve candidates are journalled."""

    waypoints: Sequence[Position]
    candidates: Sequence[Candidate] = ()
    progress: Optional[float] = None
    tour: Optional[Sequence[Point]] = None


def option(default=None, *, type=None, **rest):
    """Declares an option: of type "number", "integer", "boolean", "string" or "criterion".

    The type follows from a default, and any number makes it "number". A campaign must set an option that has
    no default, unless it is a criterion. The rest are `description`, `min`, `max` and `choices`.
    """
    if type is None:
        is_text = isinstance(default, str) or "choices" in rest
        type = "boolean" if isinstance(default, bool) else "string" if is_text else "number"
    return {"type": type, "default": default, **rest}


def strategy(name, *, time_limit=None, **options):
    """Makes `step(view, options)` a strategy. It returns a Step, or None to end the mission.

    `time_limit` is in seconds for one call, 10 by default. The function's docstring describes the strategy.
    """
    if not isinstance(name, str):
        raise TypeError('give the strategy a name, as in @strategy("my-strategy")')

    def register(step):
        summary = " ".join((step.__doc__ or "").strip().split("\n\n")[0].split())[:500]
        described = {"name": name, "description": summary or None, "options": options, "timeLimit": time_limit}
        _strategies.append((step, {"kind": "strategy", **described}))
        return step

    return register


class Field:
    """What the model believes. With a lognormal or Poisson likelihood, values are logarithms."""

    def __init__(self, threshold):
        self.threshold = threshold

    def predict(self, places):
        """`.mean` and `.sd` at each place, from the readings so far."""
        return _ask("field.predict", places=_places(places))

    def score(self, designs, criterion=None, after=()):
        """The worth of each list of places, given the pending readings and those of `after`. Larger is better.

        A criterion is a name, or a dict such as {"name": "ucb", "beta": 2}. Default: eibv, or ivr with no threshold.
        """
        designs = [_places(design) for design in designs]
        return _ask("field.score", designs=designs, criterion=criterion, after=_places(after))

    def joint(self, places):
        """`.mean`, `.covariance` and `.noise_variance`, given the pending readings."""
        return _ask("field.joint", places=_places(places))

    def nodes(self):
        return _ask("field.nodes")

    def map(self):
        """`.mean` and `.sd` at each of `nodes()`."""
        return _ask("field.map")

    def prior_map(self):
        return _ask("field.priorMap")

    def readings_along(self, path, start=None):
        """The design that a path gives: a place in each cell that it enters. It starts at the vehicle by default."""
        return _ask("field.readingsAlong", path=_places(path), **{"from": _place(start)})


class Water:
    """Ships and other vehicles count as keep-outs. `depths` are the layers that this vehicle may use."""

    def __init__(self, depths, spacing):
        self.depths = depths
        self.spacing = spacing

    def waypoints(self):
        """The columns of the map to which the vehicle may be sent."""
        return _ask("water.waypoints")

    def is_safe(self, point):
        return _ask("water.isSafe", point=_place(point))

    def is_clear(self, start, end):
        """Whether a straight leg is safe."""
        return _ask("water.isClear", to=_place(end), **{"from": _place(start)})

    def route(self, to):
        """A safe path from the vehicle, within its pitch limit, or None if the budget allows none."""
        return _ask("water.route", to=_place(to))

    def deepest_at(self, point):
        """By the seabed and the vehicle's limit."""
        return _ask("water.deepestAt", point=_place(point))

    def outline(self):
        """`.boundary` and `.keep_outs`."""
        return _ask("water.outline")

    def to_lat_lon(self, point):
        return _ask("water.toLatLon", point=_place(point))

    def from_lat_lon(self, lat, lon):
        return _ask("water.fromLatLon", lat=lat, lon=lon)


class Budget:
    """In metres through the water. Paths start at the vehicle."""

    def __init__(self, total, left):
        self.total = total
        self.left = left

    def cost(self, path):
        return _ask("budget.cost", path=_places(path))

    def allows(self, path):
        """Whether it covers the path, and then the way to the vehicle's end point."""
        return _ask("budget.allows", path=_places(path))


class View:
    """How things will stand at the end of the steps planned so far."""

    def __init__(self, facts, threshold):
        self.position = facts.position
        self.previous = getattr(facts, "previous", None)
        self.progress = facts.progress
        self.tour = facts.tour
        self.pending = facts.pending
        self.other_tours = facts.other_tours
        self.share = facts.share
        self.vehicle = SimpleNamespace(**{"end": None, "surface_every": None, **vars(facts.vehicle)})
        self.field = Field(threshold)
        self.water = Water(facts.water.depths, facts.water.spacing)
        self.budget = Budget(facts.budget.total, facts.budget.left)


_strategies = []
_channel = None
# Not stdout, which a plug-in may print to.
_CHANNEL = 3


def _place(value):
    """Any sequence of two or three numbers will do for a place. Halocline says what is wrong with anything else."""
    is_sequence = hasattr(value, "__len__") and not isinstance(value, (dict, str))
    return dict(zip(Position._fields, value)) if is_sequence and len(value) in (2, 3) else value


def _places(values):
    return [_place(value) for value in values] if hasattr(values, "__iter__") else values


def _plain(value):
    """For JSON, which has no NaN. NumPy's values are taken too."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: _plain(part) for key, part in value.items() if part is not None}
    if isinstance(value, (list, tuple)):
        return [_plain(part) for part in value]
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value


def _native(value):
    if isinstance(value, list):
        return [_native(part) for part in value]
    if not isinstance(value, dict):
        return value
    if "east" in value:
        across = value["east"], value["north"]
        return Position(*across, value["depth"]) if "depth" in value else Point(*across)
    return SimpleNamespace(**{re.sub("([A-Z])", r"_\1", key).lower(): _native(part) for key, part in value.items()})


def _send(**message):
    line = json.dumps(_plain(message))
    _channel.write(line.encode() + b"\n")
    _channel.flush()


def _receive():
    return json.loads(_channel.readline() or os._exit(0))


def _ask(about, **given):
    _send(question={"about": about, "given": given})
    reply = _receive()
    if "refusal" in reply:
        raise ValueError(reply["refusal"])
    return _native(reply.get("answer"))


def _step(request):
    steps = [(step, described) for step, described in _strategies if described["name"] == request["name"]]
    if not steps:
        raise NameError(f"the file no longer has {request['name']}")
    step, described = steps[0]
    random.seed(request["seed"])
    if "numpy" in sys.modules:
        importlib.import_module("numpy.random").seed(request["seed"])
    options = SimpleNamespace(**{**dict.fromkeys(described["options"]), **request["options"]})
    result = step(View(_native(request["view"]), request.get("threshold")), options)
    if result is None:
        return None
    if not isinstance(result, (Step, dict)):
        raise TypeError(f"a strategy must return a Step or None, and not a {type(result).__name__}")
    waypoints, candidates, progress, tour = Step(**result) if isinstance(result, dict) else result
    pairs = [Candidate(**each) if isinstance(each, dict) else each for each in candidates]
    chosen_among = [{"waypoints": _places(path), "score": score} for path, score in pairs]
    return {"waypoints": _places(waypoints), "candidates": chosen_among, "progress": progress, "tour": _places(tour)}


def _load(file):
    sys.path.insert(0, os.path.dirname(file))
    random.seed(0)
    spec = importlib.util.spec_from_file_location("halocline_plugin", file)
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)


def _failure(error, file):
    """The error, and the last line of the plug-in's file that it passed through."""
    lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == file]
    place = f" ({os.path.basename(file)}:{lines[-1]})" if lines else ""
    return f"{type(error).__name__}: {error}{place}"


def _serve(file):
    global _channel
    _channel = io.BufferedRWPair(io.FileIO(_CHANNEL, "r"), io.FileIO(os.dup(_CHANNEL), "w"))
    calls = {
        "load": lambda _: _load(file),
        "describe": lambda _: [described for _, described in _strategies],
        "strategy": _step,
    }
    while True:
        request = _receive()
        try:
            _send(result=calls[request["call"]](request))
        except Exception as error:
            _send(failure=_failure(error, file))


if __name__ == "__main__":
    # So that the plug-in imports this very module, and not a second copy of it.
    sys.modules["halocline"] = sys.modules["__main__"]
    _serve(sys.argv[1])
