import { join } from 'node:path';
import { type Campaign, openCampaign } from '#lib/campaign/campaign';
import { keptAdditions } from '#lib/campaign/campaign-additions';
import { LINK_KINDS } from '#lib/links/registry';
import { AgentMemory, Settings } from '#proto/onboard';
import { coalesce } from '#runtime/service/coalesce';
import { newSecret } from '#runtime/system/secrets';
import { readBytesIfExists, writeDurably } from '#runtime/system/files';

/** What an agent keeps on disk besides its log: its memory, and the shore's settings. */
export class AgentStore {
  private saved = '';

  private constructor(
    private readonly directory: string,
    readonly memory: AgentMemory,
    private settings: Settings | undefined,
  ) {}

  static async open(directory: string): Promise<AgentStore> {
    const read = (name: string): Promise<Buffer | undefined> => readBytesIfExists(join(directory, name));
    const [memory, settings] = [await read('memory'), await read('settings')];
    const remembered = memory
      ? AgentMemory.decode(memory)
      : AgentMemory.create({ log: newSecret().slice(0, 8) });
    const store = new AgentStore(directory, remembered, settings && Settings.decode(settings));
    await store.remember();
    return store;
  }

  get definitionSeq(): number {
    return this.settings?.seq ?? 0;
  }

  /** The shore's campaign, if it has ever sent one. */
  async campaign(): Promise<Campaign | undefined> {
    return this.settings && openSettings(this.settings);
  }

  /** Settings that this version cannot open are not stored, so the agent still starts. */
  async adopt(settings: Settings): Promise<Campaign> {
    const campaign = await openSettings(settings);
    await writeDurably(join(this.directory, 'settings'), Settings.encode(settings).finish());
    this.settings = settings;
    return campaign;
  }

  readonly remember = coalesce(async () => {
    const text = JSON.stringify(this.memory);
    if (text !== this.saved)
      await writeDurably(join(this.directory, 'memory'), AgentMemory.encode(this.memory).finish());
    this.saved = text;
  });
}

async function openSettings({ document, files }: Settings): Promise<Campaign> {
  const additions = await keptAdditions((name) => files[name]);
  return openCampaign(JSON.parse(document), (name) => Promise.resolve(files[name]), LINK_KINDS, additions);
}
