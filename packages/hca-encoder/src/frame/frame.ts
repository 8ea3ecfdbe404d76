import { CrikitError } from '@crikit/core';
import { Allocator, Channel, FORMAT, type HcaHeader, rolesOf } from '@crikit/hca/internal';
import type { Coder } from '../kernel/workspace.js';

/** The sync word, the noise level, the boundary and the checksum. */
const FIXED_BITS = 48;
/** The header of a frame has room for 511, but no known encoder goes higher, and tests of keys count on that. */
export const MAX_LEVEL = 255;

/** How finely a frame's values are coded. */
export interface Precision {
  /** The noise level, in steps of a decibel. */
  level: number;
  /** The bands below this one are allowed one step less. */
  boundary: number;
  /** As in {@link Coder}. */
  thrift: number;
}

/** For each rebuilt band of a channel in turn, the band that it copies. They mirror the coded ones, as in the decoder. */
function modelsOf({ codedBands, groupCount }: Channel, { version, coding }: HcaHeader): number[] {
  const { numBands, bandsPerGroup = 0 } = coding;
  const turningBand = (version >= 0x0300 ? groupCount >> 1 : groupCount) * bandsPerGroup;
  const models: number[] = [];
  for (let model = codedBands - 1; groupCount > 0 && codedBands + models.length < numBands && model >= 0;) {
    models.push(model);
    model += models.length <= turningBand ? -1 : 1;
  }
  return models;
}

/** A frame on its way through the stages. Most of it is in the coder's workspace, where groups follow the coded bands. */
export class Frame {
  readonly channels: Channel[];
  /** By channel, the bands that its rebuilt ones copy. */
  readonly models: number[][];
  /** The bits that the scale factors, the intensities and the values may take. */
  readonly budget: number;

  /** It takes the coder over, until another frame does. */
  constructor(
    readonly header: HcaHeader,
    readonly coder: Coder,
  ) {
    this.channels = rolesOf(header).map((role) => new Channel(role, header));
    this.models = this.channels.map((channel) => modelsOf(channel, header));
    this.budget = 8 * header.coding.lenFrame - FIXED_BITS;
    const { thresholds, resolutions } = new Allocator(header);
    coder.workspace.thresholds.set(thresholds);
    coder.workspace.resolutionsByDepth.set(resolutions);
    coder.workspace.counts.set(this.channels.map(({ codedBands }) => codedBands));
  }
}

/** Throws unless a frame has a bit for each coefficient, besides the most that can be said of silent channels. */
export function checkFrameSize(header: HcaHeader): void {
  const channels = rolesOf(header).map((role) => new Channel(role, header));
  const bands = channels.reduce((sum, { codedBands, groupCount }) => sum + codedBands + groupCount, 0);
  const needed = bands + (FIXED_BITS >> 3) + 6 * channels.length;
  if (header.coding.lenFrame >= needed) return;
  const reason = `the frame size is ${header.coding.lenFrame} bytes, and its bands need at least ${needed}`;
  throw new CrikitError('argument', reason, { format: FORMAT });
}
