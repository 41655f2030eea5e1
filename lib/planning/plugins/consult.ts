import { z } from 'zod';
import { InputError, messageOf } from '#lib/core/input-error';
import { entryOf } from '#lib/core/maps';
import { describeProblem, DocumentError, parseDocument } from '#lib/core/schema/problems';
import type { AddedRoutine } from './additions.js';
import { findInstalled, PluginError, type PluginProcess } from './installed.js';
import type { Questions } from './questions.js';

export interface Consultation<Result> {
  settings: { name: string };
  /** Checks the settings, and fills in defaults. The plug-in may have been edited since the campaign was stored. */
  schemaOf: (routine: AddedRoutine) => z.ZodType;
  /** All that it is told unasked. */
  facts: object;
  questions: Questions;
  /** Throws an InputError if the result is of no use. */
  read: (result: unknown) => Result;
}

const WORDS = { strategies: 'strategy', criteria: 'criterion' };
/** gRPC's INVALID_ARGUMENT, which is how the model service passes on an InputError. */
const BAD_QUESTION = 3;

const question = z.object({ about: z.string(), given: z.unknown() });

/** Calls plug-ins' strategies or criteria, each in a process of this consultant's own. */
export function consultant(
  kind: keyof typeof WORDS,
): <Result>(consultation: Consultation<Result>) => Promise<Result> {
  const open = new Map<string, { process: PluginProcess; schema: z.ZodType }>();
  return async ({ settings, schemaOf, facts, questions, read }) => {
    const { name } = settings;
    const { plugin, routine } = findInstalled(kind, name);
    const { process, schema } = entryOf(open, name, () => ({
      process: plugin.open(),
      schema: schemaOf(routine),
    }));
    const blame = (what: string, error: unknown): never => {
      if (!(error instanceof InputError)) throw error;
      const cause = error instanceof DocumentError ? describeProblem(error.problems[0]) : error.message;
      throw new PluginError(`The ${WORDS[kind]} ${name}, of the plug-in ${routine.plugin}, ${what}${cause}`);
    };
    const attempt = <T>(what: string, action: () => T, onFailure?: () => void): T => {
      try {
        return action();
      } catch (error) {
        onFailure?.();
        return blame(what, error);
      }
    };

    // A model that is down is not the plug-in's fault, whatever the plug-in makes of it.
    const outages: unknown[] = [];
    const answer = async (asked: unknown): Promise<unknown> => {
      const { about, given } = parseDocument(question, asked);
      try {
        if (!Object.hasOwn(questions, about)) throw new InputError('there is no such question.');
        return await questions[about](given);
      } catch (error) {
        const isRefusal = error instanceof InputError || Reflect.get(Object(error), 'code') === BAD_QUESTION;
        if (!isRefusal || error instanceof PluginError) outages.push(error);
        throw new InputError(`${about}: ${messageOf(error).split('\n')[0]}`);
      }
    };
    const options = attempt('does not take these settings: ', () => parseDocument(schema, settings));
    const result = await process
      .call({ call: WORDS[kind], name, options, ...facts }, routine.timeLimit, answer)
      .catch((error: unknown) => (outages.length > 0 ? undefined : blame('', error)));
    if (outages.length > 0) throw outages[0];
    return attempt(
      'returned what cannot be used: ',
      () => read(result),
      () => process.stop(),
    );
  };
}
