import type { JsonObject, TaskOptions } from '@crikit/core';
import { CrikitError, type FormatInfo, formats, open, type TreeNode } from 'crikit';
import { explain, formatSize, formatTime, toLabel } from '../logic/wording.js';
import type { Description } from '../protocol.js';
import { openSound } from './keyring.js';

const ENCODED_FORMATS = formats.filter(({ can }) => can.includes('encode')).map(({ extension }) => extension);

/** A format as plain data. The registry's have methods too, which cannot be sent to the page. */
export async function formatOf(node: TreeNode): Promise<FormatInfo | null> {
  const format = await node.format();
  return format && { id: format.id, label: format.label, extension: format.extension, kind: format.kind };
}

function factsOf(details: JsonObject): Description['facts'] {
  return Object.entries(details).flatMap(([property, value]): Description['facts'] =>
    value === undefined || value === false || typeof value === 'object'
      ? []
      : [[toLabel(property), value === true ? 'yes' : String(value)]],
  );
}

async function isReplaceable({ owner }: TreeNode): Promise<boolean> {
  return !owner || ((await owner.format())?.can.includes('edit') === true && isReplaceable(owner));
}

/** What a file is. One that does not open still gets a description, so that its bytes can be seen and saved. */
export async function describe(node: TreeNode, task: TaskOptions): Promise<Description> {
  const format = await node.format();
  const description: Description = {
    size: node.source.size,
    format: await formatOf(node),
    facts: [['Size', formatSize(node.source.size)]],
    sound: null,
    isReplaceable: await isReplaceable(node),
    problem: node.damage ? explain(node.damage) : null,
  };
  try {
    if (format?.kind === 'container') {
      const { entries, details } = await node.container(task);
      description.facts.push(['Entries', entries.length.toLocaleString('en')], ...factsOf(details));
    } else if (format?.kind === 'audio') {
      const { audio, key = null } = await openSound(node, task);
      const { channels, sampleRate, sampleCount, loop, cipher, details } = audio;
      const lock = {
        key,
        isLocked: cipher !== null && key === null,
        canRecoverKey: format.can.includes('recover-key'),
      };
      description.sound = { channels, sampleRate, sampleCount, loop, ...lock, savesAs: ENCODED_FORMATS };
      description.facts.push(
        ['Length', formatTime(sampleCount / sampleRate)],
        ['Sample rate', `${sampleRate.toLocaleString('en')} Hz`],
        ['Channels', String(channels)],
        ['Samples', sampleCount.toLocaleString('en')],
        ...factsOf({ ...details, cipher, key }),
      );
    } else {
      // It throws, and says what the file is instead.
      await open(node);
    }
  } catch (error) {
    if (!(error instanceof CrikitError)) throw error;
    description.problem ??= explain(error);
  }
  return description;
}
