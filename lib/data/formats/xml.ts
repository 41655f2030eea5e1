import { XMLParser } from 'fast-xml-parser';
import { InputError } from '#lib/core/input-error';

export interface XmlElement {
  tag: string;
  attributes: Record<string, string | undefined>;
  children: XmlElement[];
  text: string;
}

type Parsed = Record<string, unknown>;

/** Without namespaces. Entities that a document defines for itself are not expanded. */
export function parseXml(file: string, text: string): XmlElement {
  if (!/<\/[^<>]+>\s*(<!--[^]*-->\s*)?$/.test(text.slice(-4096)))
    throw new InputError(`${file} is cut short: its XML has no closing tag. Copy or export it again.`);
  const parser = new XMLParser({
    preserveOrder: true,
    ignoreAttributes: false,
    attributeNamePrefix: '',
    removeNSPrefix: true,
    parseTagValue: false,
    processEntities: false,
  });
  return toElement({ document: parser.parse(text) as unknown });
}

function toElement(node: Parsed): XmlElement {
  const tag = Object.keys(node).find((key) => key !== ':@') ?? '';
  const inner = node[tag] as Parsed[];
  const attributes = (node[':@'] ?? {}) as XmlElement['attributes'];
  const text = inner.flatMap((child) => (typeof child['#text'] === 'string' ? child['#text'] : [])).join(' ');
  return { tag, attributes, text, children: inner.filter((child) => !('#text' in child)).map(toElement) };
}

/** At any depth, in order. */
export function descendants({ children }: XmlElement, tag: string): XmlElement[] {
  return children.flatMap((child) => (child.tag === tag ? [child] : descendants(child, tag)));
}

export function childText({ children }: XmlElement, tag: string): string | undefined {
  return children.find((child) => child.tag === tag)?.text;
}
