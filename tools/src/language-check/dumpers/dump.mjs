// dump.mjs SCHEMA CLASS FILE... prints each file as ../dump.ts describes.
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';

// Our parsers are ES modules that are named after their schemas. The compiler's are UMD, and named after their classes.
const require = createRequire(import.meta.url);
const isEsm = existsSync('runtime.js');
const load = (name) => {
  const schema = name.replace(/(?<!^)[A-Z]/g, '_$&').toLowerCase();
  return isEsm ? import(pathToFileURL(resolve(`${schema}.js`)).href) : require(resolve(`${name}.js`));
};
const { KaitaiStream } = isEsm ? await load('Runtime') : require('kaitai-struct');

const FIELDS = new Map();
for (const line of readFileSync('fields.txt', 'utf8').trim().split('\n')) {
  const [type, ...fields] = line.split(' ');
  const path = type.split('.');
  FIELDS.set(
    path.reduce((owner, name) => owner[name], await load(path[0])),
    fields,
  );
}

const parts = [];
const write = (data) => parts.push(Buffer.from(data));

function put(value) {
  const fields = FIELDS.get(value?.constructor);
  if (value === undefined) {
    write('-\n');
  } else if (fields) {
    write(`{${fields.length}\n`);
    for (const field of fields) guard(() => value[field]);
  } else if (Array.isArray(value)) {
    write(`[${value.length}\n`);
    for (const item of value) put(item);
  } else {
    const data = value instanceof Uint8Array ? value : Buffer.from(String(value));
    write(`v${data.length}\n`);
    write(data);
  }
}

function guard(read) {
  let value;
  try {
    value = read();
  } catch {
    write('!\n');
    return;
  }
  put(value);
}

const [name, ...paths] = process.argv.slice(3);
const Parser = (await load(name))[name];
for (const path of paths) guard(() => new Parser(new KaitaiStream(readFileSync(path))));
process.stdout.write(Buffer.concat(parts));
