"""What a person does on the page, and what they see."""

import json
from pathlib import Path

from tests.support import needs
from tests.support.line import sequences
from tests.web.accessibility import barriers

expect = needs.module("playwright.sync_api").expect

_COUNT_PIXELS = """(canvas, [colour, reach]) => {
  const [x, y] = [canvas.width / 2, canvas.height / 2];
  const area = reach ? [x - reach, y - reach, 2 * reach, 2 * reach] : [0, 0, 2 * x, 2 * y];
  const { data } = canvas.getContext("2d").getImageData(...area);
  let count = 0;
  for (let k = 0; k < data.length; k += 4) {
    count += data[k + 3] > 128 && colour.every((part, n) => Math.abs(part - data[k + n]) < 6);
  }
  return count;
}"""


class Visitor:
    def __init__(self, page):
        self.page = page
        self.errors = []
        self.requests = []
        page.on("pageerror", lambda error: self.errors.append(error.stack))
        page.on("console", self._note_error)
        page.on("request", lambda request: self.requests.append(request.url))

    def open(self, url):
        self.errors.clear()
        self.requests.clear()
        self.page.goto(url)

    def __getitem__(self, selector):
        return self.page.locator(selector)

    @property
    def job_id(self):
        return self.page.url.partition("#job=")[2]

    def button(self, name):
        return self.page.get_by_role("button", name=name)

    def submit(self, problem):
        """Chooses a file that holds the problem, or these bytes."""
        content = problem if isinstance(problem, bytes) else json.dumps(problem).encode()
        file = {"name": "day.json", "mimeType": "application/json", "buffer": content}
        self["#file"].set_input_files(file)

    def write(self, text):
        """Opens the JSON editor, and replaces its text."""
        self.page.get_by_text("JSON editor").click()
        self["#problem"].fill(text)

    def check_access(self):
        """Nothing is wider than the screen, and axe-core finds no fault."""
        width = self.page.evaluate("document.documentElement.scrollWidth")
        assert width <= self.page.viewport_size["width"], f"The page is {width} pixels wide."
        found = barriers(self.page)
        assert not found, found

    def solve(self, problem):
        with self.page.expect_response("**/events"):
            self.submit(problem)
        self.await_end()

    def await_end(self, verdict="Finished"):
        expect(self["#verdict"]).to_contain_text(verdict)
        self.await_painting()

    def await_painting(self):
        """The board draws in the next frame, and the map in the one after."""
        self.page.evaluate(
            "async () => { for (const _ of [1, 2, 3]) await new Promise(requestAnimationFrame); }"
        )

    def await_outcome(self, *words):
        """The bar under the plan says all this of the last change."""
        for each in words:
            expect(self["#effect"]).to_contain_text(each)
        expect(self["#outcome.busy"]).to_have_count(0)
        self.await_painting()

    def choose(self, name):
        """An order or a vehicle."""
        self["#find"].fill("")
        self["#find"].fill(name)
        expect(self["#details h3"]).to_contain_text(name)

    def drag(self, source, target, *, across=0.1, down=0.5):
        """To that share of the target's width and height, with a finger where there is touch."""
        source.scroll_into_view_if_needed()
        self["#lanes"].evaluate("lanes => lanes.scrollIntoView({ block: 'nearest' })")
        start, end = source.bounding_box(), target.bounding_box()
        path = [
            (start["x"] + start["width"] / 2, start["y"] + start["height"] / 2),
            (start["x"] + start["width"] / 2 + 20, start["y"] + start["height"] / 2),
            (end["x"] + end["width"] * across, end["y"] + end["height"] * down),
        ]
        self.drag_along(path)

    def drag_along(self, path):
        if not self.page.evaluate("navigator.maxTouchPoints"):
            self.page.mouse.move(*path[0])
            self.page.mouse.down()
            for point in path[1:]:
                self.page.mouse.move(*point)
            self.page.mouse.up()
            return
        screen = self.page.context.new_cdp_session(self.page)
        for number, (x, y) in enumerate(path):
            kind = "touchMove" if number else "touchStart"
            screen.send(
                "Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y}]}
            )
        screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})

    def tours(self):
        """Of the plan on show, as "+A -A" by vehicle."""
        return sequences(self.download())

    def download(self):
        with self.page.expect_download() as download:
            self.button("Download solution").click()
        return json.loads(Path(download.value.path()).read_bytes())

    def pixels(self, colour, *, from_centre=None):
        """How many of the map's pixels have this colour, in all or near its centre."""
        self.await_painting()
        return self["#canvas"].evaluate(_COUNT_PIXELS, [colour, from_centre])

    def stop_under(self, dx=0, dy=0):
        """Points this far from the map's centre, and reads the tip."""
        self.await_painting()
        box = self["#canvas"].bounding_box()
        self.page.mouse.move(box["x"] + box["width"] / 2 + dx, box["y"] + box["height"] / 2 + dy)
        return self["#canvas"].get_attribute("title")

    def _note_error(self, message):
        # The browser logs every answer of 400 and above, which some tests ask for.
        if message.type == "error" and "/v1/" not in message.location["url"]:
            self.errors.append(message.text)
