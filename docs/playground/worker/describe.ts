import type { JsonObject, TaskOptions } from '@crikit/core';
import { type ByteSource, CrikitError, detect, type FormatInfo, open } from 'crikit';
import { ancestorsOf } from '../logic/paths.js';
import { explain, formatSize, formatTime, toLabel } from '../logic/wording.js';
import type { Description, NodePath } from '../protocol.js';
import { containerAt, nodeAt } from './file-tree.js';
import { openSound } from './keyring.js';

/** A format as plain data. What `detect` gives has methods too, which cannot be sent to the page. */
export async function formatOf(source: ByteSource): Promise<FormatInfo | null> {
  const format = await detect(source);
  return format && { id: format.id, label: format.label, extension: format.extension, kind: format.kind };
}

function factsOf(details: JsonObject): Description['facts'] {
  return Object.entries(details).flatMap(([property, value]): Description['facts'] =>
    value === undefined || value === false || typeof value === 'object'
      ? []
      : [[toLabel(property), value === true ? 'yes' : String(value)]],
  );
}

async function isReplaceable(path: NodePath): Promise<boolean> {
  for (const ancestor of ancestorsOf(path)) if (!(await containerAt(ancestor, {})).replace) return false;
  return true;
}

/** What a file is. One that does not open still gets a description, so that its bytes can be seen and saved. */
export async function describe(path: NodePath, task: TaskOptions): Promise<Description> {
  const node = await nodeAt(path);
  const format = await formatOf(node.source);
  const description: Description = {
    size: node.source.size,
    format,
    facts: [['Size', formatSize(node.source.size)]],
    sound: null,
    isReplaceable: await isReplaceable(path),
    problem: node.damage ? explain(node.damage) : null,
  };
  try {
    if (format?.kind === 'container') {
      const { entries, details } = await containerAt(path, task);
      description.facts.push(['Entries', entries.length.toLocaleString('en')], ...factsOf(details));
    } else if (format?.kind === 'audio') {
      const { audio, key = null } = await openSound(node, task);
      const { channels, sampleRate, sampleCount, loop, cipher, details } = audio;
      description.sound = { channels, sampleRate, sampleCount, loop, key, isLocked: cipher !== null && key === null };
      description.facts.push(
        ['Length', formatTime(sampleCount / sampleRate)],
        ['Sample rate', `${sampleRate.toLocaleString('en')} Hz`],
        ['Channels', String(channels)],
        ['Samples', sampleCount.toLocaleString('en')],
        ...factsOf({ ...details, cipher, key }),
      );
    } else {
      // It throws, and says what the file is instead.
      await open(node.source);
    }
  } catch (error) {
    if (!(error instanceof CrikitError)) throw error;
    description.problem ??= explain(error);
  }
  return description;
}
