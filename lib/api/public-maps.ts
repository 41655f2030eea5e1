/** The tile servers that an admin may let browsers use, each with the attribution that its licence asks for. */
export const PUBLIC_MAPS = {
  baseMap: {
    title: 'Base map',
    origin: 'https://tile.openstreetmap.org',
    path: '/{z}/{x}/{y}.png',
    maxZoom: 19,
    credit: '© OpenStreetMap contributors',
    licence: 'https://www.openstreetmap.org/copyright',
  },
  seaMarks: {
    title: 'Sea marks',
    origin: 'https://tiles.openseamap.org',
    path: '/seamark/{z}/{x}/{y}.png',
    maxZoom: 18,
    credit: '© OpenSeaMap contributors',
    licence: 'https://www.openseamap.org/',
  },
};

export type PublicMap = keyof typeof PUBLIC_MAPS;
export const PUBLIC_MAP_NAMES = Object.keys(PUBLIC_MAPS) as PublicMap[];
