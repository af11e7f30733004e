import { expect, test } from "vitest";
import { button, labelled, nextFrame, openApp } from "../support/browser.ts";
import { libraryWith } from "../support/folders.ts";

test("at 800×500 the plot keeps its space, and every toolbar control is visible and labelled", async () => {
  const { page } = await openApp({
    context: { viewport: { width: 800, height: 500 } },
    library: libraryWith({ sidebar: true, soundLevel: true, loudness: true, distortion: true }),
  });
  await labelled(page, "Source").selectOption({ label: "Pink noise" });
  await labelled(page, "Integrated").waitFor();

  for (const name of ["Analyze", "Filter", "Snapshots"]) {
    await page.getByRole("tab", { name, exact: true }).click();
    if (name === "Filter") await button(page, "Equalizer").click();
    await nextFrame(page);
    const plot = await labelled(page, "Spectrum").boundingBox();
    expect(plot.height, name).toBeGreaterThanOrEqual(500 / 3);
    expect(plot.width, name).toBeGreaterThanOrEqual(800 / 2);

    const controls = await page.locator(":is(.toolbar, .tools) :is(button, select)").evaluateAll((all) =>
      all.map((control) => ({
        right: control.getBoundingClientRect().right,
        label: control.tagName === "SELECT" && control.ariaLabel,
        shown: [control.previousElementSibling?.textContent, control.selectedOptions?.[0].text],
      })),
    );
    expect(controls.length, name).toBeGreaterThan(10);
    expect(controls.filter(({ right }) => right > 800)).toEqual([]);
    expect(controls.filter(({ label, shown }) => label && !shown.includes(label))).toEqual([]);
  }
});
