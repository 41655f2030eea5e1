// Loaded ahead of the CLI, it prints the commands that were defined instead of running one.
import console from 'node:console';
import { Command } from 'commander';

function describe(command, path) {
  const facts = (part, required, takes) => ({
    required,
    takes,
    choices: part.argChoices,
    usual: part.defaultValue,
  });
  const count = (part) => (part.variadic ? 'values' : 'a value');
  const parts = [
    ...command.registeredArguments.map((part, k) => [
      `argument ${k + 1}`,
      facts(part, part.required, count(part)),
    ]),
    ...command.options.flatMap((part) =>
      [part.long, part.short]
        .filter(Boolean)
        .map((flag) => [
          flag,
          facts(part, part.mandatory, part.required || part.optional ? count(part) : 'nothing'),
        ]),
    ),
  ];
  return [
    [path, Object.fromEntries(parts)],
    ...command.commands.flatMap((each) => describe(each, `${path} ${each.name()}`)),
  ];
}

Command.prototype.parseAsync = async function () {
  console.log(JSON.stringify(Object.fromEntries(describe(this, this.name()))));
};
