import { InputError, messageOf } from '#lib/core/input-error';
import type { GeoPosition } from '#lib/core/geo/point';
import type { Contents, NamedPath } from '../data-file.js';
import type { ReadContext } from '../read-options.js';
import { summarizePlaces, Tally } from '../summary.js';
import { childText, descendants, parseXml, type XmlElement } from '../xml.js';
import { maneuverPoints } from './maneuvers.js';

/** A Neptus mission. Each of its plans is a path. */
export function readMission(text: string, context: ReadContext): Contents {
  const paths = descendants(parseXml(context.name, text), 'plan').map((plan): NamedPath => {
    const name = plan.attributes.id ?? '';
    return { name, waypoints: () => follow(plan, { ...context, name: `${context.name}, plan ${name}` }) };
  });
  return {
    format: 'neptus-mission',
    paths,
    summary() {
      const points = paths.flatMap((path) => {
        try {
          return path.waypoints();
        } catch (error) {
          context.warnings.add(messageOf(error));
          return [];
        }
      });
      const depths = new Tally().addAll(points.map(({ depth }) => depth));
      const variables = [
        ...summarizePlaces(points),
        depths.summary({ name: 'depth', unit: 'm', source: 'z' }),
      ];
      return { variables, plans: paths.map(({ name }) => name) };
    },
  };
}

/** From the start node along the edges, which need not be the order in the file. A loop is followed once. */
function follow(plan: XmlElement, context: ReadContext): GeoPosition[] {
  const nodes = descendants(plan, 'node');
  const edges = descendants(plan, 'edge');
  const visited = new Set<XmlElement>();
  const points: GeoPosition[] = [];
  let node = nodes.find(({ attributes }) => attributes.start === 'true') ?? nodes.at(0);
  while (node && !visited.has(node)) {
    visited.add(node);
    const id = childText(node, 'id');
    const maneuver = descendants(node, 'maneuver')
      .at(0)
      ?.children.find(({ tag }) => /^[A-Z]/.test(tag));
    if (maneuver) points.push(...maneuverPoints(maneuver, points.at(-1), context));
    const targets = new Set(
      edges.filter((edge) => childText(edge, 'source') === id).map((edge) => childText(edge, 'target')),
    );
    if (targets.size > 1)
      throw new InputError(`${context.name} branches after ${id ?? ''}. Leave one transition from it.`);
    node = nodes.find((other) => targets.has(childText(other, 'id')));
  }
  return points;
}
