import { ROLES } from '#lib/api/roles';
import { schemaBreaks } from './schema-breaks.js';

export function openApiBreaks(before, after) {
  const roots = [before, after];
  const contentBreaks = (was, is, place, isInput) =>
    Object.entries(was?.content ?? {}).flatMap(([type, { schema }]) =>
      is?.content?.[type]
        ? schemaBreaks(schema, is.content[type].schema, { isInput, place, roots })
        : [`${place} is no longer ${type}`],
    );

  return Object.entries(before.paths).flatMap(([path, methods]) =>
    Object.entries(methods).flatMap(([method, was]) => {
      const [route, is] = [`${method.toUpperCase()} ${path}`, after.paths[path]?.[method]];
      if (!is) return [`${route} is gone`];
      const twin = (parameter, operation) =>
        operation.parameters?.find(
          ({ name, in: where }) => name === parameter.name && where === parameter.in,
        );
      return [
        ...(ROLES.indexOf(is['x-role']) > ROLES.indexOf(was['x-role'])
          ? [`${route} needs a higher role`]
          : []),
        ...(was.parameters ?? []).flatMap((old) => {
          const [place, next] = [`${route} ${old.name}`, twin(old, is)];
          return next
            ? schemaBreaks(old.schema, next.schema, { isInput: true, place, roots })
            : [`${place} is gone`];
        }),
        ...(is.parameters ?? []).flatMap((next) =>
          next.required && !twin(next, was)?.required ? [`${route} ${next.name} is now required`] : [],
        ),
        ...(is.requestBody?.required && !was.requestBody?.required ? [`${route} now needs a body`] : []),
        ...contentBreaks(was.requestBody, is.requestBody, `${route} body`, true),
        ...Object.entries(was.responses).flatMap(([status, old]) =>
          contentBreaks(old, is.responses[status], `${route} ${status}`, false),
        ),
      ];
    }),
  );
}

/** Commands as cli-probe.js describes them. An option is known by its flag, and an argument by its place. */
export function cliBreaks(before, after) {
  return Object.entries(before).flatMap(([command, was]) => {
    const is = after[command];
    if (!is) return [`${command} is gone`];
    return [
      ...Object.entries(was).flatMap(([name, old]) => {
        const next = is[name];
        if (!next) return [`${command} ${name} is gone`];
        const isNarrower = next.choices && !old.choices?.every((choice) => next.choices.includes(choice));
        return [
          old.takes !== next.takes && `takes ${next.takes}, and took ${old.takes}`,
          old.usual !== undefined && old.usual !== next.usual && 'has another default',
          isNarrower && 'has lost a choice',
        ].flatMap((change) => (change ? [`${command} ${name} ${change}`] : []));
      }),
      ...Object.keys(is).flatMap((name) =>
        is[name].required && !was[name]?.required ? [`${command} ${name} is now required`] : [],
      ),
    ];
  });
}
