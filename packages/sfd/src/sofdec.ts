export const FORMAT = 'sfd';
export const PACK_BYTES = 0x800;
export const TICKS_PER_SECOND = 90_000;

export const END_CODE = 0xb9;
export const PACK_CODE = 0xba;
export const SYSTEM_HEADER_CODE = 0xbb;
export const PADDING_ID = 0xbe;
export const PRIVATE_ID = 0xbf;
export const FIRST_AUDIO_ID = 0xc0;
export const FIRST_VIDEO_ID = 0xe0;

export const isVideoId = (id: number): boolean => id >= FIRST_VIDEO_ID;
