// Opens and plays long sounds from a server of its own, and counts what that costs.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { readSamples, toPcmSource, unrollLoop } from '@crikit/core';
import { collectBytes, encode, openAudio, readPcm, urlSource } from 'crikit';

const long = toPcmSource(await readPcm(unrollLoop(await openAudio(readFileSync('theme.adx')), { loops: 40 })));
let [file, requests, sent] = [null, 0, 0];
const server = createServer(({ headers }, response) => {
  const [start, last] = headers.range.match(/\d+/g).map(Number);
  const part = file.subarray(start, last + 1);
  [requests, sent] = [requests + 1, sent + part.length];
  response.writeHead(206, { 'Content-Range': `bytes ${start}-${start + part.length - 1}/${file.length}` }).end(part);
});
await once(server.listen(0, '127.0.0.1'), 'listening');
const openAfresh = async () => {
  [requests, sent] = [0, 0];
  return openAudio(await urlSource(`http://127.0.0.1:${server.address().port}/`), { onWarning: assert.fail });
};

file = await collectBytes((sink) => encode(long, sink, { effort: 'fast' }));
const adx = await openAfresh();
assert(requests <= 2 && sent < file.length / 20, `opening took ${requests} requests for ${sent} bytes`);
assert.deepEqual(await readSamples(adx), await readSamples(await openAudio(file)));
assert(requests <= 8, `playing took ${requests} requests`);
const report = `${(file.length / 1e6).toFixed(1)} MB of ADX in ${requests} requests`;

file = await collectBytes((sink) => encode(long, sink, { effort: 'fast', format: 'hca' }));
const start = long.sampleCount - 200_000;
const late = await readSamples(await openAfresh(), start, start + 1000);
assert(sent < file.length / 10, `a late seek took ${sent} bytes`);
assert.deepEqual(late, (await readSamples(await openAudio(file))).slice(2 * start, 2 * start + 2000));
server.close();
console.log(report);
