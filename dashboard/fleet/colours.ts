const COLOURS = ['#ff8a3d', '#ff5ea8', '#4fd2ff', '#ffffff', '#b8f35a', '#c9a2ff'];

export function vehicleColour(index: number): string {
  return COLOURS[index % COLOURS.length];
}
