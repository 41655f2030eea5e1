import { type BasisOptions, basisOf, DataClient } from './data-client.js';

export type ReportOptions = BasisOptions & { output?: string; fit?: string; oceanModel?: string };

export function report(options: ReportOptions): Promise<void> {
  return DataClient.use(options, async (client) => {
    const query = {
      ...basisOf(options),
      fit: options.fit,
      model: await client.uploadModel(options.oceanModel),
    };
    console.error(
      `Making the report of ${client.campaign}. With several platforms to fit, it can take a minute or two.`,
    );
    await client.download(options.output ?? `${client.campaign}-report.html`, 'report', query);
  });
}
