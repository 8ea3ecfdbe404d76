import {
  alignUp,
  type ByteInput,
  type ByteSource,
  type Container,
  CrikitError,
  type Entry,
  hasSignature,
  readWithSchema,
  sliceSource,
  toSource,
} from '@crikit/core';
import { CriAwb } from '@crikit/parsers/cri_awb';

const FORMAT = 'awb';
const HEADER_BYTES = 16;

/** A waveform in an AWB. */
export interface Wave extends Pick<Entry, 'damage' | 'subkey'> {
  /** What the ACB calls it. */
  waveId: number;
  source: ByteSource;
}

/** An AWB's header, and the size of that with the index. */
export async function indexBytesOf(source: ByteSource): Promise<{ header: CriAwb.Header; size: number }> {
  const where = { format: FORMAT };
  const head = await source.read(0, HEADER_BYTES);
  if (hasSignature(head, 'CPK '))
    throw new CrikitError('unsupported', 'the waveforms are in a CPK, which is not supported', where);
  const header = readWithSchema(head, where, (stream) => new CriAwb.Header(stream));
  const size = HEADER_BYTES + header.numWaveforms * (header.lenId + header.lenOffset) + header.lenOffset;
  if (size > source.size) {
    const reason = `num_waveforms is ${header.numWaveforms}, but a file of ${source.size} bytes cannot hold an index of that many`;
    throw new CrikitError('malformed', reason, { ...where, offset: 8 });
  }
  return { header, size };
}

export async function readWaves(source: ByteSource): Promise<{ waves: Wave[]; header: CriAwb.Header }> {
  const where = { format: FORMAT };
  const { header, size: indexBytes } = await indexBytesOf(source);
  const { numWaveforms, lenId, lenOffset, alignment } = header;
  const { ids, offsets } = readWithSchema(await source.read(0, indexBytes), where, (stream) => new CriAwb(stream));
  const backwards = offsets.findIndex((offset, at) => at > 0 && offset < offsets[at - 1]);
  if (backwards >= 0) {
    const reason = `offset ${backwards} is ${offsets[backwards]}, before the one that precedes it`;
    throw new CrikitError('malformed', reason, {
      ...where,
      offset: HEADER_BYTES + numWaveforms * lenId + backwards * lenOffset,
    });
  }

  const waves = ids.map((waveId, at): Wave => {
    const [start, end] = [alignUp(offsets[at], alignment), offsets[at + 1]];
    const damage =
      end > source.size
        ? new CrikitError('truncated', `waveform ${at} runs ${end - source.size} bytes past the end of the bank`, where)
        : undefined;
    return { waveId, source: sliceSource(source, start, end - start), damage, subkey: header.subkey || undefined };
  });
  return { waves, header };
}

/** Opens an AWB as a container of its waveforms. They have no names; open the ACB that goes with it for those. */
export async function openAwb(input: ByteInput): Promise<Container> {
  const { waves, header } = await readWaves(toSource(input));
  const { version, alignment, subkey } = header;
  const entries = waves.map((wave, index) => ({ ...wave, index, name: null, details: { waveId: wave.waveId } }));
  return { kind: 'container', format: FORMAT, details: { version, alignment, subkey }, entries };
}
