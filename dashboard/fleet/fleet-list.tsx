import { Sailboat } from 'lucide-react';
import type { ReactNode } from 'react';
import { platformColour } from '#lib/results/figures/colours';
import { usePicture, useVehicleNames } from '../live/store';
import { useRoom } from '../room/room-state';
import { Empty } from '../ui/states';
import { VehicleCard } from './vehicle-card';

export function FleetList(): ReactNode {
  const vehicles = usePicture((picture) => picture.vehicles);
  const names = useVehicleNames();
  const selected = useRoom((room) => room.selected);
  if (vehicles.length === 0)
    return (
      <Empty Icon={Sailboat} title="No vehicles">
        This campaign maps only the readings that are sent to it.
      </Empty>
    );
  return vehicles.map((vehicle) => (
    <VehicleCard
      key={vehicle.name}
      vehicle={vehicle}
      colour={platformColour(vehicle.name, names)}
      isSelected={vehicle.name === selected}
    />
  ));
}
