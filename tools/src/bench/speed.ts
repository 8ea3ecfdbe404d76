import { corpusFile, longEncoded, longHca, longWav, scratchPath } from './inputs.js';
import { crikitRun, ffmpegRun, measure, race } from './measure.js';
import { atLeast, atMost, inMegabytes, inSeconds, type Table } from './report.js';

/** Whole processes beside FFmpeg, on ten minutes of 44.1 kHz stereo. */
export function speed(): Table {
  const [wav, adx] = [scratchPath('out.wav'), scratchPath('out.adx')];
  const decoding = (input: string): string[] => ['decode', input, '-o', wav];
  const encoding = (effort: string): string[] => ['encode', longWav(10), '--effort', effort, '-o', adx];
  const jobs: [name: string, target: number, args: string[]][] = [
    ['ADX to WAV', 0.7, decoding(longEncoded(10, 'adx'))],
    ['WAV to ADX, `fast`', 0.3, encoding('fast')],
    ['WAV to ADX, `normal`', 0.5, encoding('normal')],
    ['IMA WAV to WAV', 1, decoding(longEncoded(10, 'wav'))],
    ['AUD to WAV', 1, decoding(longEncoded(10, 'aud'))],
    ['HCA to WAV', 0.75, decoding(longHca(10))],
  ];
  const rows = jobs.map(([name, target, args]) => {
    const output = args[args.length - 1];
    const { cells, worst } = race(
      crikitRun(args, output),
      ffmpegRun(['-i', args[1], output], output),
      output === wav ? 5 : 3,
    );
    return [name, ...cells, atMost(worst, target)];
  });
  return [['Job', 'crikit', 'FFmpeg', 'Ratio', 'Memory', 'Target'], ...rows];
}

/** Start-up, the slowest encoder and the key searches. */
export function latency(): Table {
  const [info, node] = measure(
    [crikitRun(['info', corpusFile('adx/gens_v4_2ch_32000.adx')]), { command: [process.execPath, '-e', '0'] }],
    41,
  );
  const extra = 1000 * (info.seconds - node.seconds);
  const output = scratchPath('out.adx');
  const [best] = measure([crikitRun(['encode', longWav(1), '--effort', 'best', '-o', output], output)], 3);

  measure(
    [crikitRun(['encrypt', corpusFile('made/type8_plain.adx'), '--key', '1234:7ffb:0457', '-o', output], output)],
    1,
  );
  const searches: [name: string, limit: number, file: string][] = [
    ['cipher 9', 1, corpusFile('adx/pinball_enc9_glass.adx')],
    ['cipher 8 from a key string', 1, corpusFile('made/type8.adx')],
    ['any other cipher 8 key', 10, output],
  ];
  const times = measure(
    searches.map(([, , file]) => crikitRun(['key', file])),
    3,
  );
  return [
    ['Job', 'Measured', 'Target'],
    ['`crikit info`, over `node -e 0`', `${extra.toFixed(0)} ms`, atMost(extra, 40, ' ms')],
    [
      'WAV to ADX, `best`, in stereo',
      `${(60 / best.seconds).toFixed(0)} times real time`,
      atLeast(60 / best.seconds, 20),
    ],
    ...searches.map(([name, limit], at) => [
      `Key recovery: ${name}`,
      inSeconds(times[at].seconds),
      atMost(times[at].seconds, limit, ' s'),
    ]),
  ];
}

/** The HCA encoder beside FFmpeg's AAC encoder, on ten minutes of 44.1 kHz stereo. */
export function hcaSpeed(): Table {
  const [hca, aac] = [scratchPath('out.hca'), scratchPath('out.aac')];
  const efforts = ['fast', 'normal', 'best'];
  const [theirs, ...ours] = measure(
    [
      ffmpegRun(['-i', longWav(10), '-c:a', 'aac', aac], aac),
      ...efforts.map((effort) => crikitRun(['encode', longWav(10), '--effort', effort, '-o', hca], hca)),
    ],
    3,
  );
  const rows = ours.map(({ seconds, megabytes }, at) => {
    const ratio = seconds / theirs.seconds;
    const target = efforts[at] === 'normal' ? `${atMost(ratio, 0.7)}; ${atMost(megabytes, 200, ' MB')}` : '';
    return [
      `WAV to HCA, \`${efforts[at]}\``,
      inSeconds(seconds),
      inSeconds(theirs.seconds),
      ratio.toFixed(2),
      inMegabytes(megabytes),
      target,
    ];
  });
  return [['Job', 'crikit', "FFmpeg's AAC", 'Ratio', 'Memory', 'Target'], ...rows];
}
