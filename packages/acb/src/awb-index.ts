import { alignUp, type ByteSource, checkLimit, CrikitError, latin1, readWithSchema, toSource } from '@crikit/core';
import { assemble } from '@crikit/core/internal';
import { CriAwb } from '@crikit/parsers/cri_awb';

export const FORMAT = 'awb';
const HEADER_BYTES = 16;

/** The choices that an AWB's header records. */
export type AwbForm = Pick<CriAwb.Header, 'version' | 'lenOffset' | 'lenId' | 'alignment' | 'subkey'>;

/** An AWB's header and index. */
export interface AwbIndex {
  header: AwbForm;
  size: number;
  waves: { id: number; offset: number; size: number }[];
  /** Where the last wave ends. */
  end: number;
}

const indexSize = ({ lenId, lenOffset }: AwbForm, count: number): number =>
  HEADER_BYTES + count * (lenId + lenOffset) + lenOffset;

/** An AWB's header, and the size of that with the index. */
export async function indexBytesOf(source: ByteSource): Promise<{ header: CriAwb.Header; size: number }> {
  const where = { format: FORMAT };
  const header = readWithSchema(await source.read(0, HEADER_BYTES), where, (stream) => new CriAwb.Header(stream));
  const size = indexSize(header, header.numWaveforms);
  if (size > source.size) {
    const reason = `num_waveforms is ${header.numWaveforms}, but a file of ${source.size} bytes cannot hold an index of that many`;
    throw new CrikitError('malformed', reason, { ...where, offset: 8 });
  }
  return { header, size };
}

export async function readAwbIndex(source: ByteSource): Promise<AwbIndex> {
  const where = { format: FORMAT };
  const { header, size } = await indexBytesOf(source);
  const { numWaveforms, lenId, lenOffset, alignment } = header;
  const { ids, offsets } = readWithSchema(await source.read(0, size), where, (stream) => new CriAwb(stream));
  const backwards = offsets.findIndex((offset, at) => at > 0 && offset < offsets[at - 1]);
  if (backwards >= 0) {
    const reason = `offset ${backwards} is ${offsets[backwards]}, before the one that precedes it`;
    throw new CrikitError('malformed', reason, {
      ...where,
      offset: HEADER_BYTES + numWaveforms * lenId + backwards * lenOffset,
    });
  }
  const waves = ids.map((id, at) => {
    const offset = alignUp(offsets[at], alignment);
    return { id, offset, size: Math.max(0, offsets[at + 1] - offset) };
  });
  return { header, size, waves, end: offsets[ids.length] };
}

/** Lays out an AWB. Offsets of two bytes are widened to four if they have to be. */
export function layOutAwb(form: AwbForm, waves: readonly { id: number; source: ByteSource }[]): ByteSource {
  const { version, lenId, lenOffset, alignment, subkey } = form;
  const offsets = [indexSize(form, waves.length)];
  const pieces = waves.map(({ source }, at) => {
    const offset = alignUp(offsets[at], alignment);
    offsets.push(offset + source.size);
    return { offset, source };
  });
  const size = offsets[waves.length];
  if (lenOffset === 2 && size > 0xffff) return layOutAwb({ version, lenId, lenOffset: 4, alignment, subkey }, waves);
  checkLimit('the size of the bank', size, 2 ** (8 * lenOffset) - 1, { format: FORMAT });

  const index = new Uint8Array(offsets[0]);
  index.set(latin1('AFS2'));
  let at = 4;
  function put(value: number, bytes: number): void {
    for (let byte = 0; byte < bytes; byte++) index[at++] = Math.floor(value / 256 ** byte) % 256;
  }
  put(version, 1);
  put(lenOffset, 1);
  put(lenId, 2);
  put(waves.length, 4);
  put(alignment, 2);
  put(subkey, 2);
  for (const { id } of waves) put(id, lenId);
  for (const offset of offsets) put(offset, lenOffset);
  return assemble(size, [{ offset: 0, source: toSource(index) }, ...pieces]);
}
