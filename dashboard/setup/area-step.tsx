import { PenLine } from 'lucide-react';
import type { ReactNode } from 'react';
import type { DraftView } from '#lib/api/room-views';
import type { LatLon } from '#lib/core/geo/point';
import { PointList } from '../map/point-list';
import { FileButton } from '../ui/files';
import { toast } from '../ui/toasts';
import { type CampaignFile, upload } from './campaign-file';
import { Setting } from './setting';
import { hasWater, reshape, useSetup } from './setup-state';

type Polygon = CampaignFile['area']['boundary'];

export function setCorners(corners: LatLon[]): void {
  useSetup.setState(({ drawing }) => ({ drawing: drawing && { ...drawing, corners } }));
}

/** What belonged to the old water would only make the new area invalid. */
function setBoundary(boundary: Polygon): void {
  const { file: before } = useSetup.getState();
  if (before && !hasWater(before)) return reshape(({ area }) => void (area.boundary = boundary));
  reshape((file) => {
    const { lattice, depths } = file.area;
    file.area = { boundary, lattice, depths };
    for (const vehicle of file.vehicles ?? [])
      Object.assign(vehicle, { start: undefined, end: vehicle.end && 'start' });
    for (const field of Object.values(file.fields))
      if (typeof field.prior === 'object' && 'plume' in field.prior)
        field.prior = (field.prior.plume.ambient + field.prior.plume.source) / 2;
    if (file.simulation) file.simulation.truth = undefined;
  });
  toast("The old area's keep-outs, spacing, start points and plumes were taken out.");
}

function addKeepOut(polygon: Polygon): void {
  reshape(({ area }) => void (area.keepOut = [...(area.keepOut ?? []), polygon]));
}

const PARTS = {
  boundary: { title: 'area', set: setBoundary },
  keepOut: { title: 'keep-out', set: addKeepOut },
};

export function AreaStep({
  file,
  area,
}: {
  file: CampaignFile;
  area: DraftView['area'] | undefined;
}): ReactNode {
  const drawing = useSetup((setup) => setup.drawing);
  const isExpert = useSetup((setup) => setup.isExpert);
  const nameOf = (polygon: Polygon | undefined): string =>
    Array.isArray(polygon) ? `${polygon.length} corners` : (polygon?.file ?? 'none');
  const sources = (part: keyof typeof PARTS): ReactNode => (
    <div className="row">
      <button onClick={() => useSetup.setState({ drawing: { part, corners: [] } })}>
        <PenLine /> Draw {PARTS[part].title}
      </button>
      <FileButton
        take={async (chosen) => PARTS[part].set(await upload(chosen))}
      >{`Upload ${PARTS[part].title}`}</FileButton>
    </div>
  );
  if (drawing) {
    const { part, corners } = drawing;
    return (
      <section className="block">
        <h2>{part === 'boundary' ? '2. Draw the water' : 'Draw the keep-out'}</h2>
        {!hasWater(file) && (
          <p className="muted">
            Move the map to your waters, with the box at its top left. Then click each corner of the area.
          </p>
        )}
        <PointList
          places={corners}
          onChange={setCorners}
          onAdd={(corner) => setCorners([...corners, corner])}
        />
        <div className="row actions">
          {hasWater(file) ? (
            <button onClick={() => useSetup.setState({ drawing: null })}>Cancel</button>
          ) : (
            <FileButton take={async (chosen) => setBoundary(await upload(chosen))}>Upload area</FileButton>
          )}
          <button className="primary" disabled={corners.length < 3} onClick={() => PARTS[part].set(corners)}>
            Use this {PARTS[part].title}
          </button>
        </div>
      </section>
    );
  }
  return (
    <section className="block">
      <h2>
        2. The water{' '}
        <small>
          {nameOf(file.area.boundary)}
          {area && isExpert && `, ${area.nodes.toLocaleString('en')} nodes`}
        </small>
      </h2>
      {sources('boundary')}
      <small>An upload may be GeoJSON, KML, a shapefile, a table of positions or a raster.</small>
      <div className="columns two">
        <Setting label="Depths to map (m)" at={['area', 'depths']} kind="numbers" placeholder="0" />
        {isExpert && (
          <Setting
            label="Node spacing (m)"
            at={['area', 'spacing']}
            placeholder={String(area?.spacing ?? '')}
          />
        )}
      </div>
      {file.area.keepOut?.map((polygon, k) => (
        <div key={k} className="heading">
          <span>
            Keep-out {k + 1} <small>{nameOf(polygon)}</small>
          </span>
          <button
            className="small"
            aria-label={`Remove keep-out ${k + 1}`}
            onClick={() => reshape((each) => void each.area.keepOut?.splice(k, 1))}
          >
            Remove
          </button>
        </div>
      ))}
      {sources('keepOut')}
      <div className="heading">
        <FileButton
          take={(chosen) =>
            upload(chosen).then((seabed) => reshape((each) => void (each.area.seabed = seabed)))
          }
        >
          Upload a seabed
        </FileButton>
        {file.area.seabed ? (
          <button className="small" onClick={() => reshape((each) => void (each.area.seabed = undefined))}>
            Remove {file.area.seabed.file}
          </button>
        ) : (
          <small>Without one, nothing keeps a vehicle off the bottom.</small>
        )}
      </div>
    </section>
  );
}
