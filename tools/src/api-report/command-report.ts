import type { Argument, Command, Option } from 'commander';

function details({ argChoices, defaultValue }: Argument | Option, isMandatory = false): string {
  return [
    isMandatory ? ' (required)' : '',
    argChoices ? ` (one of ${argChoices.join(', ')})` : '',
    defaultValue === undefined ? '' : ` (default ${JSON.stringify(defaultValue)})`,
  ].join('');
}

function describeArgument(argument: Argument): string {
  const name = argument.name() + (argument.variadic ? '...' : '');
  return (argument.required ? `<${name}>` : `[${name}]`) + details(argument);
}

/** A command with its arguments and flags, and then its subcommands. */
export function commandReport(command: Command, parents: string[] = []): string {
  const path = [...parents, [command.name(), ...command.aliases()].join('|')];
  const usage = [...path, ...command.registeredArguments.map(describeArgument)].join(' ');
  const flags = command.options.map((option) => `  ${option.flags}${details(option, option.mandatory)}`).sort();
  return [[usage, ...flags, ''].join('\n'), ...command.commands.map((child) => commandReport(child, path))].join('\n');
}
