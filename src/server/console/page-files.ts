import { readFileSync } from "node:fs";
import { requireNow } from "../../base/lazy.js";

export interface Content {
  readonly type: string;
  readonly body: string | Buffer;
}

const HTML = `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Access console</title>
<link rel="icon" href="icon.svg">
<link rel="stylesheet" href="style.css">
<script defer src="page.js"></script>
</head>
<body>
<noscript>The console needs JavaScript. <span lang="zh-CN">控制台需要启用 JavaScript。</span></noscript>
</body>
</html>
`;

const ICON = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16"><path fill="#2456c4" d="M8 1l6 2v5c0 3-2 6-6 7-4-1-6-4-6-7V3z"/></svg>`;

/** By their paths relative to the page. */
export function pageFiles(): ReadonlyMap<string, Content> {
  const built = (name: string) => readFileSync(requireNow.resolve(name));
  return new Map([
    ["", { type: "text/html", body: HTML }],
    ["icon.svg", { type: "image/svg+xml", body: ICON }],
    ["page.js", { type: "text/javascript", body: built("#console-page") }],
    ["style.css", { type: "text/css", body: built("#console-style") }],
  ]);
}
