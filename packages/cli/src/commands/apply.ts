import { join } from 'node:path';
import { type CrikitError, plural } from '@crikit/core';
import { checkWritable } from '@crikit/core/node';
import { checkStaysIn } from '@crikit/core/node/internal';
import type { Command } from 'commander';
import { type Applied, apply, ApplyError, type ApplyOptions, type TreeNode } from 'crikit';
import { type ApplyTask, companionNode, needsVideoEncoding, type TaskResult } from 'crikit/internal';
import type { Job, JobResult } from '../batch/jobs.js';
import { companionNodesOf, companionsBeside, holdsOtherBytes, naming } from '../files/companions.js';
import { checkExtension } from '../files/extensions.js';
import { labelOf, openInput, pathInFolder, taskFor } from '../files/inputs.js';
import { checkOutput, namesFolder, writeCopies } from '../files/outputs.js';
import { openShelves, temporaryFolder } from '../files/temporary.js';
import { findingLines, findingToJson, isPassed } from '../findings.js';
import { forceOption, jobsOption, type OutputFlags, subkeyOption, UsageError } from '../options/common.js';
import { addEncoderOptions, type EncoderFlags, encoderSettings } from '../options/encoder.js';
import { describeError, fail, printJson, printLines, printMessage } from '../terminal.js';

interface Flags extends EncoderFlags, Partial<OutputFlags> {
  raw?: boolean;
  dryRun?: boolean;
  json?: boolean;
  jobs?: number;
}

type Output = Applied['files'][number] & { path: string | undefined };

/** Runs the tasks on the worker pool, and keeps each one's messages. */
async function runOnPool(
  tasks: readonly ApplyTask[],
  settings: ApplyOptions,
  jobs: number | undefined,
  results: Map<TreeNode, JobResult>,
): Promise<(TaskResult | CrikitError)[]> {
  const [{ runAll }, { fromPlainError, toPlainError }, { addressOf }] = await Promise.all([
    import('../batch/pool.js'),
    import('../batch/jobs.js'),
    import('../batch/addresses.js'),
  ]);
  const shared = { action: 'prepare', settings, temporaryFolder: temporaryFolder() } as const;
  const planned = tasks.map(({ file, target, key }) => ({
    sound: file,
    job: {
      ...shared,
      input: addressOf(file),
      original: addressOf(target),
      key: key instanceof Error ? toPlainError(key) : key,
    },
  }));
  // FFmpeg uses every core by itself, and only this thread can show its command and stop it.
  const isVideo = await Promise.all(
    tasks.map(async ({ file, target }) => !settings.raw && needsVideoEncoding(target, file)),
  );
  const keep = ({ sound }: { sound: TreeNode }, result: JobResult): unknown => results.set(sound, result);
  const plan = { jobOf: ({ job }: (typeof planned)[number]): Job => job, onResult: keep };
  await runAll(
    planned.filter((_job, at) => !isVideo[at]),
    { ...plan, title: 'Encoding', jobs },
  );
  await runAll(
    planned.filter((_job, at) => isVideo[at]),
    { ...plan, title: 'Encoding video', jobs: 1 },
  );
  const openShelved = openShelves();
  return tasks.map(({ file }) => {
    const { prepared, error = { code: 'io', summary: 'not tried, since the disk is full' } } = results.get(file) ?? {};
    if (!prepared) return fromPlainError(error);
    return { ...prepared, source: prepared.stretch ? openShelved(prepared.stretch) : file.source };
  });
}

/** The files to write. A container is written even if nothing in it has changed, and a bank with all of its companions. */
async function outputsOf(game: TreeNode, { files }: Applied, output: string | undefined): Promise<Output[]> {
  if (game.isFolder) {
    const placed = (file: Applied['files'][number]): Output => ({
      ...file,
      path: output && join(output, pathInFolder(file.node)),
    });
    const outputs = files.map(placed);
    // An earlier run may have left a changed AWB there, which this run's ACB does not describe.
    for (const { node: bank } of files)
      for (const node of await companionNodesOf(bank)) {
        const file = placed({ node, source: node.source, companionOf: bank, findings: [] });
        if (
          file.path !== undefined &&
          !outputs.some((other) => other.node === node) &&
          (await holdsOtherBytes(file.path, node))
        )
          outputs.push(file);
      }
    return outputs;
  }
  const own = { ...(files.at(0) ?? { node: game, source: game.source, findings: [] }), path: output };
  if (output === undefined) return [own, ...files.slice(1).map((file) => ({ ...file, path: undefined }))];
  const beside = await companionsBeside(game, files, output);
  const companions = beside.map(async ({ name, source, path }) => {
    return { node: await companionNode(game, name), companionOf: game, source, findings: [], path };
  });
  return [{ ...own, source: await naming(own, beside) }, ...(await Promise.all(companions))];
}

function summaryLines({ changes }: Applied, outputs: readonly Output[], dryRun: boolean): string[] {
  const counts = (['encoded', 'stored', 'unchanged'] as const).map(
    (kind) => `${changes.filter(({ action }) => action === kind).length} ${kind}`,
  );
  return [
    ...changes.flatMap(({ file, target, action }) =>
      action === 'unchanged' ? [] : `${action} ${labelOf(file)} as ${target.path}`,
    ),
    `${counts.join(', ')}; ${dryRun ? 'would write' : 'wrote'} ${plural(outputs.length, 'file')}`,
    ...outputs.flatMap(({ node, path, findings, companionOf }) =>
      companionOf
        ? `${labelOf(path ?? node)}: goes with ${companionOf.name}, and was checked through that`
        : findingLines(labelOf(path ?? node), findings, ', checked against its original'),
    ),
  ];
}

function toJson({ changes }: Applied, outputs: readonly Output[], results: Map<TreeNode, JobResult>): object {
  return {
    changes: changes.map(({ file, target, action }) => {
      const { notes = [], warnings = [] } = results.get(file) ?? {};
      return { file: labelOf(file), path: target.path, action, notes, warnings };
    }),
    files: outputs.map(({ node, path, source, findings }) => ({
      file: labelOf(node),
      output: path === undefined ? null : labelOf(path),
      size: source.size,
      ok: isPassed(findings),
      findings: findings.map(findingToJson),
    })),
  };
}

function reportFailures({ failures }: ApplyError, json: boolean | undefined): void {
  for (const { file, error } of failures) fail(error, labelOf(file));
  printMessage(`${plural(failures.length, 'file')} cannot be used, so nothing was written`);
  if (json)
    printJson({
      ok: false,
      failures: failures.map(({ file, error }) => ({ file: labelOf(file), error: describeError(error) })),
    });
}

async function run(gamePath: string, changesPath: string, flags: Flags): Promise<void> {
  const { dryRun = false, json, force, subkey } = flags;
  let { output } = flags;
  if (output === undefined && !dryRun) throw new UsageError('give -o, or --dry-run to write nothing');
  const others = output === undefined ? [] : [output];
  const game = await openInput(gamePath, { subkey, excluded: [changesPath, ...others] });
  const changes = await openInput(changesPath, { excluded: [gamePath, ...others] });
  if (!changes.isFolder) throw new UsageError(`${labelOf(changes)} is not a folder. \`crikit replace\` takes one file`);
  if (output === '-' && (game.isFolder || json)) throw new UsageError('-o - takes one container, and no --json');
  if (output !== undefined && !game.isFolder) {
    if (namesFolder(output)) output = join(output, game.name);
    checkExtension(output, await game.format(), game.name);
    checkOutput({ output, force });
  }

  const settings = { ...encoderSettings(flags), raw: flags.raw };
  const results = new Map<TreeNode, JobResult>();
  const runTasks: ApplyOptions['runTasks'] = (tasks) => runOnPool(tasks, settings, flags.jobs, results);
  let applied: Applied;
  try {
    applied = await apply(game, changes, { ...settings, ...taskFor(game), runTasks });
  } catch (error) {
    if (error instanceof ApplyError) reportFailures(error, json);
    else fail(error, labelOf(game));
    return;
  }

  const outputs = await outputsOf(game, applied, output);
  for (const { path } of game.isFolder ? outputs : []) {
    if (output !== undefined && path !== undefined) checkStaysIn(output, path);
    if (path !== undefined) checkWritable(path, force);
  }
  if (!dryRun)
    await writeCopies(
      outputs.map(({ path = '', source }) => ({ path, source })),
      force,
    );
  for (const { node, path } of outputs.filter(({ findings }) => !isPassed(findings)))
    printMessage(`warning: ${labelOf(path ?? node)} differs from its original in ways that the game may mind`);
  if (json) printJson({ ok: true, dryRun, ...toJson(applied, outputs, results) });
  else if (output === '-' && !dryRun) summaryLines(applied, outputs, dryRun).forEach(printMessage);
  else printLines(summaryLines(applied, outputs, dryRun));
}

export function addApplyCommand(program: Command): void {
  const command = program
    .command('apply')
    .summary('replace many sounds of a game at once')
    .description(
      'Replace each sound or entry for which the folder of changes has a file, at the path that decode or extract gave it; extension and letter case do not count. Audio is encoded like the original, and a WAV that is as decode gave it is left alone. A video file for a movie gives its picture and sound, through FFmpeg. If any change fails, nothing is written.',
    )
    .argument('<game>', 'a container, a disc image or a folder')
    .argument('<changes>', 'the folder of changes')
    .option('-o, --output <path>', 'the new container, or for a folder the folder that gets the changed files')
    .addOption(forceOption())
    .option('--dry-run', 'do everything but write')
    .option('--json', 'print what changed as JSON')
    .option('--raw', 'store the files as they are, without encoding them');
  addEncoderOptions(command, "the game's key, and may be repeated")
    .addOption(subkeyOption())
    .addOption(jobsOption())
    .action(run);
}
