import { Ber, type BerWriter, Filter, SearchFilter as Tag } from "ldapts";
import { piecesOf, type SearchFilter } from "./filter.js";
import { unescapedBytes } from "./names.js";

const TAGS = {
  "&": Tag.and,
  "|": Tag.or,
  "!": Tag.not,
  "=": Tag.equalityMatch,
  "<=": Tag.lessOrEqual,
  ">=": Tag.greaterOrEqual,
  "~=": Tag.approxMatch,
  ":=": Tag.extensibleMatch,
};

/** Sends a filter byte for byte. The classes of ldapts hold text, and would send an escaped byte as a character. */
export class WireFilter extends Filter {
  readonly type = Tag.and;
  readonly #filter: SearchFilter;

  constructor(filter: SearchFilter) {
    super();
    this.#filter = filter;
  }

  override write(writer: BerWriter): void {
    write(this.#filter, writer);
  }

  override toString(): string {
    return JSON.stringify(this.#filter);
  }
}

/** The numbered fields are those of RFC 4511, section 4.5.1. */
function write(filter: SearchFilter, writer: BerWriter): void {
  if (filter.kind === "=" && filter.value === "*") {
    writer.writeString(filter.attribute, Tag.present);
    return;
  }
  const pieces = filter.kind === "=" ? piecesOf(filter.value) : [];
  writer.startSequence(pieces.length > 1 ? Tag.substrings : TAGS[filter.kind]);
  if ("parts" in filter) for (const part of filter.parts) write(part, writer);
  else if (filter.kind === ":=") {
    const [attribute, ...options] = filter.attribute.split(":");
    const rule = options.find((option) => option !== "dn");
    if (rule) writer.writeString(rule, Ber.Context + 1);
    if (attribute) writer.writeString(attribute, Ber.Context + 2);
    writer.writeBuffer(unescapedBytes(filter.value), Ber.Context + 3);
    writer.writeBoolean(options.includes("dn"), Ber.Context + 4);
  } else if (pieces.length > 1) {
    writer.writeString(filter.attribute);
    writer.startSequence();
    for (const [index, piece] of pieces.entries())
      if (piece.length > 0)
        writer.writeBuffer(piece, Ber.Context + (index === pieces.length - 1 ? 2 : Math.min(index, 1)));
    writer.endSequence();
  } else {
    writer.writeString(filter.attribute);
    writer.writeBuffer(unescapedBytes(filter.value), Ber.OctetString);
  }
  writer.endSequence();
}
