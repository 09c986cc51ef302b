"""How long a moved stop takes to show its effect: from the click until all of it is painted."""

from playwright.sync_api import Page, expect

# The buttons that may make each kind of move. The second serves where the first is refused.
MOVES = {
    "To the next turn": ["pickup earlier", "delivery later"],
    "To another vehicle's best place": [" Move"],
}
_TIME_MOVE = """async ([id, keys]) => {
  const get = (id) => document.getElementById(id);
  const painting = async () => {
    // The board draws in the next frame, and the map in the one after.
    for (const _ of [1, 2]) await new Promise(requestAnimationFrame);
    await new Promise(setTimeout);
  };
  Object.assign(get("find"), { value: id }).dispatchEvent(new Event("input"));
  await painting();
  for (const key of keys) {
    const answered = new Promise((resolve) => new MutationObserver((_, observer) => {
      if (!get("outcome").classList.contains("busy")) resolve(observer.disconnect());
    }).observe(get("outcome"), { attributeFilter: ["class"] }));
    const began = performance.now();
    get("details").querySelector(`[data-key="${key}"]`).click();
    await answered;
    await painting();
    if (get("effect").textContent.startsWith(`Moved ${id} `)) return performance.now() - began;
  }
  return null;
}"""


def time_moves(page: Page, keys: list[str], order_ids: list[str]) -> list[float]:
    """In seconds. A move that the page refuses is not counted."""
    times = (page.evaluate(_TIME_MOVE, [each, keys]) for each in order_ids)
    return [time / 1000 for time in times if time is not None]


def begin_day(page: Page) -> None:
    page.get_by_role("button", name="Run the day").click()
    expect(page.locator("#effect")).to_contain_text("Set the time", timeout=60_000)
