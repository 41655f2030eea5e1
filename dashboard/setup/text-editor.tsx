import { type ReactNode, useState } from 'react';
import { ActionButton } from '../ui/action-button';
import { Dialog } from '../ui/dialog';
import { Form } from '../ui/form';
import { type CampaignFile, fromYaml, toYaml } from './campaign-file';
import { replaceFile } from './setup-state';

/** For the keys that the form has no box for. */
export function TextEditor({ file }: { file: CampaignFile }): ReactNode {
  const [yaml, setYaml] = useState<string>();
  const close = (): void => setYaml(undefined);
  return (
    <>
      <ActionButton className="small" act={() => toYaml(file).then(setYaml)}>
        Edit as text
      </ActionButton>
      {yaml !== undefined && (
        <Dialog title="The campaign file" isWide onClose={close}>
          <Form
            action="Apply"
            onCancel={close}
            submit={async ({ text }) => replaceFile(await fromYaml(text))}
          >
            <textarea
              name="text"
              className="code"
              aria-label="YAML"
              rows={22}
              spellCheck={false}
              defaultValue={yaml}
            />
          </Form>
        </Dialog>
      )}
    </>
  );
}
