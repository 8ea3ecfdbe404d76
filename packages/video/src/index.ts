export { scanVideo } from './scan.js';
export { videoCodecOf } from './signatures.js';
export type { Picture, Video, VideoCodec } from './video.js';
