import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { openAcb, openAwb } from '@crikit/acb';
import { collectBytes, hasSignature } from '@crikit/core';
import { decryptHca, encryptHca, openHca, recoverHcaKeys } from '@crikit/hca';
import { isPrefetchHead } from '@crikit/hca/internal';
import { seededRandom } from '../synthetic/signals.js';
import { corpusFolder } from './inputs.js';
import { atLeast, atMost, inSeconds, type Table } from './report.js';

const FOLDERS = ['hca', 'acb', 'awb', '../corpus-adx2/hca', '../corpus-adx2/hca-source', '../corpus-adx2/acb'];
const KEYS_PER_FILE = 3;

async function wavesOf(path: string): Promise<Uint8Array[]> {
  if (!/\.(acb|awb)$/.test(path)) return [readFileSync(path)];
  const { entries } = await (path.endsWith('.acb') ? openAcb : openAwb)(readFileSync(path));
  return Promise.all(entries.flatMap(({ source }) => (source ? source.read(0, source.size) : [])));
}

/** Each whole HCA of the corpus that needs no key, once, and decrypted. */
async function plainFiles(): Promise<Uint8Array[]> {
  const files = new Map<string, Uint8Array>();
  for (const path of FOLDERS.flatMap(corpusFolder)) {
    for (const wave of await wavesOf(path)) {
      if (!hasSignature(wave, 'HCA\0') || (await isPrefetchHead(wave))) continue;
      // The tags of a file under cipher 56 are masked as a rule, but not always.
      const { cipherType } = (await openHca(wave)).details;
      if (cipherType === 56) continue;
      const plain = cipherType === 1 ? await collectBytes((sink) => decryptHca(wave, sink)) : wave;
      files.set(createHash('sha256').update(plain).digest('hex'), plain);
    }
  }
  return [...files.values()];
}

interface Attempt {
  isLong: boolean;
  outcome: 'right' | 'wrong' | 'unsettled';
  seconds: number;
}

/** How often the key of a single real file is recovered, under random keys. Times are the processor's. */
export async function hcaKeys(): Promise<Table> {
  const random = seededRandom(56);
  const attempts: Attempt[] = [];
  for (const file of await plainFiles()) {
    const { sampleCount, sampleRate } = await openHca(file);
    for (let count = 0; count < KEYS_PER_FILE; count++) {
      const key = (BigInt(Math.floor(random() * 2 ** 28)) << 28n) + BigInt(Math.ceil(random() * 2 ** 28));
      const input = await collectBytes((sink) => encryptHca(file, sink, { key }));
      const before = process.cpuUsage();
      const [{ verdict, keys }] = await recoverHcaKeys([{ input }]);
      const outcome = verdict !== 'settled' ? 'unsettled' : keys[0] === String(key) ? 'right' : 'wrong';
      attempts.push({ isLong: sampleCount >= sampleRate, outcome, seconds: process.cpuUsage(before).user / 1e6 });
    }
  }

  const rows = [true, false].map((isLong) => {
    const group = attempts.filter((attempt) => attempt.isLong === isLong);
    const [right, wrong] = ['right', 'wrong'].map((kind) => group.filter(({ outcome }) => outcome === kind).length);
    const times = group.map(({ seconds }) => seconds).sort((a, b) => a - b);
    const [percent, median] = [(100 * right) / group.length, times[times.length >> 1]];
    const targets = isLong ? [`recovered ${atLeast(percent, 90, '%')}`, `median ${atMost(median, 2, ' s')}`] : [];
    return [
      isLong ? 'A second or more' : 'Shorter',
      `${group.length}`,
      `${percent.toFixed(1)}%`,
      `${wrong}`,
      inSeconds(median),
      inSeconds(times[times.length - 1]),
      [...targets, `wrong ${atMost(wrong, 0)}`].join(', '),
    ];
  });
  return [['Single files', 'Searches', 'Recovered', 'Wrong', 'Median', 'Slowest', 'Target'], ...rows];
}
