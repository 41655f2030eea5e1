import { type ReactNode, useMemo, useState } from 'react';
import type { CampaignView } from '#lib/api/views';
import { FieldPanel } from '../field/field-panel';
import { type LayerChoice, toLayer } from '../field/layer';
import { useField } from '../field/use-field';
import { VehicleCard } from '../fleet/vehicle-card';
import { MapView } from '../map/map-view';
import type { Api } from './api';
import { type LiveCampaign, useLiveCampaign } from './use-live-campaign';

const CONNECTION = { connecting: 'Connecting…', live: 'Live', lost: 'Offline' };

export function ControlRoom({
  api,
  name,
  campaigns,
}: {
  api: Api;
  name: string;
  campaigns: string[];
}): ReactNode {
  const live = useLiveCampaign(api, name);
  const { campaign, connection, vehicles } = live;
  return (
    <div className="room">
      <header>
        <h1>Halocline</h1>
        <select
          aria-label="Campaign"
          value={name}
          onChange={({ target }) =>
            (location.hash = new URLSearchParams({ campaign: target.value }).toString())
          }
        >
          {campaigns.map((known) => (
            <option key={known}>{known}</option>
          ))}
        </select>
        {campaign?.simulated && <span className="tag">Simulated</span>}
        <span role="status" className={`connection ${connection}`}>
          {CONNECTION[connection]}
        </span>
      </header>
      {connection === 'lost' && (
        <p role="alert" className="banner">
          The connection to the server is lost, and what you see is out of date. Reconnecting…
        </p>
      )}
      <aside aria-label="Vehicles">
        {campaign?.description && <p className="muted">{campaign.description}</p>}
        {vehicles.map((vehicle, index) => (
          <VehicleCard key={vehicle.name} api={api} campaign={name} vehicle={vehicle} index={index} />
        ))}
        {campaign && vehicles.length === 0 && <p className="muted">This campaign has no vehicles.</p>}
      </aside>
      <main>{campaign && <Chart api={api} campaign={campaign} live={live} />}</main>
    </div>
  );
}

function Chart({ api, campaign, live }: { api: Api; campaign: CampaignView; live: LiveCampaign }): ReactNode {
  const [wish, setWish] = useState<Partial<LayerChoice>>({});
  const [hovered, setHovered] = useState<number>();
  // New settings can take away the field or the depth that was chosen.
  const field = campaign.fields.find(({ name }) => name === wish.field) ?? campaign.fields[0];
  const depth = campaign.area.depths.find((layer) => layer === wish.depth) ?? campaign.area.depths[0];
  const measure =
    wish.measure === 'excursion' && field.threshold === null ? 'mean' : (wish.measure ?? 'mean');
  const { view, failure } = useField(api, campaign.name, field.name, depth, live.revision);
  const layer = useMemo(() => view && toLayer(view, measure, field.priorSd), [view, measure, field.priorSd]);
  return (
    <>
      <MapView
        area={campaign.area}
        vehicles={live.vehicles}
        tracks={live.tracks}
        layer={layer}
        onHover={setHovered}
      />
      <FieldPanel
        campaign={campaign}
        choice={{ field: field.name, depth, measure }}
        onChoose={(change) => setWish({ ...wish, ...change })}
        layer={layer}
        hovered={hovered}
        failure={live.connection === 'live' ? failure : undefined}
      />
    </>
  );
}
