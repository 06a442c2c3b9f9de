/**
 * The predictors of CD-XA, in 64ths: the weights of the latest sample and of the one before, in pairs. The
 * PlayStation's sound chip adds the fifth; the GameCube's disc streams and EA's codecs borrow the first four.
 */
export const XA_FILTERS: readonly number[] = [0, 0, 60, 0, 115, -52, 98, -55, 122, -60];

/** The shift in the low nibble of a header. The PlayStation takes 13 to 15 as 9. */
export function xaShift(header: number): number {
  return (header & 15) > 12 ? 9 : header & 15;
}
