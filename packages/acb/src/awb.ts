import {
  alignUp,
  type ByteInput,
  type ByteSource,
  type Container,
  CrikitError,
  type Entry,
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

export async function readWaves(source: ByteSource): Promise<{ waves: Wave[]; header: CriAwb.Header }> {
  const where = { format: FORMAT };
  const header = readWithSchema(await source.read(0, HEADER_BYTES), where, (stream) => new CriAwb.Header(stream));
  const { numWaveforms, lenId, lenOffset, alignment } = header;
  const indexBytes = HEADER_BYTES + numWaveforms * (lenId + lenOffset) + lenOffset;
  if (indexBytes > source.size) {
    const reason = `num_waveforms is ${numWaveforms}, but a file of ${source.size} bytes cannot hold an index of that many`;
    throw new CrikitError('malformed', reason, { ...where, offset: 8 });
  }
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
  const entries = waves.map(({ waveId, ...wave }, index) => ({ ...wave, index, name: null, details: { waveId } }));
  return { kind: 'container', format: FORMAT, details: { version, alignment, subkey }, entries };
}
