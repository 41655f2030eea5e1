// Forms are drawn from the server's own schema, so that a new kind of link or a plug-in's strategy appears by itself.
import { capitalised } from '../format/quantities';
import { useResource } from '../session/use-resource';

/** As much of JSON Schema as the forms need. */
export interface Schema {
  type?: string;
  const?: string;
  enum?: string[];
  title?: string;
  description?: string;
  default?: string | number | boolean;
  required?: string[];
  properties?: Record<string, Schema | undefined>;
  items?: Schema;
  oneOf?: Schema[];
  anyOf?: Schema[];
  /** The file that adds it. */
  'x-plugin'?: string;
}

interface Forms {
  data: Map<string, Schema> | undefined;
  error: Error | undefined;
}

/** The forms that a key of a vehicle can take, by the value of their `tag`. */
export function useForms(key: string, tag: string): Forms {
  const { data, error } = useResource<Schema>('campaign.schema.json', { revalidateIfStale: false });
  const forms = data?.properties?.vehicles?.items?.properties?.[key]?.oneOf;
  return { error, data: forms && new Map(forms.map((form) => [form.properties?.[tag]?.const ?? '', form])) };
}

/** An option of a strategy that one box or one list can set. */
export interface PlainOption {
  key: string;
  label: string;
  hint: string | undefined;
  isNumber: boolean;
  choices: string[] | undefined;
  /** What leaving it empty means. */
  blank: string;
  read: (text: string) => unknown;
}

export function plainOptions({ properties = {}, required = [] }: Schema): PlainOption[] {
  return Object.entries(properties).flatMap(([key, schema = {}]) => {
    const isNumber = schema.type === 'number' || schema.type === 'integer';
    const isFlag = schema.type === 'boolean';
    const choices = isFlag
      ? ['true', 'false']
      : (schema.enum ?? schema.anyOf?.find((form) => form.enum)?.enum);
    if (schema.const !== undefined || !(choices ?? (isNumber || schema.type === 'string'))) return [];
    const usual = schema.default === undefined ? 'Default' : `Default: ${String(schema.default)}`;
    return {
      key,
      label: capitalised(key.replace(/(?<=[a-z])(?=[A-Z])|_/g, ' ').toLowerCase()),
      hint: schema.description,
      isNumber,
      choices,
      blank: required.includes(key) ? 'Required' : usual,
      read: (text) => (text === '' ? undefined : isNumber ? Number(text) : isFlag ? text === 'true' : text),
    };
  });
}

/** Those of which a form can set all that is required. */
export function useStrategies(): Forms {
  const { data, error } = useForms('strategy', 'name');
  const isPlain = (schema: Schema): boolean =>
    (schema.required ?? []).every(
      (key) => key === 'name' || plainOptions(schema).some((each) => each.key === key),
    );
  return { error, data: data && new Map([...data].filter(([, schema]) => isPlain(schema))) };
}

/** Where a strategy comes from and what it does, if it is a plug-in's. */
export function originOf(schema: Schema | undefined): string | undefined {
  return schema?.['x-plugin'] && `From the plug-in ${schema['x-plugin']}. ${schema.description ?? ''}`;
}
