// The tables of a stream that has no original. CRI's reader may go by the columns' order, so all of them are here.
import { createUtf, readUtf, type UtfTable, type UtfType, type UtfValues } from '@crikit/utf';
import { type StreamName, TAGS } from '../chunks.js';

const of = (type: UtfType, ...names: string[]): Record<string, UtfType> =>
  Object.fromEntries(names.map((name) => [name, type]));

async function tableOf(name: string, columns: Record<string, UtfType>, rows: UtfValues[]): Promise<UtfTable> {
  const zeros = Object.fromEntries(
    Object.entries(columns).map(([column, type]) => [
      column,
      type === 'text' ? '' : type === 'data' ? new Uint8Array() : 0,
    ]),
  );
  return readUtf(
    await createUtf({ name, columns, rows: rows.map((row) => ({ ...zeros, ...row })), encoding: 'shift-jis' }),
  );
}

export function newHeader({ tag }: StreamName): Promise<UtfTable> {
  const metadata = of('u32', 'metadata_count', 'metadata_size', 'ixsize');
  if (tag === TAGS.audio) {
    const columns = {
      ...of('u8', 'audio_codec'),
      ...of('u32', 'sampling_rate', 'total_samples'),
      ...of('u8', 'num_channels'),
    };
    return tableOf('AUDIO_HDRINFO', { ...columns, ...metadata, ...of('u8', 'ambisonics') }, [{}]);
  }
  if (tag === TAGS.subtitles) {
    const columns = {
      ...of('u32', 'time_unit', 'total_time'),
      ...of('u8', 'num_channels'),
      ...of('u32', 'content_xsize', 'ixsize'),
    };
    return tableOf('SUBTITLE_HDRINFO', columns, [{ time_unit: 30 }]);
  }
  const columns = {
    ...of('u32', 'width', 'height', 'mat_width', 'mat_height', 'disp_width', 'disp_height', 'scrn_width'),
    ...of('u8', 'mpeg_dcprec', 'mpeg_codec'),
    ...of('u32', 'alpha_type', 'total_frames', 'framerate_n', 'framerate_d'),
    ...metadata,
    ...of('u32', 'pre_padding', 'max_picture_size', 'color_space', 'picture_type'),
  };
  return tableOf('VIDEO_HDRINFO', columns, [{ alpha_type: Number(tag === TAGS.alpha) }]);
}

export const newSeekTable = (): Promise<UtfTable> =>
  tableOf('VIDEO_SEEKINFO', { ofs_byte: 'u64', ofs_frmid: 's32', ...of('s16', 'num_skip', 'resv') }, [{}]);

export const newHcaTable = (): Promise<UtfTable> => tableOf('AUDIO_HEADER', { hca_header: 'data' }, [{}]);

/** Its one row is the file's own. */
export function newDirectory(): Promise<UtfTable> {
  const columns = {
    ...of('u32', 'fmtver'),
    ...of('text', 'filename'),
    ...of('u32', 'filesize', 'datasize', 'stmid'),
    ...of('u16', 'chno', 'minchk'),
    ...of('u32', 'minbuf', 'avbps'),
  };
  return tableOf('CRIUSF_DIR_STREAM', columns, [{ chno: 0xffff, minchk: 1 }]);
}
