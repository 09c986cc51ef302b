"""How long the page's frames take while a plan is watched, moved about and explored."""

from itertools import pairwise

from playwright.sync_api import Page

# JavaScript that runs before frame `k`.
ACTIONS = {
    "Panning the map": "press(k % 8 < 4 ? 'ArrowLeft' : 'ArrowRight')",
    "Zooming the map": "press(k % 2 ? '-' : '+')",
    "Choosing an order": "find(ids[k % ids.length])",
    "Scrolling the timeline": "get('lanes').scrollTop = 8 * k",
}
_TIME_FRAMES = """async ([frames, ids]) => {
  const get = (id) => document.getElementById(id);
  const find = (value) => Object.assign(get("find"), { value }).dispatchEvent(new Event("input"));
  const press = (key) => get("canvas").dispatchEvent(new KeyboardEvent("keydown", { key }));
  const times = [];
  for (let k = 0; k <= frames; k++) {
    times.push(await new Promise(requestAnimationFrame));
    await new Promise(setTimeout);
    SCRIPT;
  }
  return times;
}"""


def time_frames(page: Page, action: str, frames: int, order_ids: list[str]) -> list[float]:
    """In seconds."""
    starts = page.evaluate(_TIME_FRAMES.replace("SCRIPT", action), [frames, order_ids[:frames]])
    return [(later - earlier) / 1000 for earlier, later in pairwise(starts)]
