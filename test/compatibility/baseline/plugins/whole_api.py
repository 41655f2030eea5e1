# Uses all of the Python helper. It must go on running as it stands: add to it, and remove nothing.
import json

from halocline import Candidate, Point, Position, Step, View, option, strategy


def plain(value):
    if isinstance(value, (Point, Position)):
        return value._asdict()
    if isinstance(value, dict):
        return {key: plain(part) for key, part in value.items()}
    return [plain(part) for part in value] if isinstance(value, list) else value


@strategy(
    "whole-api-py",
    time_limit=60,
    report=option(type="string", description="Where to"),
    leg=option(80, min=1, max=500),
    count=option(2, type="integer"),
    bold=option(True),
    side=option("port", choices=["port", "starboard"]),
    criterion=option(type="criterion"),
)
def whole_api(view: View, options):
    """Writes down all that it is told."""
    here, field, water, budget, v = view.position, view.field, view.water, view.budget, view.vehicle
    target = Position(here.east + options.leg, here.north, 1.5)
    path = water.route(target)
    design = field.readings_along(path)
    estimate, joint, degrees = field.predict([tuple(target)]), field.joint([here, target]), water.to_lat_lon(target)
    told = {
        "options": [options.leg, options.count, options.bold, options.side, options.criterion],
        "facts": [here, view.previous, view.progress, view.tour, view.pending, view.other_tours, view.share.index, view.share.count],
        "vehicle": [v.name, v.kind, v.speed, v.max_depth, v.max_pitch, v.turn_radius, v.surface_every, v.start, v.end, v.current],
        "threshold": field.threshold,
        "predict": [estimate.mean, estimate.sd],
        "design": [design, field.readings_along([here], start=target)],
        "score": [field.score([design]), field.score([design], {"name": "ucb", "beta": 2}, after=[target]), field.score([design], options.criterion)],
        "joint": [joint.mean, joint.covariance, joint.noise_variance],
        "map": [field.nodes(), field.map().mean, field.map().sd, field.prior_map().mean],
        "water": [water.depths, water.spacing, water.waypoints(), water.outline().boundary, water.outline().keep_outs],
        "safe": [water.is_safe(target), water.is_safe(Point(1e4, 0)), water.is_clear(here, target), water.deepest_at(target)],
        "route": [path, water.route((1e4, 0, 0))],
        "degrees": [degrees.lat, degrees.lon, water.from_lat_lon(degrees.lat, degrees.lon)],
        "budget": [budget.total, budget.left, budget.cost(path), budget.allows(path)],
    }
    with open(options.report, "w") as report:
        json.dump(plain(told), report)
    return Step(path, candidates=[Candidate(path, score=1)], progress=view.progress + 1, tour=[v.start])
