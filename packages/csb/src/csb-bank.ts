import { type ByteSource, checkLimit, CrikitError, type Entry, LIMITS, plural } from '@crikit/core';
import { CriCsb } from '@crikit/parsers/cri_csb';
import { readUtf, type UtfRow, type UtfTable } from '@crikit/utf';
import { openAax } from './aax.js';
import { type CsbOptions, FORMAT, openStreams, type Streams } from './csb-streams.js';

const CODECS: Partial<Record<string, number>> = { adx: CriCsb.Codec.ADX, ahx: CriCsb.Codec.AHX, hca: CriCsb.Codec.HCA };

/** A bank, with each entry's rows of its table of sounds. */
export interface Bank {
  root: UtfTable;
  /** That table, and its row in the bank's own. */
  elements: { table: UtfTable; row: number } | undefined;
  streams: Streams | undefined;
  sounds: { entry: Omit<Entry, 'index'>; rows: UtfRow[] }[];
  missing: CrikitError[];
  cueCount: number;
}

function foreignCodecOf(row: UtfRow): string | undefined {
  const codec = row.integer('fmt') ?? 0;
  if (Object.values(CODECS).includes(codec)) return undefined;
  return codec === CriCsb.Codec.WII_ADPCM ? 'Wii ADPCM' : `format ${codec}`;
}

export async function readBank(source: ByteSource, options: CsbOptions): Promise<Bank> {
  const root = await readUtf(source, { format: FORMAT });
  if (root.name !== 'TBLCSB')
    throw new CrikitError('unsupported', `this is an @UTF table called "${root.name}", not a CSB`, { format: FORMAT });
  function rowNamed(name: string): UtfRow | undefined {
    for (const row of root.rows()) if (row.text('name') === name) return row;
    return undefined;
  }
  const holder = rowNamed('SOUND_ELEMENT');
  const table = await holder?.table('utf');
  const rows = [...(table?.rows() ?? [])];
  const streams = rows.some((row) => row.integer('stmflg')) ? await openStreams(options) : undefined;
  const streamed = new Map<Entry, Bank['sounds'][number]>();
  const sounds: Bank['sounds'] = [];
  function addStreamed(file: Entry, name: string | null, foreignCodec?: string): UtfRow[] {
    const inCompanion = { name: streams?.name ?? '', index: file.index, offset: file.offset };
    const entry = {
      name,
      source: file.source,
      damage: file.damage,
      inCompanion,
      foreignCodec,
      details: { streamed: true, codec: foreignCodec },
    };
    const sound = streamed.get(file) ?? { entry, rows: [] };
    if (!streamed.has(file)) sounds.push(sound);
    streamed.set(file, sound);
    return sound.rows;
  }

  const lost: string[] = [];
  for (const row of rows) {
    const [name, foreignCodec] = [row.text('name') ?? '', foreignCodecOf(row)];
    const file = streams?.find(name);
    if (!row.integer('stmflg')) {
      const entry = {
        name,
        source: null,
        ...row.data('data'),
        foreignCodec,
        details: { streamed: false, codec: foreignCodec },
      };
      sounds.push({ entry, rows: [row] });
    } else if (file) addStreamed(file, name, foreignCodec).push(row);
    else lost.push(name);
  }
  // A CPK that the bank takes sounds from is reached through the bank, so its other files are listed too.
  const isUsed = streamed.size > 0;
  for (const file of isUsed ? (streams?.archive?.entries ?? []) : []) addStreamed(file, file.name);
  checkLimit('the number of sounds', sounds.length, LIMITS.entries, { format: FORMAT });

  const cause = streams?.archive
    ? `${streams.name} lacks`
    : `the CPK file ${streams?.name ?? ''} is missing, and with it`;
  const reason = `${cause} ${plural(lost.length, 'streamed sound')}${streams?.archive ? `, such as "${lost.at(0) ?? ''}"` : ''}`;
  const problem = new CrikitError('truncated', reason, { format: FORMAT, hint: "Put the bank's own CPK beside it." });
  const cueCount = (await rowNamed('CUE')?.table('utf'))?.rowCount ?? 0;
  return {
    root,
    elements: holder && table && { table, row: holder.index },
    streams: isUsed ? streams : undefined,
    sounds,
    missing: lost.length > 0 ? [problem] : [],
    cueCount,
  };
}

/** What a sound's row should say of it. Null if it is no AAX that crikit reads. */
export async function cellsFor(row: UtfRow, source: ByteSource): Promise<Record<string, number> | null> {
  try {
    const { channels, sampleRate, sampleCount, details } = await openAax(source);
    const cells = { fmt: CODECS[details.codec as string] ?? 0, nch: channels, sfreq: sampleRate, nsmpl: sampleCount };
    return Object.fromEntries(Object.entries(cells).filter(([column]) => row.integer(column) !== undefined));
  } catch (error) {
    if (error instanceof CrikitError && error.code !== 'io') return null;
    throw error;
  }
}
