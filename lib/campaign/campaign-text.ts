import { type Document, isMap, isNode, isScalar, Lexer, LineCounter, parseDocument, Parser } from 'yaml';
import { decodeText } from '#lib/data/formats/decode-text';
import { InputError, messageOf } from '#lib/core/input-error';
import { describeProblem, DocumentError, type Problem } from '#lib/core/schema/problems';
import { MAX_NESTING } from '#lib/core/schema/values';
import type { Additions } from '#lib/planning/plugins/additions';
import { type Campaign, openCampaign } from './campaign.js';
import type { LinkSpec } from './link-spec.js';
import type { FileReader } from './campaign-files.js';

/** Opens a campaign from YAML or JSON. Each fault is reported as `file:line: place: cure`. */
export async function openCampaignText(
  file: string,
  bytes: Uint8Array,
  read: FileReader,
  linkKinds: readonly LinkSpec[],
  additionsFor?: (document: unknown) => Additions,
): Promise<Campaign> {
  const text = campaignText(bytes);
  refuseDeepNesting(file, text);
  const lineCounter = new LineCounter();
  const yaml = parseDocument(text, {
    lineCounter,
    prettyErrors: false,
    merge: true,
    logLevel: 'error',
  });
  const at = (offset: number): string => `${file}:${lineCounter.linePos(offset).line}`;
  const syntaxError = yaml.errors.at(0);
  if (syntaxError)
    throw new InputError(`${at(syntaxError.pos[0])}: not valid YAML or JSON: ${syntaxError.message}`);
  if (!isMap(yaml.contents))
    throw new InputError(`${file}: not a campaign. It needs the keys name, area and fields.`);
  try {
    const document = plainData(file, yaml);
    return await openCampaign(document, read, linkKinds, additionsFor?.(document));
  } catch (error) {
    if (!(error instanceof DocumentError)) throw error;
    throw new InputError(
      error.problems
        .map((problem) => `${at(offsetOf(yaml, problem))}: ${describeProblem(problem)}`)
        .join('\n'),
    );
  }
}

/** Text that is pasted from a page has no-break spaces, which YAML does not take for indentation or after a colon. */
export function campaignText(bytes: Uint8Array): string {
  return decodeText(bytes).replace(/^[ \u00a0-]+|[:,[{][ \u00a0]+|[ \u00a0]+(?=[#}\]]|$)/gm, (gap) =>
    gap.replaceAll('\u00a0', ' '),
  );
}

/** The parser's stack holds what is open, a level to an entry, beside the document and the value in hand. */
function refuseDeepNesting(file: string, text: string): void {
  const parser = new Parser();
  for (const token of new Lexer().lex(text)) {
    Array.from(parser.next(token));
    if (parser.stack.length > MAX_NESTING + 2)
      throw new InputError(`${file}: it nests deeper than the limit of ${MAX_NESTING} levels.`);
  }
}

function plainData(file: string, yaml: Document): unknown {
  try {
    return yaml.toJS();
  } catch (error) {
    throw new InputError(`${file}: not valid YAML: ${messageOf(error)}`);
  }
}

/** Where the key at fault stands, or else the nearest thing around it that exists. */
function offsetOf(yaml: Document, { path, key }: Problem): number {
  for (let rest = key === undefined ? path : [...path, key]; rest.length > 0; rest = rest.slice(0, -1)) {
    const parent = yaml.getIn(rest.slice(0, -1), true);
    const node = isMap(parent)
      ? parent.items.find((item) => isScalar(item.key) && String(item.key.value) === rest.at(-1))?.key
      : yaml.getIn(rest, true);
    if (isNode(node) && node.range) return node.range[0];
  }
  return 0;
}
