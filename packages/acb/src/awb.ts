import {
  type ByteInput,
  type ByteSource,
  checkReplaceable,
  concatSources,
  type Container,
  CrikitError,
  type Entry,
  hasSignature,
  sliceSource,
  type TaskOptions,
} from '@crikit/core';
import { checkedSource, editing, MEND_FIRST } from '@crikit/core/internal';
import { type AwbIndex, FORMAT, layOutAwb, readAwbIndex } from './awb-index.js';

/** A waveform in an AWB. */
export interface Wave extends Pick<Entry, 'index' | 'offset' | 'damage' | 'subkey'> {
  /** What the ACB calls it. */
  waveId: number;
  source: ByteSource;
}

/** An AWB, or the CPK that early banks have in its place. */
export interface WaveFile {
  source: ByteSource;
  waves: Wave[];
  /** A CPK has none. */
  index?: AwbIndex;
  /** The file with some waves, by their places in it, replaced. */
  edit(changes: ReadonlyMap<number, ByteSource>, options: TaskOptions): Promise<ByteSource>;
}

async function readEarlyWaves(source: ByteSource): Promise<WaveFile> {
  const archive = await (await import('@crikit/cpk')).openCpk(source);
  if (archive.details.names)
    throw new CrikitError('unsupported', 'this is a CPK of named files, not of waves', { format: FORMAT });
  const waves = archive.entries.flatMap(({ index, id, offset, damage, source: bytes }) =>
    bytes ? { index, offset, damage, waveId: Number(id), source: bytes } : [],
  );
  return { source, waves, edit: async (changes, options) => (await archive.edit(changes, options)).source };
}

export async function readWaves(source: ByteSource): Promise<WaveFile> {
  if (hasSignature(await source.read(0, 4), 'CPK ')) return readEarlyWaves(source);
  const index = await readAwbIndex(source);
  const waves = index.waves.map(({ id, offset, size }, at): Wave => {
    const missing = size > 0 ? offset + size - source.size : 0;
    const damage =
      missing > 0
        ? new CrikitError('truncated', `waveform ${at} runs ${missing} bytes past the end of the bank`, {
            format: FORMAT,
          })
        : undefined;
    return {
      index: at,
      waveId: id,
      offset,
      source: sliceSource(source, offset, size),
      damage,
      subkey: index.header.subkey || undefined,
    };
  });
  function edit(changes: ReadonlyMap<number, ByteSource>): ByteSource {
    checkReplaceable(
      waves.map((wave) => ({ ...wave, name: null })),
      changes,
      FORMAT,
      MEND_FIRST,
    );
    if (changes.size === 0) return source;
    const contents = waves.map((wave) => ({ id: wave.waveId, source: changes.get(wave.index) ?? wave.source }));
    return concatSources([layOutAwb(index.header, contents), sliceSource(source, index.end)]);
  }
  return { source, waves, index, edit: (changes) => new Promise((resolve) => resolve(edit(changes))) };
}

/**
 * Opens an AWB as a container of its waveforms. They have no names; open the ACB that goes with it for those, and edit
 * that if there is one, since it describes the AWB.
 */
export async function openAwb(input: ByteInput): Promise<Container> {
  const file = await readWaves(checkedSource(input));
  const { version, alignment, subkey } = file.index?.header ?? {};
  const entries = file.waves.map((wave) => ({ ...wave, name: null, details: { waveId: wave.waveId } }));
  const edit = editing(async (changes, options = {}) => ({ source: await file.edit(changes, options) }));
  return { kind: 'container', format: FORMAT, details: { version, alignment, subkey }, entries, ...edit };
}
