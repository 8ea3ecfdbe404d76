import {
  type ByteInput,
  type ByteSource,
  checkLimit,
  type Container,
  CrikitError,
  LIMITS,
  readWithSchema,
  type ReportOptions,
  ScatteredSource,
  withReadAhead,
} from '@crikit/core';
import { checkedSource, checkOptions } from '@crikit/core/internal';
import { CriAix } from '@crikit/parsers/cri_aix';

export const FORMAT = 'aix';
/** Enough for the most segments and layers that the schema allows. */
const HEADER_BYTES = 0x5000;
export const PACKET_HEADER_BYTES = 16;

/** An AIX's header. */
export interface AixHeader {
  /** Samples a second. */
  readonly sampleRate: number;
  /** The number of channels of each layer. */
  readonly layerChannels: readonly number[];
  /** The segments, in playing order. */
  readonly segments: readonly { readonly offset: number; readonly size: number; readonly sampleCount: number }[];
}

/** Reads the header of an AIX. */
export async function readAixHeader(input: ByteInput): Promise<AixHeader> {
  const { segments, layers } = readWithSchema(
    await checkedSource(input).read(0, HEADER_BYTES),
    { format: FORMAT },
    (stream) => new CriAix(stream),
  );
  const { sampleRate } = segments[0];
  const odd = segments.findIndex((segment, at) =>
    segment.sampleRate === 0 ? at === 0 : segment.sampleRate !== sampleRate,
  );
  if (odd >= 0) {
    const reason = `sample_rate is ${segments[odd].sampleRate} in segment ${odd}, ${odd > 0 ? `and ${sampleRate} in the first` : 'which cannot be played'}`;
    throw new CrikitError('malformed', reason, { format: FORMAT, offset: 0x2c + 16 * odd });
  }
  checkLimit('sample_rate', sampleRate, LIMITS.sampleRate, { format: FORMAT, offset: 0x2c });
  return {
    sampleRate,
    layerChannels: layers.map(({ numChannels }) => numChannels),
    segments: segments.map(({ ofsBody, lenBody, numSamples }) => ({
      offset: ofsBody,
      size: lenBody,
      sampleCount: numSamples,
    })),
  };
}

/** Takes each packet's segment, whether it closes that, and its size in the segment with its header. */
export type PacketVisitor = (segment: number, isEnd: boolean, size: number) => void;

/** Sorts a segment's packets into its layers. Returns what ended the segment early, if anything did. */
async function readPackets(
  file: ByteSource,
  offset: number,
  end: number,
  layers: ScatteredSource[],
  onPacket: (isEnd: boolean, size: number) => void,
): Promise<CrikitError | null> {
  const source = withReadAhead(file);
  while (offset < end) {
    const where = { format: FORMAT, offset };
    const bytes = await source.read(offset, PACKET_HEADER_BYTES);
    let packet: CriAix.PacketHeader;
    try {
      packet = readWithSchema(bytes, where, (stream) => new CriAix.PacketHeader(stream));
    } catch (error) {
      const { code } = error as CrikitError;
      return code === 'truncated' ? new CrikitError(code, 'the file is cut short', where) : (error as CrikitError);
    }
    const { layer = 0, lenPayload = 0, lenRest, tag } = packet;
    onPacket(tag === CriAix.Tag.END, Math.min(8 + lenRest, end - offset));
    if (tag === CriAix.Tag.END) break;
    if (layer >= layers.length)
      return new CrikitError('malformed', `a packet is for layer ${layer} of ${layers.length}`, where);
    layers[layer].append(offset + PACKET_HEADER_BYTES, Math.min(lenPayload, file.size - offset - PACKET_HEADER_BYTES));
    offset += 8 + lenRest;
  }
  return null;
}

/** The ADX files inside, by segment and then by layer. After damage, the segments that follow are left out. */
export async function readLayers(
  source: ByteSource,
  header: AixHeader,
  options: ReportOptions,
  visit?: PacketVisitor,
): Promise<ByteSource[][]> {
  const segments: ByteSource[][] = [];
  let free = 0;
  for (const [index, { offset, size }] of header.segments.entries()) {
    if (offset < free) {
      throw new CrikitError('malformed', `segment ${index} starts inside the one before it`, {
        format: FORMAT,
        offset: 0x20 + 16 * index,
      });
    }
    free = offset + size;
    const layers = header.layerChannels.map(() => new ScatteredSource(source));
    const damage = await readPackets(source, offset, offset + size, layers, (...packet) => visit?.(index, ...packet));
    const isUsable = layers.every((layer) => layer.size > 0);
    if (isUsable) segments.push(layers);
    const problem =
      damage ??
      (isUsable
        ? null
        : new CrikitError('malformed', `a layer of segment ${index} has no packets`, { format: FORMAT, offset }));
    if (!problem) continue;
    if (segments.length === 0) throw problem;
    options.onWarning?.(problem);
    break;
  }
  return segments;
}

/** Opens an AIX as a container of the ADX files that it is made of, one for each layer of each segment. */
export async function openAixLayers(input: ByteInput, options: ReportOptions = {}): Promise<Container> {
  checkOptions(options);
  const source = checkedSource(input);
  const header = await readAixHeader(source);
  const entries = (await readLayers(source, header, options)).flatMap((layers, segment) =>
    layers.map((layer, at) => ({
      index: segment * layers.length + at,
      name: `segment${segment}_layer${at}.adx`,
      source: layer,
    })),
  );
  return {
    kind: 'container',
    format: FORMAT,
    details: { layers: header.layerChannels.length, segments: header.segments.length },
    entries,
  };
}
