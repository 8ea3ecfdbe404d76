import { copySource, createPcmSource, CrikitError, type PcmSource, plural, spoolInMemory } from '@crikit/core';
import { type AaxSegment, createAax, openAax, openAaxSegments } from '@crikit/csb';
import { codecOf, readSegments, type SegmentCodec } from '@crikit/csb/internal';
import type { FormatHandler } from '../format.js';
import { leadingRegion, soleTable } from './regions.js';

const SEGMENT_HANDLERS: Record<SegmentCodec, () => Promise<{ handler: FormatHandler }>> = {
  adx: () => import('./adx-handler.js'),
  ahx: () => import('./ahx-handler.js'),
  hca: () => import('./hca-handler.js'),
};
const ADX_OPTIONS = ['adxVersion', 'adxEncoding', 'cutoff'] as const;

function stretchOf(pcm: PcmSource, first: number, last: number): PcmSource {
  return createPcmSource({ ...pcm, sampleCount: last - first, loop: null }, (start, end) =>
    pcm.chunks({ start: first + start, end: first + end, reuseBuffers: true }),
  );
}

export const handler: FormatHandler = {
  openAudio: openAax,
  openContainer: openAaxSegments,
  async formOf(source) {
    const segments = await readSegments(source);
    const { source: last } = segments[segments.length - 1];
    const codec = await codecOf(last);
    const form = await (await SEGMENT_HANDLERS[codec]()).handler.formOf?.(last);
    return { ...form, codec, loops: segments.some(({ loops }) => loops) };
  },
  async encode(pcm, sink, request) {
    const { like, spool = spoolInMemory, onProgress, onNote, onWarning } = request;
    const codec = like?.choice('codec', ['adx', 'ahx', 'hca'] as const) ?? 'adx';
    for (const option of ADX_OPTIONS)
      if (codec !== 'adx' && request[option] !== undefined)
        request.reportUnused(option, `the original's segments are ${codec.toUpperCase()}`);
    const { encode } = (await SEGMENT_HANDLERS[codec]()).handler;
    const { start, end } = pcm.loop ?? { start: 0, end: pcm.sampleCount };
    if (end < pcm.sampleCount) {
      const reason = `the loop is the last segment, so the ${plural(pcm.sampleCount - end, 'sample')} after its end are left out`;
      onWarning?.(new CrikitError('unsupported', reason, { format: 'aax' }));
    }
    const segments: AaxSegment[] = [];
    for (const [first, last] of [...(start > 0 ? [[0, start]] : []), [start, end]]) {
      // Each segment would say the same.
      const reports = last === end ? { onNote, onWarning } : { onNote: undefined, onWarning: undefined };
      const settings = {
        ...request,
        ...reports,
        onProgress: (fraction: number) => onProgress?.((first + fraction * (last - first)) / end),
      };
      const source = await spool(async (part) => encode?.(stretchOf(pcm, first, last), part, settings));
      segments.push({ source, loops: pcm.loop !== null && last === end });
    }
    await copySource(await createAax(segments), sink);
  },
  comparedDetails: { codec: "segments' codec" },
  regions: async (source) => [leadingRegion('cri_aax', (await import('@crikit/parsers/debug/cri_aax')).CriAax, source)],
  tables: soleTable,
};
