import { z } from 'zod';
import type { Lattice } from '#lib/core/geo/lattice';
import { InputError } from '#lib/core/input-error';
import { parseDocument } from '#lib/core/schema/problems';
import { type Criterion, CRITERION_NAMES, settingsOf } from '#lib/field/criteria';
import type { Design } from '#lib/field/field-model';
import { criterionOption } from '../choose.js';
import { thresholdNow } from '../local-field.js';
import type { FieldView } from '../strategy.js';
import { consultant } from './consult.js';
import { criterionSchema } from './option-schemas.js';
import { fieldQuestions } from './questions.js';

const scored = z.object({ scores: z.array(z.number()) });

const isBuiltIn = (criterion: Criterion): boolean => CRITERION_NAMES.includes(settingsOf(criterion).name);

/** The same field, which can also score by plug-ins' criteria. They see it as a strategy does, and never run in a model. */
export function withPluginCriteria(
  field: FieldView,
  lattice: Lattice,
  consult = consultant('criteria'),
): FieldView {
  const score = async (
    criterion: Criterion,
    designs: readonly Design[],
    pending: Design,
    time?: number,
  ): Promise<number[]> =>
    consult({
      settings: settingsOf(criterion),
      schemaOf: criterionSchema,
      facts: {
        seed: 0,
        threshold: await thresholdNow(field),
        designs: designs.map((design) => design.map(({ east, north, depth }) => ({ east, north, depth }))),
      },
      questions: fieldQuestions(field, lattice, pending, criterionOption, time),
      read(result) {
        const { scores } = parseDocument(scored, { scores: result });
        if (scores.length === designs.length) return scores;
        throw new InputError(`${scores.length} scores, for ${designs.length} designs.`);
      },
    });
  return {
    ...field,
    score: (criterion, ...rest) =>
      isBuiltIn(criterion) ? field.score(criterion, ...rest) : score(criterion, ...rest),
    async scoreNodes(criterion, pending, time, nodes) {
      if (isBuiltIn(criterion)) return field.scoreNodes(criterion, pending, time, nodes);
      const designs = (nodes ?? [...lattice.nodes.keys()]).map((node) => [lattice.nodeNumbered(node)]);
      return Float64Array.from(await score(criterion, designs, pending, time));
    },
  };
}
