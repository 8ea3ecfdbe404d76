import { checkAdx } from '@crikit/adx/internal';
import { readAdxHeader } from '@crikit/adx';
import { type ByteSource, hasSignature, hex, plural, viewOf } from '@crikit/core';
import type { Breach } from '@crikit/core/internal';
import { type AixHeader, type PacketVisitor, readAixHeader, readLayers } from './aix-reader.js';

export const HEADER_BYTES = 0x1800;
export const SECTOR_BYTES = 0x800;
/** The player looks at no packet until it has this much of it. */
export const SMALLEST_END_PACKET_BYTES = 16;
const LARGEST_PACKET_BYTES = 8192;
const [MAX_SEGMENTS, MAX_LAYERS] = [360, 32];
const SMALLEST_FOOTER_BYTES = 16;

/** The samples that play in one of the player's ticks. A shorter segment can end before the next header has come. */
export const shortestSegment = (sampleRate: number): number => Math.ceil(sampleRate / 60);

const breach = (rule: number, severity: Breach['severity'], fault: string, effect: string): Breach => ({
  rule: `AIX ${rule}`,
  severity,
  fault,
  effect,
  remedy: { code: 'encode-again' },
});

function* checkHeader(bytes: Uint8Array, { segments, layerChannels, sampleRate }: AixHeader): Generator<Breach> {
  const size = viewOf(bytes).getUint32(4) + 8;
  if (size !== HEADER_BYTES)
    yield breach(1, 'error', `the header takes ${hex(size)} bytes, and not 0x1800`, 'playback never starts');
  else if (!hasSignature(bytes, '(c)CRI', size - 6))
    yield breach(1, 'error', 'the header does not end in (c)CRI', 'playback never starts');
  if (segments.length > MAX_SEGMENTS || layerChannels.length > MAX_LAYERS) {
    const fault = `there are ${plural(segments.length, 'segment')} of ${plural(layerChannels.length, 'layer')}, where ${MAX_SEGMENTS} of ${MAX_LAYERS} is the most`;
    yield breach(1, 'error', fault, "CRI's player overruns its tables");
  }
  const astray = segments.findIndex(
    ({ offset, size: length }) => offset % SECTOR_BYTES !== 0 || length % SECTOR_BYTES !== 0,
  );
  if (astray >= 0)
    yield breach(2, 'error', `segment ${astray} does not start and end on a sector`, "CRI's player misreads it");
  const short = segments.slice(0, -1).findIndex(({ sampleCount }) => sampleCount < shortestSegment(sampleRate));
  if (short >= 0)
    yield breach(
      6,
      'warning',
      `segment ${short} has only ${plural(segments[short].sampleCount, 'sample')}`,
      'it can finish before the next has been read, which ends playback',
    );
}

/** Whether a layer ends in a footer that lets the player go on into the next segment's. */
async function isChainable(layer: ByteSource): Promise<boolean> {
  const { audioOffset, sampleCount, blockBytes, channels } = await readAdxHeader(layer);
  const end = audioOffset + Math.ceil(sampleCount / 32) * blockBytes * channels;
  const footer = await layer.read(end, SMALLEST_FOOTER_BYTES);
  return hasSignature(footer, '\x80\x01') && footer.length === SMALLEST_FOOTER_BYTES && (layer.size - end) % 2 === 0;
}

/** The rules of CRI's player that an AIX breaks, or the ADX files in it. Each is reported once. It needs no key. */
export async function checkAix(source: ByteSource): Promise<Breach[]> {
  const header = await readAixHeader(source);
  const last = header.segments.length - 1;
  const found = [...checkHeader(await source.read(0, HEADER_BYTES), header)];
  const closed = new Set<number>();
  let oversize: Breach | undefined;
  const visit: PacketVisitor = (segment, isEnd, size) => {
    if (size > LARGEST_PACKET_BYTES)
      oversize ??= breach(
        3,
        'error',
        `a packet of segment ${segment} takes ${size} bytes, which is over ${LARGEST_PACKET_BYTES}`,
        'reading stalls',
      );
    if (isEnd && size >= SMALLEST_END_PACKET_BYTES) closed.add(segment);
  };
  const segments = await readLayers(source, header, {}, visit);
  if (oversize) found.push(oversize);

  for (const [segment, layers] of segments.entries()) {
    if (!closed.has(segment)) {
      const fault = `segment ${segment} has no AIXE packet of at least ${SMALLEST_END_PACKET_BYTES} bytes`;
      found.push(
        breach(
          4,
          segment === last ? 'error' : 'warning',
          fault,
          "CRI's player never reports the end, if that is the last to play",
        ),
      );
    }
    for (const [at, layer] of layers.entries()) {
      const name = `layer ${at} of segment ${segment}`;
      found.push(...(await checkAdx(layer)).map((inner) => ({ ...inner, fault: `in ${name}, ${inner.fault}` })));
      if (segment < last && !(await isChainable(layer)))
        found.push(breach(6, 'error', `${name} has no whole footer straight after its audio`, 'playback ends there'));
    }
  }
  return [...new Map(found.toReversed().map((one) => [`${one.rule ?? ''} ${one.severity}`, one])).values()].reverse();
}
