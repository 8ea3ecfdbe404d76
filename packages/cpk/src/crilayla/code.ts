export const FORMAT = 'crilayla';
export const SIGNATURE = 'CRILAYLA';
export const HEADER_BYTES = 16;
/** So much of the original is stored as it is, behind the packed bytes. */
export const PLAIN_BYTES = 256;

export const DISTANCE_BITS = 13;
/** The shortest copy, and the nearest. */
export const MIN_COPY = 3;
export const MAX_DISTANCE = MIN_COPY + (1 << DISTANCE_BITS) - 1;
/** The widths of the fields that add up to a copy's length. The last repeats. */
export const LENGTH_FIELDS = [2, 3, 5, 8];
export const LAST_FIELD = LENGTH_FIELDS.length - 1;
