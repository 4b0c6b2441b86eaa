import { failure } from "../../base/errors.js";
import { requireNow } from "../../base/lazy.js";
import type { SourceText, Text } from "./text.js";
import { HOLE, replaceIn } from "./text.js";

export interface XmlElement {
  /** Without its prefix. */
  readonly name: string;
  /** By name as written. */
  readonly attributes: ReadonlyMap<string, Text>;
  readonly children: XmlElement[];
  /** Its text and CDATA, without the comments between them. */
  readonly texts: Text[];
  readonly start: number;
}

const ENTITY = /<!ENTITY\s+([\w.:-]+)\s+(?:"([^"]*)"|'([^']*)')?/g;

/** Returns the root element. No DTD or external entity is ever fetched: such an entity's text becomes a `HOLE`. */
export function parseXml(source: SourceText): XmlElement {
  const { SaxesParser } = requireNow("saxes") as typeof import("saxes");
  const parser = new SaxesParser();
  const { text } = source;
  const open: XmlElement[] = [{ name: "", attributes: new Map(), children: [], texts: [], start: 0 }];
  const current = () => open.at(-1) as XmlElement;
  /** Where the last markup ended. */
  let done = 0;

  const expand = (reference: string) =>
    reference.startsWith("#")
      ? String.fromCodePoint(Number(reference.replace(/^#x/, "0x").replace("#", "")))
      : (parser.ENTITIES[reference] ?? HOLE);
  const decoded = (from: number, to: number, space?: RegExp) =>
    replaceIn(
      source.slice(from, to),
      new RegExp(`&([^;]+);${space ? `|${space.source}` : ""}`, "g"),
      ([, reference]) => (reference ? expand(reference) : " "),
    );
  const skipTo = (end: string) => {
    done = text.indexOf(end, text.indexOf("<", done) + 2) + end.length;
  };

  parser.on("doctype", (doctype) => {
    for (const [, name = "", double, single] of doctype.matchAll(ENTITY)) {
      const value = double ?? single;
      parser.ENTITIES[name] ??= value === undefined || /[&<]/.test(value) ? HOLE : value;
    }
    done = parser.position;
  });
  parser.on("xmldecl", () => skipTo("?>"));
  parser.on("processinginstruction", () => skipTo("?>"));
  parser.on("comment", () => skipTo("-->"));
  parser.on("text", () => current().texts.push(decoded(done, Math.max(done, text.indexOf("<", done)))));
  parser.on("cdata", () => {
    const start = text.indexOf("<", done) + "<![CDATA[".length;
    skipTo("]]>");
    current().texts.push(source.slice(start, done - 3));
  });
  parser.on("opentag", ({ name }) => {
    const start = text.indexOf("<", done);
    done = parser.position;
    const attributes = Array.from(
      text.slice(start, done).matchAll(/(?<=\s)([^\s=]+)\s*=\s*(?:"([^"]*)"|'([^']*)')/g),
      ({ index, 0: whole, 1: key = "", 2: double, 3: single }) => {
        const end = start + index + whole.length - 1;
        // XML turns each line break in an attribute into a space.
        return [key, decoded(end - (double ?? single ?? "").length, end, /\r\n|[\t\r\n]/)] as const;
      },
    );
    const element = { name: name.replace(/.*:/, ""), attributes: new Map(attributes), children: [], texts: [], start };
    current().children.push(element);
    open.push(element);
  });
  parser.on("closetag", () => {
    open.pop();
    done = parser.position;
  });
  parser.on("error", (error) => {
    const message = `this is not well-formed XML: ${error.message.replace(/^\d+:\d+: |\.$/g, "")}`;
    throw failure("ERR_SHIRO_INPUT", "bad-xml", message, source.position(parser.position), "Mend the XML");
  });
  // Bytes that the encoding cannot read matter only inside a rule.
  parser.write(text.replace(/\p{Surrogate}/gu, "\ufffd")).close();
  return current();
}
