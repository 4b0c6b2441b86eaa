import { useId, useState } from "preact/hooks";
import { defineWords } from "../../../../review/ui/language.js";
import { useWorkspace } from "../context.js";
import { FormDialog } from "../form-dialog.js";

const SAMPLE = "username,password,roles\ndana,first password,staff\nerik,second password,staff;editor";

const useWords = defineWords(
  {
    title: "Import users",
    columns:
      "The file needs the columns username, password and roles, with these headings in its first row. Put a semicolon between roles. In a spreadsheet, save as CSV UTF-8.",
    file: "CSV file",
    ifExists: "If a user exists already",
    ways: { refuse: "Import nothing", skip: "Skip that row", update: "Replace their password and roles" },
    unreadable: "The file cannot be read. If you have changed it, choose it again.",
    import: (file: string) => `Import users from ${file}`,
  },
  {
    title: "导入用户",
    columns:
      "文件需包含 username、password、roles 三列，第一行为列名。多个角色之间用分号分隔。使用电子表格时，请另存为“CSV UTF-8”格式。",
    file: "CSV 文件",
    ifExists: "如果用户已存在",
    ways: { refuse: "取消整个导入", skip: "跳过该行", update: "覆盖其密码和角色" },
    unreadable: "无法读取该文件。如果文件已修改，请重新选择。",
    import: (file) => `从 ${file} 导入用户`,
  },
);

/** Resolves to undefined if the file cannot be read, which is so once it has changed on the disk. */
function base64Of(file: File): Promise<string | undefined> {
  return new Promise((resolve) => {
    const reader = new FileReader();
    reader.onloadend = () => resolve((reader.result as string | null)?.replace(/^data:.*,|^data:$/, ""));
    reader.readAsDataURL(file);
  });
}

export function ImportUsers({ onClose }: { onClose(): void }) {
  const words = useWords();
  const { review } = useWorkspace();
  const id = useId();
  const [file, setFile] = useState<File>();
  const [way, setWay] = useState<keyof typeof words.ways>("refuse");
  const [unreadable, setUnreadable] = useState<File>();

  async function submit() {
    const csv = file && (await base64Of(file));
    if (!file || csv === undefined) return setUnreadable(file);
    const edit = { do: "user import", fileName: file.name, csv, ...(way !== "refuse" && { existing: way }) } as const;
    if (await review({ title: words.import(file.name), edits: [edit] })) onClose();
  }

  return (
    <FormDialog title={words.title} isReady={file !== undefined} onSubmit={submit} onClose={onClose}>
      <p>{words.columns}</p>
      <pre class="csv-sample">{SAMPLE}</pre>
      <div class="field">
        <label for={id}>{words.file}</label>
        <input
          id={id}
          type="file"
          accept=".csv,.tsv,.txt"
          // Without this, choosing the same file again after correcting it would go unnoticed.
          onClick={(event) => {
            event.currentTarget.value = "";
            setFile(undefined);
          }}
          onChange={(event) => setFile(event.currentTarget.files?.[0])}
        />
      </div>
      {file && file === unreadable && (
        <p class="notice bad" role="alert">
          {words.unreadable}
        </p>
      )}
      <fieldset>
        <legend>{words.ifExists}</legend>
        {(["refuse", "skip", "update"] as const).map((one) => (
          <label key={one} class="choice">
            <input type="radio" name={id} checked={way === one} onChange={() => setWay(one)} />
            {words.ways[one]}
          </label>
        ))}
      </fieldset>
    </FormDialog>
  );
}
