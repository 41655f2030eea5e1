import type { Lattice } from '#lib/core/geo/lattice';
import type { Position } from '#lib/core/geo/point';
import { InputError } from '#lib/core/input-error';
import type { Belief, Posterior, Spot } from '../belief.js';
import type { CriterionSettings } from '../criteria.js';
import type { JointEstimate } from '../estimate.js';
import type { Field } from '../field.js';
import type { Design } from '../field-model.js';
import { jointGiven } from './joint.js';
import { LocalScorer } from './local-scorer.js';
import { PathScorer } from './path-scorer.js';

/** The most places in a covariance matrix, or in a design with the readings pending. */
const MAX_JOINT_PLACES = 4000;
/** Nodes scored times nodes in the map. This many take tens of seconds. */
const MAX_NODE_PAIRS = 2e9;

/** Every criterion, on any model, for one time and one state of the readings. */
export class Scorer {
  private readonly posterior: Posterior;
  private readonly local: LocalScorer;
  private paths: PathScorer | undefined;

  constructor(
    private readonly field: Field,
    private readonly lattice: Lattice,
    private readonly belief: Belief,
    time: number,
  ) {
    this.posterior = belief.posterior(time);
    this.local = new LocalScorer(field, this.posterior, () => belief.sites());
  }

  score(criterion: CriterionSettings, designs: readonly Design[], pending: Design): Float64Array {
    // The designs of a search share their positions.
    const spots = new Map<Position, Spot>();
    const locate = (position: Position): Spot => {
      const spot = spots.get(position) ?? this.locate(position);
      spots.set(position, spot);
      return spot;
    };
    return this.scoreSpots(
      criterion,
      designs.map((design) => design.map(locate)),
      pending,
    );
  }

  scoreNodes(
    criterion: CriterionSettings,
    pending: Design,
    chosen: readonly number[] | undefined,
  ): Float64Array {
    const { nodes } = this.lattice;
    const designs = (chosen ?? [...nodes.keys()]).map((node) => {
      const { east, north, depth } = this.lattice.nodeNumbered(node);
      return [{ east, north, depth, node, key: node }];
    });
    if (['eibv', 'ivr'].includes(criterion.name) && designs.length * nodes.length > MAX_NODE_PAIRS) {
      throw new InputError(
        `${criterion.name} can score at most ${Math.floor(MAX_NODE_PAIRS / nodes.length)} of this map's ${nodes.length} nodes at once. Use a wider spacing.`,
      );
    }
    return this.scoreSpots(criterion, designs, pending);
  }

  joint(positions: readonly Position[], pending: Design): JointEstimate {
    checkCount(positions.length + pending.length);
    const [spots, planned] = [positions, pending].map((list) =>
      list.map((position) => this.locate(position)),
    );
    return jointGiven(this.field, this.posterior, spots, planned);
  }

  release(): void {
    this.paths?.release();
  }

  private scoreSpots(
    criterion: CriterionSettings,
    designs: readonly Spot[][],
    pending: Design,
  ): Float64Array {
    for (const { length } of designs) checkCount(length + pending.length);
    const { name } = criterion;
    const planned = pending.map((position) => this.locate(position));
    if (name !== 'eibv' && name !== 'ivr') return this.local.score({ ...criterion, name }, designs, planned);
    this.paths ??= new PathScorer(this.field, this.posterior);
    return this.paths.score(name, designs, planned);
  }

  private locate(position: Position): Spot {
    const { east, north, depth } = position;
    if (!Number.isFinite(east + north + depth))
      throw new InputError(`${east}, ${north}, ${depth} is not a position.`);
    return this.belief.locate(position);
  }
}

function checkCount(places: number): void {
  if (places > MAX_JOINT_PLACES)
    throw new InputError(
      `At most ${MAX_JOINT_PLACES} places can be weighed together, pending readings included, and ${places} were given. Space them wider.`,
    );
}
