export { scanVideo } from './scan.js';
export { videoCodecOf } from './signatures.js';
export type { Picture, Video, VideoCodec } from './video.js';

export type { ByteInput, ByteSource, ErrorCode, ErrorContext, Hint, ReportOptions, TaskOptions } from '@crikit/core';
export { CrikitError } from '@crikit/core';
