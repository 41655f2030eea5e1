import { Sailboat } from 'lucide-react';
import type { ReactNode } from 'react';
import { categoryColour } from '../charts/colour-maps';
import { usePicture } from '../live/store';
import { useRoom } from '../room/room-state';
import { Empty } from '../ui/states';
import { VehicleCard } from './vehicle-card';

export function FleetList(): ReactNode {
  const vehicles = usePicture((picture) => picture.vehicles);
  const selected = useRoom((room) => room.selected);
  if (vehicles.length === 0)
    return (
      <Empty Icon={Sailboat} title="No vehicles">
        This campaign maps only the readings that are sent to it.
      </Empty>
    );
  return vehicles.map((vehicle, index) => (
    <VehicleCard
      key={vehicle.name}
      vehicle={vehicle}
      colour={categoryColour(index)}
      isSelected={vehicle.name === selected}
    />
  ));
}
