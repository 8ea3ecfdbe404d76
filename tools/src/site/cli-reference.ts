import type { Command, Option } from 'commander';
import { createProgram } from '../../../packages/cli/src/program.js';
import { blocks, code, escapeText, table } from './markdown.js';

/** Help text as Markdown, with options as code. */
const prose = (text: string): string => escapeText(text.replace(/(?<![\w-])--?[a-z][\w-]*/g, code));

function optionRow({ flags, description, argChoices, defaultValue, mandatory }: Option): string[] {
  const notes = [
    argChoices && `One of ${argChoices.map(code).join(', ')}.`,
    defaultValue !== undefined && `By default ${code(JSON.stringify(defaultValue))}.`,
    mandatory && '**Required.**',
  ];
  return [code(flags), [`${prose(description)}.`, ...notes].filter(Boolean).join(' ')];
}

function commandSection(command: Command): string {
  const operands = command.registeredArguments.map((argument) => [
    code(argument.name()),
    `${prose(argument.description)}.`,
  ]);
  const options = command.options.filter(({ hidden }) => !hidden).map(optionRow);
  return blocks(
    `### ${command.name()}`,
    `\`\`\`text\ncrikit ${command.name()} ${command.usage()}\n\`\`\``,
    prose(command.description()),
    '<div class="option-table">',
    table(['Argument or option', 'Meaning'], [...operands, ...options]),
    '</div>',
  );
}

/** The parts of the command line's page that come from the program itself, by file name. */
export function cliFragments(): Record<string, string> {
  const { commands } = createProgram();
  const rows = commands.map((command) => [
    `[${code(command.name())}](#${command.name()})`,
    prose(command.summary() || command.description()),
  ]);
  return {
    'cli-summary.md': table(['Command', 'Use it to'], rows),
    'cli-commands.md': blocks(...commands.map(commandSection)),
  };
}
