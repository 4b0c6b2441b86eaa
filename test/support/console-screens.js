// What the tests of the Roles, Rules and Try it screens share.
import { expect } from "vitest";
import { soon } from "./http.js";

export const OFFICE = `[users]
ann = ann-secret, admin
bob = bob-secret, staff
cy = cy-secret, ghost
[roles]
admin = *
staff = doc:read, "wiki:read,edit", report:*:7
[urls]
/public/** = anon
/admin/** = authcBasic, roles[admin]
/admin/help = anon
/api/** = authcBasic, rest[doc]
/** = authcBasic
`;

export const button = (within, name) => within.getByRole("button", { name, exact: true });
export const box = (within, label) => within.getByLabel(label, { exact: true });
export const ruleOn = (page, pattern) => page.locator(".rule", { has: page.locator(`.pattern:text-is("${pattern}")`) });

export const expectText = (locator, text) => soon(async () => expect(await locator.innerText()).toMatch(text));

export const expectOrder = (page, patterns) =>
  soon(async () => expect(await page.locator(".rule:not(.removed) .pattern").allInnerTexts()).toEqual(patterns));

export const expectFocus = (page, label) =>
  soon(async () => expect(await page.evaluate(() => document.activeElement.ariaLabel)).toBe(label));

/** Presses Tab until the control with that label or text has the focus. */
export async function tabTo(page, name) {
  const focused = () => page.evaluate(() => document.activeElement.ariaLabel ?? document.activeElement.textContent);
  for (let presses = 0; presses < 60 && (await focused()) !== name; presses++) await page.keyboard.press("Tab");
  expect(await focused()).toBe(name);
}

/** Fills in the labelled boxes of the dialog that is open, and sends its form. */
export async function submit(page, values) {
  const dialog = page.locator("dialog[open]");
  for (const [label, value] of Object.entries(values)) await box(dialog, label).fill(value);
  await dialog.locator("[type=submit]").click();
}
