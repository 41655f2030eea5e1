import { useRouter } from 'next/navigation';
import { selectVehicle, useRoom } from '../room/room-state';
import { chooseCampaign, pageAddress } from '../session/address';
import { useCampaignName } from '../shell/campaign-name';

/** Goes to a campaign's room from any page, and there to a vehicle, or else to the queue. */
export function useShow(): (campaign: string, vehicle?: string) => void {
  const [router, shown] = [useRouter(), useCampaignName()];
  return (campaign, vehicle) => {
    if (campaign !== shown) chooseCampaign(campaign);
    if (location.pathname !== '/') router.push(pageAddress('/', campaign));
    // After the room that is being left has tidied up.
    setTimeout(() => (vehicle ? selectVehicle(vehicle) : useRoom.setState({ tab: 'queue' })), 50);
  };
}
