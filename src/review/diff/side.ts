import type { IniDocument } from "../../engine/ini/document.js";
import type { Engine } from "../../engine/subjects/engine.js";

/** One of the two configs. */
export interface Side {
  readonly engine: Engine;
  readonly document: IniDocument;
}
