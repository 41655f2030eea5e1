import type { CampaignDocument } from '#lib/campaign/campaign-schema';
import { request } from '../session/api';
import { saveFile } from '../ui/files';

/** A campaign as its author writes it. */
export type CampaignFile = CampaignDocument;

export async function toYaml(file: CampaignFile): Promise<string> {
  const { Document, visit } = await import('yaml');
  const document = new Document(file, { aliasDuplicateObjects: false });
  // Positions read best on one line each.
  visit(document, { Map: (_, map) => void (map.flow = map.has('lat')) });
  return document.toString();
}

/** The form can edit any text that has this outline. The server judges the rest. */
export async function fromYaml(text: string): Promise<CampaignFile> {
  const file: unknown = (await import('yaml')).parse(text, { merge: true });
  const isMap = (value: unknown): value is Record<string, unknown> =>
    typeof value === 'object' && value !== null && !Array.isArray(value);
  const isListOf = (value: unknown, test: (item: unknown) => boolean): boolean =>
    value === undefined || (Array.isArray(value) && value.every(test));
  if (!isMap(file) || !isMap(file.area) || !isMap(file.fields) || !Object.values(file.fields).every(isMap))
    throw new Error('This is not a campaign. It needs the keys name, area and fields.');
  if (
    !isListOf(file.vehicles, (vehicle) => isMap(vehicle) && isListOf(vehicle.links, isMap)) ||
    !isListOf(file.area.keepOut, Boolean)
  )
    throw new Error('vehicles, their links and area.keepOut must each be a list.');
  return JSON.parse(JSON.stringify(file)) as CampaignFile;
}

export async function downloadCampaign(file: CampaignFile): Promise<void> {
  saveFile(`${file.name}.yaml`, new Blob([await toYaml(file)], { type: 'application/yaml' }));
}

/** Stores a file on the server, and resolves to the way in which a campaign names it. */
export async function upload(file: File): Promise<{ file: string }> {
  await request('PUT', `files/${encodeURIComponent(file.name)}`, file);
  return { file: file.name };
}
