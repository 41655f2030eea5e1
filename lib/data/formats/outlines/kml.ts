import type { Contents } from '../data-file.js';
import type { ReadContext } from '../read-options.js';
import { childText, descendants, parseXml, type XmlElement } from '../xml.js';
import { Shapes } from './shapes.js';

export function readKml(text: string, { name }: ReadContext): Contents {
  const shapes = new Shapes(name);
  const visit = (element: XmlElement, label: string | undefined): void => {
    if (element.tag === 'Polygon')
      shapes.addPolygon(
        ['outerBoundaryIs', 'innerBoundaryIs'].flatMap((tag) => descendants(element, tag)).flatMap(ringsIn),
      );
    else if (element.tag === 'LineString' || element.tag === 'LinearRing')
      shapes.addLine(label, ringsIn(element).flat());
    else for (const child of element.children) visit(child, childText(element, 'name') ?? label);
  };
  visit(parseXml(name, text), undefined);
  return shapes.contents('kml');
}

function ringsIn(element: XmlElement): number[][][] {
  return descendants(element, 'coordinates').map(({ text }) =>
    text
      .replace(/\s+/g, ' ')
      .replace(/ ?, ?/g, ',')
      .split(' ')
      .filter(Boolean)
      .map((point) => point.split(',').map(Number)),
  );
}
