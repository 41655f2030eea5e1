import math

from halocline import Candidate, Position, Step, option, strategy


@strategy(
    "straddle",
    caution=option(1.96, min=0, description="Standard deviations of doubt"),
    reach=option(300, min=50, max=5000, description="Metres to the furthest target"),
)
def straddle(view, options):
    """Goes where the threshold lies deepest inside the model's interval."""
    here, field, water = view.position, view.field, view.water
    places = [
        Position(point.east, point.north, depth)
        for point in water.waypoints()
        if options.reach / 2 < math.dist(point, here[:2]) <= options.reach
        for depth in water.depths
    ]
    means = field.predict(places).mean
    # Unlike predict, a score allows for readings that are planned and not yet taken.
    variances = field.score([[place] for place in places], "variance")

    candidates = []
    for place, mean, variance in zip(places, means, variances):
        gap = 0 if field.threshold is None else abs(mean - field.threshold)
        candidates.append(Candidate([place], options.caution * math.sqrt(variance) - gap))
    candidates.sort(key=lambda candidate: -candidate.score)

    for k, candidate in enumerate(candidates):
        route = water.route(candidate.waypoints[0])
        if route:
            return Step(route, candidates[k : k + 12])
    return None
