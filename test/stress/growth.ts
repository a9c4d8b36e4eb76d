/** The last third's lowest reading over the middle third's. The lowest, because garbage comes and goes. */
export function growthOf(readings) {
  const lowest = (third) =>
    Math.min(
      ...readings.slice(Math.floor((readings.length * third) / 3), Math.ceil((readings.length * (third + 1)) / 3)),
    );
  return lowest(2) - lowest(1);
}
