import { type ByteSource, copySource, CrikitError, type Spool } from '@crikit/core';
import { readablePath } from '@crikit/core/node/internal';
import type { EncodeOptions, TreeNode } from 'crikit';
import { spoolToDisk, writeTemporary } from './temporary.js';

/** FFmpeg goes on after these, with audio that is a guess. */
const DOUBT = /detected only with low score/;

async function importWithFfmpeg(node: TreeNode, spool: Spool): Promise<ByteSource | null> {
  const { location, source } = node;
  const isNameable = location !== undefined && readablePath(location) === location;
  const path = isNameable ? location : await writeTemporary((sink) => copySource(source, sink));
  // A playlist could otherwise send it to the network.
  const input = ['-nostdin', '-v', 'warning', '-xerror', '-protocol_whitelist', 'file', '-i', `file:${path}`];
  const { spawn } = await import('node:child_process');
  // FLAC, since it brings the tags along, and with them any loop.
  const output = ['-map', '0:a:0', '-sample_fmt', 's16', '-compression_level', '0', '-f', 'flac', 'pipe:1'];
  const child = spawn('ffmpeg', [...input, ...output]);
  let log = '';
  child.stderr.on('data', (text: Buffer) => (log = (log + text.toString()).slice(-4000)));
  const ending = new Promise<number | Error | null>((resolve) => child.once('error', resolve).once('close', resolve));
  const flac = await spool(async (sink) => {
    for await (const chunk of child.stdout) await sink.write(chunk as Buffer);
  });
  const status = await ending;
  if (status instanceof Error) return null;
  if (status === 0 && !DOUBT.test(log)) return flac;
  const said = /matches no streams/.test(log)
    ? 'it has no audio'
    : (DOUBT.exec(log)?.[0] ?? log.trim().split('\n').pop());
  const reason = `crikit cannot decode it, and neither can FFmpeg (${said?.replace(`file:${path}: `, '') ?? ''})`;
  throw new CrikitError('unsupported', reason, { cause: new Error(log) });
}

/** What encoding needs from the system: room on disk, and FFmpeg for audio that crikit does not decode. */
export function systemOptions(spool: Spool = spoolToDisk): Pick<EncodeOptions, 'spool' | 'importAudio'> {
  return { spool, importAudio: (node) => importWithFfmpeg(node, spool) };
}
