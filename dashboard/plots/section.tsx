import { Spline } from 'lucide-react';
import type { ReactNode } from 'react';
import type { LiveSectionView } from '#lib/api/room-views';
import type { Layer } from '../layers/use-layer';
import { useModel } from '../layers/use-model';
import { toggleTool, useRoom } from '../room/room-state';
import { withQuery } from '../session/api';
import { usePath } from '../shell/campaign-name';
import { Empty, Failure, Loading } from '../ui/states';
import { SectionKey, SectionPlot } from './section-plot';

/** The field along the drawn line, through every layer. */
export function Section({ layer }: { layer: Layer }): ReactNode {
  const { choice } = layer;
  const corners = useRoom(({ section }) => section);
  const isDrawing = useRoom(({ draft }) => draft?.tool === 'section');
  const path = usePath()('fields', choice.field.name, 'section');
  const line = corners.map(({ lat, lon }) => `${lat},${lon}`).join(';');
  const { data, error } = useModel<LiveSectionView>(
    corners.length > 1 ? withQuery(path, { line, platform: choice.platform }) : null,
    2000,
    path,
  );
  if (corners.length < 2 || data?.distances.length === 1) {
    return (
      <Empty Icon={Spline} title="A section needs a line">
        {isDrawing ? (
          'Click two or more points on the map.'
        ) : (
          <button onClick={() => toggleTool('section')}>Draw one</button>
        )}
      </Empty>
    );
  }
  if (error) return <Failure error={error} />;
  if (!data) return <Loading />;
  return (
    <>
      <SectionPlot section={data} layer={layer} label="Section" />
      <SectionKey layer={layer} />
    </>
  );
}
